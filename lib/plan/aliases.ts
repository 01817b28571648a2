import { FST_ALIAS_INVALID_METHOD, FST_ALIAS_INVALID_OPTION, type Where } from '../errors.js'
import { flatten, inspectObject, type GetSchema } from '../model/json-schema.js'
import { canonicalNamesOf, parametersOf, parsePath, toUrl, type Path } from '../model/path.js'
import { EVERY_METHOD, NO_OPTIONS, type Entry } from '../declare/declaration.js'
import {
  guardsOf, mergeEntry, warnOfKeysLeftBehind, withoutInheritedHooks
} from './entry-settings.js'
import { assertQueryRenames, matchParameters } from './parameters.js'
import type { Placement } from './placement.js'
import type { Alias, Environment } from './planned-route.js'
import { mergeSettings, type Settings } from './settings.js'
import { narrow } from './versions/ranges.js'
import { withSegment } from './versions/segment.js'

// TypeBox's own compiler refuses a schema without its kind.
const STRING = { type: 'string', [Symbol.for('TypeBox.Kind')]: 'String' }

export function planAliases (
  { declaration, inherited }: Placement,
  environment: Environment
): Alias[] {
  const { prefix, settings: outer, versioning } = inherited
  const { getSchema } = environment
  const [first] = declaration.entries
  const shownPrefix = toUrl(withSegment(prefix, ''))
  const locate = ({ methods, path }: Entry): Where =>
    `${methods.join(',')} ${shownPrefix}/${path.replace(/^\/+/, '')}`

  const route = mergeSettings(locate(first), outer, declaration.options, getSchema)
  const guarded = first.options === NO_OPTIONS
    ? route
    : mergeSettings(locate(first), route, guardsOf(first.options), getSchema)
  const settingsOf = (where: Where, entry: Entry): Settings => {
    if (entry.options === NO_OPTIONS) return guarded
    if (entry === first) {
      return mergeEntry(where, route, entry.options, outer.schema.tags, getSchema)
    }
    const own = withoutInheritedHooks(entry.options, first.options)
    return mergeEntry(where, guarded, own, outer.schema.tags, getSchema)
  }
  const withParams = paramsCompleter(getSchema)
  let canonical: Path | undefined

  return declaration.entries.map((entry) => {
    const where = locate(entry)
    let settings = settingsOf(where, entry)
    warnOfKeysLeftBehind(where, first, entry, settings)
    const schema = inspectObject(settings.schema.params, getSchema)
    const declared = parsePath(where, entry.path)
    const path = matchParameters(declared, { where, entry, prefix, canonical, schema })
    if (entry.redirect !== undefined) {
      assertRedirectLeadsSomewhere(where, entry, path, first, canonical)
    }
    canonical ??= path
    if (entry.rename.query.size > 0) {
      const querystring = inspectObject(settings.schema.querystring, getSchema)
      assertQueryRenames(where, entry.rename.query, querystring)
    }

    const isUnnamed = (name: string) =>
      schema !== undefined && !Object.hasOwn(schema.properties, name)
    const unnamed = namesProvidedBy(entry, [...prefix, ...path]).filter(isUnnamed)
    const completed = unnamed.length > 0 ? withParams(settings.schema.params, unnamed) : undefined
    if (completed !== undefined) {
      settings = { ...settings, schema: { ...settings.schema, params: completed } }
    }

    return {
      declaration,
      entry,
      methods: supportedMethods(where, entry, environment),
      prefix,
      path,
      settings,
      versioning,
      range: narrow(where, versioning, settings.bounds),
      unvalidatedParams: completed === undefined ? unnamed : []
    }
  })
}

function supportedMethods (
  where: Where,
  { methods }: Entry,
  environment: Environment
): readonly string[] {
  if (methods === EVERY_METHOD) return environment.methods
  const unknown = methods.find((method) => !environment.methods.includes(method))
  if (unknown !== undefined) {
    throw new FST_ALIAS_INVALID_METHOD(where,
      `"${unknown}" is not a method of this app.`,
      `Use one of ${environment.methods.join(', ')}, or add it with addHttpMethod.`)
  }
  return methods
}

function assertRedirectLeadsSomewhere (
  where: Where,
  entry: Entry,
  path: Path,
  first: Entry,
  canonical?: Path
): void {
  const invalid = (...text: string[]) => new FST_ALIAS_INVALID_OPTION(where, ...text)
  if (canonical === undefined) {
    throw invalid(
      'the canonical path would redirect to itself.',
      'List the path to redirect to first.')
  }

  const isServed = (method: string) =>
    first.methods === EVERY_METHOD || first.methods.includes(method)
  const unserved = entry.methods.find((method) => !isServed(method))
  // After a 301 or 302, clients may come back with GET.
  if (unserved !== undefined && !(entry.redirect! < 307 && first.methods.includes('GET'))) {
    throw invalid(
      `it redirects to a path that does not serve ${unserved}.`,
      'Remove "redirect", or add the method there.')
  }

  const provided = namesProvidedBy(entry, path)
  const unfilled = parametersOf(canonical)
    .find(({ canonicalName, optional }) => !optional && !provided.includes(canonicalName))
  if (unfilled !== undefined && typeof entry.params !== 'function') {
    throw invalid(
      `it redirects, but has no value for "${unfilled.canonicalName}".`,
      'Supply one with "params".')
  }
}

// Validation may strip a parameter that the schema does not name. Aliases get the same object,
// which Ajv compiles once.
function paramsCompleter (getSchema: GetSchema) {
  let last: { schema: unknown, key: string, completed: unknown } | undefined
  return (schema: unknown, names: string[]): unknown => {
    const key = names.join('/')
    if (last === undefined || last.schema !== schema || last.key !== key) {
      const flat = flatten(schema, getSchema)
      const added = Object.fromEntries(names.map((name) => [name, STRING]))
      const completed = flat && { ...flat, properties: { ...added, ...flat.properties } }
      last = { schema, key, completed }
    }
    return last.completed
  }
}

function namesProvidedBy (entry: Entry, path: Path): string[] {
  return [...canonicalNamesOf(path), ...Object.keys(entry.params ?? {})]
}
