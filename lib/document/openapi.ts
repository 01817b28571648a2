import type { OpenAPIV3_1 as OpenAPI } from 'openapi-types'
import type { Dictionary } from '../model/values.js'

export type Document = OpenAPI.Document

export interface ResponseObject {
  description: string
  headers?: Dictionary
  content?: Dictionary
}

export interface ParameterObject extends Dictionary {
  name: string
  in: string
}

export interface Operation extends Dictionary {
  operationId?: string
  description?: string
  parameters?: ParameterObject[]
  responses: Dictionary<ResponseObject>
}

export function addParagraph (described: { description?: string }, paragraph: string): void {
  const { description } = described
  described.description = description ? `${description}\n\n${paragraph}` : paragraph
}
