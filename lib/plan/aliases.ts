import { FST_ALIAS_INVALID_METHOD, FST_ALIAS_INVALID_OPTION, type Where } from '../errors.js'
import { inspectObject, type ObjectSchema } from '../model/json-schema.js'
import {
  assertNoDotSegment, canonicalNamesOf, parametersOf, parsePath, toUrl, type Path
} from '../model/path.js'
import { cached, mapNonEmpty, type NonEmpty } from '../model/values.js'
import { EVERY_METHOD, NO_OPTIONS, type Entry } from '../declare/declaration.js'
import {
  guardsOf, mergeEntry, warnOfKeysLeftBehind, withoutInheritedHooks
} from './entry-settings.js'
import { assertQueryRenames, matchParameters } from './parameters.js'
import { paramsCompleter } from './params-schema.js'
import type { Placement } from './placement.js'
import type { AliasDraft, Environment } from './planned-route.js'
import { mergeSettings, type Settings } from './settings.js'
import { withSegment } from './versions/segment.js'

/** One alias for each entry of a declaration, the first included. */
export function planAliases (placement: Placement, environment: Environment): NonEmpty<AliasDraft> {
  const { member: declaration, inherited: { prefix, settings: outer, versioning } } = placement
  const { getSchema } = environment
  const [first] = declaration.entries
  const shownPrefix = toUrl(withSegment(prefix, ''))
  const whereIs = ({ methods, path, isAbsolute }: Entry): Where =>
    `${methods.join(',')} ${isAbsolute ? '' : shownPrefix}/${path.replace(/^\/+/, '')}`

  const route = mergeSettings(whereIs(first), outer, declaration.options, getSchema)
  const guarded = first.options === NO_OPTIONS
    ? route
    : mergeSettings(whereIs(first), route, guardsOf(first.options), getSchema)
  const settingsOf = (where: Where, entry: Entry): Settings => {
    if (entry.options === NO_OPTIONS) return guarded
    const { tags } = outer.schema
    if (entry === first) return mergeEntry(where, route, entry.options, tags, getSchema)
    const own = withoutInheritedHooks(entry.options, first.options)
    return mergeEntry(where, guarded, own, tags, getSchema)
  }
  const completeParams = paramsCompleter(getSchema)
  const inspected = new Map<unknown, ObjectSchema | undefined>()
  // The first entry's path, once the loop has matched it.
  let canonical: Path | undefined

  return mapNonEmpty(declaration.entries, (entry) => {
    const where = whereIs(entry)
    const settings = settingsOf(where, entry)
    warnOfKeysLeftBehind(where, first, entry, settings)
    assertNoDotSegment(where, entry.path)

    const { params } = settings.schema
    const schema = cached(inspected, params, () => inspectObject(params, getSchema))
    const around = namesAround(entry, prefix, canonical)
    const context = { where, entry, schema, prefix: around.prefix, canonical: around.canonical }
    const path = matchParameters(parsePath(where, entry.path), context)
    if (entry.redirect !== undefined) {
      assertRedirectLeadsSomewhere(where, entry, path, first, canonical)
    }
    canonical ??= path.filter((part) => !isIn(prefix, part))
    if (entry.rename.query.size > 0) {
      const querystring = inspectObject(settings.schema.querystring, getSchema)
      assertQueryRenames(where, entry.rename.query, querystring)
    }

    const provided = namesProvidedBy(entry, [...context.prefix, ...path])
    const completed = completeParams(settings, schema, provided)
    return {
      where,
      declaration,
      entry,
      methods: supportedMethods(where, entry, environment),
      prefix,
      path,
      versioning,
      settings: completed.settings,
      unvalidatedParams: completed.unvalidatedParams
    }
  })
}

/**
 * The parameters that an entry gets from its prefix, and those that its own path has to provide.
 * An absolute path gets none, and has to provide the prefix's too: a guard may read them.
 */
function namesAround ({ isAbsolute }: Entry, prefix: Path, canonical: Path | undefined) {
  if (!isAbsolute) return { prefix, canonical }
  const inPrefix = parametersOf(prefix)
  const expected = inPrefix.length === 0 ? canonical : [...inPrefix, ...canonical ?? []]
  return { prefix: [], canonical: expected }
}

function isIn (prefix: Path, part: Path[number]): boolean {
  return typeof part !== 'string' && canonicalNamesOf(prefix).includes(part.canonicalName)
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
  const mayBecomeGet = entry.redirect === 301 || entry.redirect === 302
  if (unserved !== undefined && !(mayBecomeGet && first.methods.includes('GET'))) {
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

function namesProvidedBy (entry: Entry, path: Path): string[] {
  return [...canonicalNamesOf(path), ...Object.keys(entry.params ?? {})]
}
