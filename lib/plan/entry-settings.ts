import type { Where } from '../errors.js'
import { FSTWRN_ALIAS_NOT_INHERITED } from '../warnings.js'
import type { GetSchema } from '../model/json-schema.js'
import { toList, type Dictionary } from '../model/values.js'
import { NO_OPTIONS, type Entry } from '../declare/declaration.js'
import { HOOKS, type Options } from '../declare/options.js'
import { mergeSettings, type Settings } from './settings.js'

const GUARDING_OPTIONS = ['bodyLimit', 'handlerTimeout', 'validatorCompiler', 'serializerCompiler']
const GUARDING_SCHEMAS = [
  'params', 'querystring', 'query', 'headers', 'body', 'response', 'security'
]

/**
 * Adds an entry's options to its route's settings. The entry's tags replace the route's own.
 * @param outerTags those of the routers and mounts around the route, which stay
 */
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

/** What guards the first entry also guards its aliases, or an alias would be a way around it. */
export function guardsOf (first: Options): Options {
  const hasHooks = HOOKS.some((name) => toList(first[name]).length > 0)
  return {
    ...pick(first, [...HOOKS, ...GUARDING_OPTIONS]),
    schema: pick(first.schema, GUARDING_SCHEMAS),
    // A hook may read any key.
    config: hasHooks ? first.config : pick(first.config, ['rateLimit'])
  }
}

const warned = new WeakSet<Entry>()

/**
 * Warns of a `config` or `constraints` key that the first entry has and an alias lacks. An app-wide
 * hook may guard the first entry by that key, and would let the alias through.
 */
export function warnOfKeysLeftBehind (where: Where, first: Entry, alias: Entry, merged: Settings) {
  if (first.options === NO_OPTIONS) return
  const lacking = (['config', 'constraints'] as const).flatMap((option) =>
    Object.keys(first.options[option] ?? {})
      .filter((key) => !(key in merged[option]))
      .map((key) => `${option}.${key}`))
  if (lacking.length === 0 || warned.has(alias)) return
  warned.add(alias)
  FSTWRN_ALIAS_NOT_INHERITED(where, lacking.join(', '))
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
