import {
  flatten, inspectObject, isJsonSchema, type GetSchema, type ObjectSchema
} from '../../model/json-schema.js'
import { code } from '../../model/markdown.js'
import type { RouteSchema } from '../../model/merge-schemas.js'
import { canonicalNamesOf, parametersOf, toTemplate, type Parameter } from '../../model/path.js'
import { filterValues, isDictionary, symbolKeysOf, type Dictionary } from '../../model/values.js'
import { toIdentifier } from '../../plan/operation-ids.js'
import { canonicalMethodOf, isGeneratedHead, withMethod } from '../../plan/planned-route.js'
import { fixedQueryOf, queryRenamesOf } from '../../plan/query.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { addParagraph } from '../openapi.js'
import type { Shorten } from '../servers.js'
import { withSentStatuses } from './statuses.js'

/**
 * Turns the schema that validates a route into the one that describes it to a client.
 * It adds no JSON Schema to a route that has none: an app's `transform` may accept only Zod's.
 */
export function describeRoute (
  route: ServedRoute,
  method: string | string[],
  validating: RouteSchema = {},
  shorten: Shorten = String
): RouteSchema {
  const getSchema: GetSchema = (id) => route.scope.getSchema(id)
  const schema: RouteSchema = {
    ...validating,
    operationId: isGeneratedHead(route, method) ? headIdOf(route.operationId) : route.operationId,
    params: describeParams(route, validating.params, getSchema),
    querystring: describeQuery(route, validating.querystring, getSchema)
  }

  if (validating.response !== undefined) {
    const { replacedStatuses } = route.alias.settings
    const isSent = (_: unknown, status: string) => !replacedStatuses.includes(status)
    schema.response = withSentStatuses(route, filterValues(validating.response, isSent))
  }
  if (!route.isCanonical) {
    const canonical = shorten(toTemplate(route.canonical))
    schema['x-alias-of'] = canonical
    addParagraph(schema, `Alias of ${code(withMethod(canonicalMethodOf(route), canonical))}.`)
  }
  if (route.form === 'slash') schema.hide = true
  // A plugin may keep its own data under a symbol, for its `transform` to read.
  return { ...filterValues(schema, (value) => value !== undefined), ...symbolKeysOf(schema) }
}

export function headIdOf (operationId: string): string {
  return `${toIdentifier(operationId)}_head`
}

// Where this returns nothing, @fastify/swagger lists the URL's parameters as strings.
function describeParams (route: ServedRoute, schema: unknown, getSchema: GetSchema): unknown {
  const parameters = parametersOf(route.path)
  const validated = inspectObject(schema, getSchema)?.properties
  if (parameters.length === 0) return undefined
  if (validated === undefined) {
    // Only the app's `transform` can read this schema, and it would list the canonical names. So
    // the schema is passed on only for a path that has exactly those.
    const names = String(parameters.map(({ name }) => name))
    const isOpaque = !isJsonSchema(schema) && !('~standard' in Object(schema))
    return isOpaque && names === String(canonicalNamesOf(route.canonical)) ? schema : undefined
  }

  // A schema such as Zod's cannot be renamed here, so it too is passed on only where it fits.
  if (!isJsonSchema(schema)) {
    const isNamed = ({ name, canonicalName }: Parameter) =>
      name === canonicalName && Object.hasOwn(validated, name)
    const fits = Object.keys(validated).length === parameters.length && parameters.every(isNamed)
    return fits ? schema : undefined
  }
  const properties = parameters.map((parameter) =>
    [parameter.name, withPattern(validated[parameter.canonicalName], parameter)])
  return { type: 'object', properties: Object.fromEntries(properties) }
}

function withPattern (
  schema: unknown = { type: 'string' },
  { canonicalRegex }: Parameter
): unknown {
  if (canonicalRegex === undefined || !isDictionary(schema) || schema.type !== 'string') {
    return schema
  }
  return { pattern: `^${canonicalRegex}$`, ...schema }
}

/** The query keys that a client can send: under the alias's names, without the fixed ones. */
function describeQuery (route: ServedRoute, schema: unknown, getSchema: GetSchema): unknown {
  const fixed = Object.keys(fixedQueryOf(route))
  const renames = queryRenamesOf(route)
  const flat = fixed.length + renames.size > 0 ? flatten(schema, getSchema) : undefined
  if (flat === undefined) return schema

  const aliasNames = new Map([...renames].map(([aliasName, name]) => [name, aliasName]))
  const isShadowed = (name: string) => renames.has(name) && !aliasNames.has(name)
  const isTaken = (name: string) => !fixed.includes(name) && !isShadowed(name)
  const nameOf = (name: string) => isTaken(name) ? aliasNames.get(name) ?? name : undefined
  const renamed = renameProperties(flat, nameOf)
  // An alias's canonical path shows the schema's own names. The canonical path has to show both.
  if (route.alias !== route.canonicalAlias) return renamed
  const isKept = (name: string) =>
    Object.hasOwn(flat.properties, name) && !fixed.includes(name) && !renames.has(name)
  return [...aliasNames].filter(([name]) => isKept(name)).reduce(withBothNames, renamed)
}

/** OpenAPI cannot require one of two parameters, so a description says it. */
function withBothNames (schema: ObjectSchema, [name, other]: [string, string]): ObjectSchema {
  const own = schema.properties[other]
  const described = { ...Object(own) }
  const need = schema.required.includes(other) ? ' One of the two is required.' : ''
  addParagraph(described, `Another name for ${code(name)}.${need}`)
  return {
    ...schema,
    properties: { ...schema.properties, [name]: own, [other]: described },
    required: schema.required.filter((required) => required !== other)
  }
}

function renameProperties (
  schema: ObjectSchema,
  nameOf: (name: string) => string | undefined
): ObjectSchema {
  const properties: Dictionary = {}
  for (const [name, value] of Object.entries(schema.properties)) {
    const renamed = nameOf(name)
    if (renamed !== undefined) properties[renamed] = value
  }
  return { ...schema, properties, required: schema.required.flatMap((name) => nameOf(name) ?? []) }
}
