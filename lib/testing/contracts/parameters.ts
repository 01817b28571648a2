import type { JsonSchema } from '../../model/json-schema.js'
import { toList, type Dictionary } from '../../model/values.js'
import type { Document, Operation, ParameterObject } from '../../document/openapi.js'
import { breaksUnder, broken, type Break } from '../breaks.js'
import type { SchemaComparison } from '../schemas/comparison.js'
import { dereference, rulesOf } from '../schemas/keywords.js'

const namesIn = (url: string) => url.match(/(?<=\{)[^}]*/g) ?? []

/** A client knows a path's parameters by their places, so they get the names of `namingUrl`. */
export function parameterListOf (
  document: Document,
  operation: Operation,
  url: string,
  namingUrl: string
): ParameterObject[] {
  const naming = namesIn(namingUrl)
  const names = new Map(namesIn(url).map((name, at) => [name, naming[at]]))
  const inherited = toList<unknown>(document.paths![url]!.parameters)
  return [...inherited, ...toList(operation.parameters)]
    .map((given) => dereference<ParameterObject>(document, given))
    .map((parameter) => parameter.in === 'path'
      ? { ...parameter, name: String(names.get(parameter.name)) }
      : parameter)
}

/** Compares the parameters of one location as the fields of an object. */
export function compareParameters (
  schemas: SchemaComparison,
  location: string,
  before: ParameterObject[],
  after: ParameterObject[]
): Break[] {
  const [was, is] = [before, after].map((parameters) => new Map(parameters
    .filter((parameter) => parameter.in === location)
    .map((one) => [location === 'header' ? one.name.toLowerCase() : one.name, one])))
  if (was!.size + is!.size === 0) return []

  const breaks: Break[] = []
  for (const [name, old] of was!) {
    const current = is!.get(name) ?? old
    if (encodingOf(old) !== encodingOf(current)) {
      breaks.push(...breaksUnder(`.${name}`, [broken('other', `${name} is encoded in another way`)]))
    }
    if (schemas.side === 'request' && takesAnyText(current) && isScalar(old)) {
      was!.set(name, { ...old, schema: { default: schemaOf(old).default, type: 'string' } })
    }
  }
  return [...breaks, ...schemas.compare(toObjectSchema(was!), toObjectSchema(is!))]
}

function toObjectSchema (parameters: Map<string, ParameterObject>): JsonSchema {
  return {
    type: 'object',
    properties: Object.fromEntries([...parameters].map(([name, one]) => [name, schemaOf(one)])),
    required: [...parameters.keys()].filter((name) => parameters.get(name)!.required)
  }
}

function schemaOf (parameter: ParameterObject): JsonSchema {
  const [{ schema = {} } = parameter] = Object.values({ ...parameter.content as Dictionary<Dictionary> })
  return schema as JsonSchema
}

function encodingOf ({ in: location, style, explode, content }: ParameterObject): string {
  const written = style ?? (location === 'query' || location === 'cookie' ? 'form' : 'simple')
  return String([written, explode ?? written === 'form', Object.keys({ ...content as object })])
}

// In a URL or a header, a number is text as well.
function takesAnyText (parameter: ParameterObject): boolean {
  const schema = schemaOf(parameter)
  return schema.type === 'string' && rulesOf(schema).length === 1
}

function isScalar (parameter: ParameterObject): boolean {
  return ['integer', 'number', 'boolean'].includes(schemaOf(parameter).type as string)
}
