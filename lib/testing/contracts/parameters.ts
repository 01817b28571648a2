import type { JsonSchema } from '../../model/json-schema.js'
import { mapValues, show, toList, type Dictionary } from '../../model/values.js'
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
  const inherited = toList<unknown>(document.paths?.[url]?.parameters)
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
  const was = parametersByName(before, location)
  const is = parametersByName(after, location)
  if (was.size + is.size === 0) return []

  const breaks: Break[] = []
  for (const [name, old] of was) {
    const current = is.get(name) ?? old
    if (encodingOf(old) !== encodingOf(current)) {
      const found = broken('other', `${name} is encoded in another way`)
      breaks.push(...breaksUnder(`.${name}`, [found]))
    }
    if (location === 'query') breaks.push(...ofNewDefault(schemas.frozen, old, current))
    // In a URL or a header a number is text as well, so a parameter may widen to any string.
    if (schemas.side === 'request' && takesAnyText(current) && isScalar(old)) {
      was.set(name, { ...old, schema: { default: schemaOf(old).default, type: 'string' } })
    }
  }
  return [...breaks, ...schemas.compare(toObjectSchema(was), toObjectSchema(is))]
}

/** A client that leaves a filter out gets all results, until the filter has a default. */
function ofNewDefault (document: object, old: ParameterObject, current: ParameterObject): Break[] {
  const { name, required } = old
  const [schema, today] = [schemaOf(old), schemaOf(current)]
  if (required || schema.default !== undefined || today.default === undefined) return []
  const owner = { name, schema, document, isOptional: true, current: today }
  const change = `${name}: it had no default, and now has ${show(today.default)}`
  return breaksUnder(`.${name}`, [broken('rules', change, { owner, newDefault: today.default })])
}

/** The query parameters, as one object's fields. */
export function querySchemaOf (parameters: ParameterObject[]): JsonSchema {
  return toObjectSchema(parametersByName(parameters, 'query'))
}

function parametersByName (parameters: ParameterObject[], location: string) {
  return new Map(parameters
    .filter((parameter) => parameter.in === location)
    .map((one) => [location === 'header' ? one.name.toLowerCase() : one.name, one]))
}

function toObjectSchema (parameters: Map<string, ParameterObject>): JsonSchema {
  return {
    type: 'object',
    properties: mapValues(Object.fromEntries(parameters), schemaOf),
    required: [...parameters].filter(([, { required }]) => required).map(([name]) => name)
  }
}

function schemaOf (parameter: ParameterObject): JsonSchema {
  const content = { ...parameter.content as Dictionary<Dictionary> }
  const [{ schema = {} } = parameter] = Object.values(content)
  return schema as JsonSchema
}

function encodingOf ({ in: location, style, explode, content }: ParameterObject): string {
  const written = style ?? (location === 'query' || location === 'cookie' ? 'form' : 'simple')
  return String([written, explode ?? written === 'form', Object.keys({ ...content as object })])
}

function takesAnyText (parameter: ParameterObject): boolean {
  const schema = schemaOf(parameter)
  return schema.type === 'string' && rulesOf(schema).length === 1
}

function isScalar (parameter: ParameterObject): boolean {
  return ['integer', 'number', 'boolean'].includes(schemaOf(parameter).type as string)
}
