import {
  FST_ALIAS_INVALID_PATH, FST_ALIAS_INVALID_RENAME, FST_ALIAS_PARAM_MISSING,
  FST_ALIAS_PARAMS_UNMATCHED, type Where
} from '../errors.js'
import type { ObjectSchema } from '../model/json-schema.js'
import {
  canonicalNamesOf, parametersOf, WILDCARD, type Parameter, type Path
} from '../model/path.js'
import { isDictionary, isNonEmpty } from '../model/values.js'
import { NO_RENAMES, type Entry } from '../declare/declaration.js'

export interface ParameterContext {
  where: Where
  entry: Entry
  prefix: Path
  /** The canonical entry's path, already matched. Absent while matching that path itself. */
  canonical?: Path
  schema?: ObjectSchema
}

/** Gives each parameter of an entry's path its canonical name and regex. */
export function matchParameters (path: Path, context: ParameterContext): Path {
  const canonical = parametersOf(context.canonical ?? [])
  const names = canonicalNames(parametersOf(path), canonical, context)

  const matched = path.map((part) => {
    if (typeof part === 'string') return part
    const canonicalName = names.get(part.name) ?? part.name
    const counterpart = canonical.find((other) => other.canonicalName === canonicalName)
    const canonicalRegex = part.regex ?? counterpart?.regex
    if (part.name === WILDCARD && canonicalRegex !== undefined) {
      throw new FST_ALIAS_INVALID_PATH(context.where,
        `a wildcard cannot enforce the regex of "${canonicalName}".`,
        'Use a named parameter.')
    }
    const isSame = canonicalName === part.name && canonicalRegex === part.regex
    return isSame ? part : { ...part, canonicalName, canonicalRegex }
  })

  const provided = parametersOf([...context.prefix, ...matched])
  if (provided.length > 1) assertDistinct(provided, context)
  assertRequiredAreProvided(provided, canonical, context)
  return matched
}

/** From a parameter's name in the entry to the handler's. One that is left out keeps its name. */
function canonicalNames (
  own: Parameter[],
  canonical: Parameter[],
  context: ParameterContext
): Map<string, string> {
  const { where, entry, schema } = context
  const isCanonical = context.canonical === undefined
  const names = new Map(own.map(({ name }) => [name, name]))
  const keepsNames = canonical.every(({ canonicalName }) => names.has(canonicalName))
  if (keepsNames && entry.rename.params.size === 0) return NO_RENAMES.params

  const known = new Set([...canonicalNamesOf(canonical), ...Object.keys(schema?.properties ?? {})])

  for (const [from, to] of entry.rename.params) {
    if (!names.has(from)) {
      throw new FST_ALIAS_INVALID_RENAME(where,
        `the path has no parameter "${from}".`,
        'Write rename: { params: { aliasName: \'canonicalName\' } }.')
    }
    if (!known.has(to) && !(isCanonical && /^[\w$]+$/.test(to))) {
      throw new FST_ALIAS_INVALID_RENAME(where,
        `"${to}" is not a canonical parameter.`,
        `Rename "${from}" to one of: ${[...known].join(', ')}.`)
    }
    names.set(from, to)
  }
  // A function may supply any parameter, so none can be said to be lacking.
  if (typeof entry.params === 'function') return names

  const provided = new Set([...names.values(), ...Object.keys(entry.params ?? {})])
  const unknown = [...names.values()].filter((name) => !known.has(name))
  const lacking = canonicalNamesOf(canonical).filter((name) => !provided.has(name))
  if (!isNonEmpty(unknown) || !isNonEmpty(lacking)) return names
  if (unknown.length > 1 || lacking.length > 1 || entry.params !== undefined) {
    throw new FST_ALIAS_PARAMS_UNMATCHED(where, unknown.join(', '), lacking.join(', '))
  }
  return names.set(unknown[0], lacking[0])
}

function assertDistinct (parameters: Parameter[], { where }: ParameterContext): void {
  const repeated = (key: 'name' | 'canonicalName') => parameters
    .map((parameter) => parameter[key])
    .find((name, at, names) => names.indexOf(name) !== at)

  if (repeated('name') !== undefined) {
    throw new FST_ALIAS_INVALID_PATH(where,
      `two parameters are called "${repeated('name')}".`,
      'Give one another name.')
  }
  if (repeated('canonicalName') !== undefined) {
    throw new FST_ALIAS_INVALID_RENAME(where,
      `two parameters would both become "${repeated('canonicalName')}".`,
      'Rename each to a name of its own.')
  }
}

// The params schema says what is required. For a name that it leaves out, the canonical path does.
function assertRequiredAreProvided (
  provided: Parameter[],
  canonical: Parameter[],
  { where, entry, schema }: ParameterContext
): void {
  if (typeof entry.params === 'function') return
  const fixed = entry.params ?? {}
  const { properties = {}, required = [] } = schema ?? {}
  const hasDefault = (name: string) =>
    isDictionary(properties[name]) && 'default' in properties[name]
  const isProvided = (name: string) =>
    fixed[name] !== undefined || canonicalNamesOf(provided).includes(name)

  const bySchema = required.filter((name) => !hasDefault(name))
  const byPath = canonicalNamesOf(canonical.filter(({ optional }) => !optional))
    .filter((name) => !Object.hasOwn(properties, name))
  const missing = [...bySchema, ...byPath].find((name) => !isProvided(name))

  if (missing !== undefined) throw new FST_ALIAS_PARAM_MISSING(where, missing)
}

export function assertQueryRenames (
  where: Where,
  renames: Map<string, string>,
  schema?: ObjectSchema
): void {
  const targets = [...renames.values()]
  for (const [at, target] of targets.entries()) {
    if (targets.indexOf(target) !== at) {
      throw new FST_ALIAS_INVALID_RENAME(where,
        `two query keys would both become "${target}".`,
        'Rename each to a name of its own.')
    }
    if (schema !== undefined && !Object.hasOwn(schema.properties, target)) {
      throw new FST_ALIAS_INVALID_RENAME(where,
        `schema.querystring has no "${target}".`,
        "Write rename: { query: { aliasName: 'canonicalName' } },",
        `with one of: ${Object.keys(schema.properties).join(', ')}.`)
    }
  }
}
