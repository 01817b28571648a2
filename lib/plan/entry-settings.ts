import type { Where } from '../errors.js'
import type { GetSchema } from '../model/json-schema.js'
import { toList, type Dictionary } from '../model/values.js'
import { HOOKS, type Options } from '../declare/options.js'
import { mergeSettings, type Settings } from './settings.js'

const GUARDING_SCHEMAS = [
  'params', 'querystring', 'query', 'headers', 'body', 'response', 'security'
]

/** Adds an entry to its route's settings. Its tags replace the route's, but not `outerTags`. */
export function mergeEntry (
  where: Where,
  route: Settings,
  entry: Options,
  outerTags: string[] | undefined,
  getSchema: GetSchema
): Settings {
  const hasTags = entry.schema?.tags !== undefined
  const base = hasTags ? { ...route, schema: { ...route.schema, tags: outerTags } } : route
  return mergeSettings(where, base, entry, getSchema)
}

/**
 * What guards the canonical entry also guards its aliases, or an alias would be a way around it.
 */
export function guardsOf (canonical: Options): Options {
  return {
    ...pick(canonical, [...HOOKS, 'bodyLimit']),
    schema: pick(canonical.schema, GUARDING_SCHEMAS),
    config: pick(canonical.config, ['rateLimit'])
  }
}

/** An alias that repeats one of the canonical entry's hooks still runs it once. */
export function withoutInheritedHooks (alias: Options, canonical: Options): Options {
  const own = { ...alias }
  for (const name of HOOKS) {
    if (name in own) {
      own[name] = toList(own[name]).filter((hook) => !toList(canonical[name]).includes(hook))
    }
  }
  return own
}

function pick (source: Dictionary = {}, keys: string[]): Dictionary {
  return Object.fromEntries(keys.filter((key) => key in source).map((key) => [key, source[key]]))
}
