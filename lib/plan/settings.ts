import type { Where } from '../errors.js'
import type { GetSchema } from '../model/json-schema.js'
import { mergeSchemas, type RouteSchema } from '../model/merge-schemas.js'
import { symbolKeysOf, toList, type Dictionary } from '../model/values.js'
import {
  mergeDeprecations, readDeprecation, type Deprecation, type PrefixSpan
} from '../declare/deprecation.js'
import {
  HOOKS, OWN_KEYS, type Hook, type HookName, type Hooks, type Options
} from '../declare/options.js'
import type { Bounds } from './versions/ranges.js'

/** The options of every level around a path, merged from the outside in. */
export interface Settings {
  hooks: Hooks
  schema: RouteSchema
  config: Dictionary
  constraints: Dictionary
  statusCode?: number
  /** Success statuses that `statusCode` replaced. Their schemas still apply, undocumented. */
  replacedStatuses: string[]
  deprecation?: Deprecation
  canonicalLink?: boolean
  /** Each level's `since` and `until`, still as names: `versioning` may stand further in. */
  bounds: Bounds[]
  /** Everything else, for Fastify and other plugins. */
  passThrough: Dictionary
}

export const NO_SETTINGS: Settings = {
  hooks: {},
  schema: {},
  config: {},
  constraints: {},
  replacedStatuses: [],
  bounds: [],
  passThrough: {}
}

/** A mount or router passes the `span` of its own prefix. */
export function mergeSettings (
  where: Where,
  outer: Settings,
  inner: Options,
  getSchema: GetSchema,
  span?: PrefixSpan
): Settings {
  const { schema = {}, config, constraints, statusCode = outer.statusCode, ...rest } = inner
  const deprecation = readDeprecation(where, inner.deprecated, span)
  const hasBounds = 'since' in inner || 'until' in inner
  const merged: Settings = {
    hooks: { ...outer.hooks },
    schema: mergeSchemas(where, outer.schema, schema, getSchema),
    config: { ...outer.config, ...config },
    constraints: { ...outer.constraints, ...constraints },
    statusCode,
    replacedStatuses: outer.replacedStatuses,
    deprecation: mergeDeprecations(outer.deprecation, deprecation),
    canonicalLink: inner.canonicalLink ?? outer.canonicalLink,
    bounds: hasBounds ? [...outer.bounds, inner as Bounds] : outer.bounds,
    passThrough: { ...outer.passThrough, ...symbolKeysOf(inner) }
  }

  for (const [key, value] of Object.entries(rest)) {
    if (isHookName(key)) merged.hooks[key] = [...toList(outer.hooks[key]), ...toList(value as Hook)]
    else if (!OWN_KEYS.has(key)) merged.passThrough[key] = value
  }

  const tags = [...toList(outer.schema.tags), ...toList(schema.tags as string[])]
  if (tags.length > 0) merged.schema.tags = [...new Set(tags)]

  followStatusCode(merged, outer.statusCode)
  return merged
}

function isHookName (key: string): key is HookName {
  return (HOOKS as readonly string[]).includes(key)
}

// Copies the success schema to the new `statusCode`, or the response would be sent unfiltered.
function followStatusCode (settings: Settings, outerStatusCode = 200): void {
  const { statusCode, schema } = settings
  const { response = {} } = schema
  if (statusCode === undefined) return

  const replaced = [outerStatusCode, 200].find((status) => status in response)
  if (!(statusCode in response) && replaced !== undefined) {
    schema.response = { ...response, [statusCode]: response[replaced] }
    settings.replacedStatuses = [...settings.replacedStatuses, String(replaced)]
  }
  settings.replacedStatuses = settings.replacedStatuses
    .filter((status) => status !== String(statusCode))
}
