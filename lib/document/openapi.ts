import type { OpenAPIV3_1 as OpenAPI } from 'openapi-types'
import { isDictionary, type Dictionary } from '../model/values.js'

export type Document = OpenAPI.Document

export interface ResponseObject {
  description: string
  headers?: Dictionary
  content?: Dictionary
  links?: Dictionary
}

export interface ParameterObject extends Dictionary {
  name: string
  in: string
}

export interface Operation extends Dictionary {
  operationId?: string
  description?: string
  parameters?: ParameterObject[]
  requestBody?: { content?: Dictionary }
  responses: Dictionary<ResponseObject>
}

/** The options of a route that no document lists. Hooks may write to them, so each gets its own. */
export const hidden = () => ({ schema: { hide: true } })

export function addParagraph (described: { description?: string }, paragraph: string): void {
  const { description } = described
  described.description = description ? `${description}\n\n${paragraph}` : paragraph
}

const CLASSIC_METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace']

/** Any other, such as QUERY, needs OpenAPI 3.2. */
export function isClassicMethod (method: string): boolean {
  return CLASSIC_METHODS.includes(method.toLowerCase())
}

export function isOpenApi32 (version = ''): boolean {
  return /^3\.([2-9]|\d\d)/.test(version)
}

/** The operations of a path item, by their methods in lower case. */
export function operationsIn (item: object | undefined): [method: string, Operation][] {
  const { additionalOperations, ...fields } = { ...item } as Dictionary
  return Object.entries({ ...fields, ...additionalOperations as Dictionary })
    .filter(([, value]) => isDictionary(value))
    .map(([method, operation]) => [method.toLowerCase(), operation as Operation])
}

export function withOperation (item: Dictionary = {}, method: string, operation: Operation) {
  if (isClassicMethod(method) || method === 'query') return { ...item, [method]: operation }
  const others = item.additionalOperations as Dictionary | undefined
  return { ...item, additionalOperations: { ...others, [method.toUpperCase()]: operation } }
}

/** Equal for two templates that OpenAPI takes for one path. */
export function toPathKey (template: string): string {
  return template.replace(/\{[^}]*\}/g, '{}')
}
