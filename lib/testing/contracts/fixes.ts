import { isJsonSchema } from '../../model/json-schema.js'
import { librarySchemasOf, slotsOf } from '../../model/slots.js'
import { isTypeBox } from '../../model/typebox.js'
import { cached, show, type NonEmpty } from '../../model/values.js'
import { isZod } from '../../model/zod.js'
import type { ServedRoute } from '../../serve/served-route.js'
import type { Registry } from '../../register/registry.js'
import { mergeVersionNames } from '../../document/version-order.js'
import type { Cause, VersionBreak } from '../breaks.js'
import { BLANK, IN_JSON, spell, type Spelling } from '../spellings/spelling.js'
import { IN_TYPEBOX } from '../spellings/typebox.js'
import { IN_ZOD, IN_ZOD_QUERY } from '../spellings/zod.js'
import { operationKeyOf, servedIn } from './served.js'

/** What a fix has to know of the app. */
export interface AppFacts {
  versionNames: string[]
  /** The route that serves a break's operation today, if it is versioned. */
  routeOf (one: VersionBreak): ServedRoute | undefined
}

export function appFactsOf (registry: Registry): AppFacts {
  const byVersion = new Map<string, Map<string | undefined, ServedRoute>>()
  const routesIn = (version: string) => new Map(servedIn(registry, version)
    .filter(({ route }) => route.versions)
    .map(({ operation, route }) => [operationKeyOf(operation), route]))
  return {
    versionNames: mergeVersionNames(registry.versionings),
    routeOf: ({ version, key }) => cached(byVersion, version, () => routesIn(version)).get(key)
  }
}

// Field history does not reach these.
const WITHOUT_HISTORY = /^(params|headers|cookies|response\[\w+\] headers)/

const isInRequest = ({ path }: VersionBreak) => /^(body|querystring)/.test(path)

/** What mends all breaks of one field, or of one cause that is in no field. */
export function fixFor (breaks: NonEmpty<VersionBreak>, app: AppFacts): string {
  const { versionNames } = app
  const { kind, advice } = breaks[0].cause
  const newest = versionNames.findLast((name) => breaks.some(({ version }) => version === name))
  if (advice !== undefined) return advice
  if (kind === 'route') {
    const keep = newest === undefined ? 'Keep it' : `Keep it with until: ${show(newest)}`
    return `${keep}. To end it, give it a sunset and freeze again.`
  }
  const versioned = breaks.filter((one) => app.routeOf(one) ?? one.path.startsWith('payload'))
  if (newest === undefined || versioned.length === 0) {
    return 'Restore it. Only a versioned route can change and keep its old clients.'
  }

  const isOfAlias = ({ url, canonical, path }: VersionBreak) =>
    url !== canonical && path.startsWith('querystring')
  if (breaks.every(isOfAlias)) return 'Restore the "rename" or "query" of that entry.'

  const following = versionNames[versionNames.indexOf(newest) + 1]
  const next = show(following ?? nameAfter(newest))
  const reached = versioned.find(({ path }) => !WITHOUT_HISTORY.test(path))
  const annotations = reached && annotationsFor(breaks, next, spellingFor(reached, app))
  const [fix = `Restore it, and declare the changed route with since: ${next}`, other] =
    annotations ?? []
  const first = following === undefined ? `${fix}, after adding ${next} to "versions"` : fix
  return other === undefined ? first : `${first}${OR_ELSE}${other}`
}

/** Stands between the two annotations of a fix. The whole text still runs as the first. */
export const OR_ELSE = ' // If it is not the same field: '

function nameAfter (name: string): string {
  return /^v?\d+$/.test(name) ? name.replace(/\d+/, (number) => `${Number(number) + 1}`) : 'next'
}

/** The library of the route's schema in which a break is. */
function spellingFor (one: VersionBreak, app: AppFacts): Spelling {
  const { body, querystring, response } = { ...app.routeOf(one)?.alias.settings.schema }
  const isQuery = one.path.startsWith('querystring')
  const schema = isQuery ? { querystring } : isInRequest(one) ? { body } : { response }
  if (librarySchemasOf(schema).some(isZod)) return isQuery ? IN_ZOD_QUERY : IN_ZOD
  const schemas = slotsOf(schema).map((slot) => slot.schema).filter(isJsonSchema)
  return schemas.some(isTypeBox) ? IN_TYPEBOX : IN_JSON
}

/** The annotation that mends the breaks. Where that is a guess, also the one that is safe. */
function annotationsFor (breaks: NonEmpty<VersionBreak>, next: string, spelling: Spelling) {
  const { from, owner } = breaks[0].cause
  const has = (kind: Cause['kind']) => breaks.some(({ cause }) => cause.kind === kind)
  const call = (helper: string, schema: string, ...options: (string | false)[]) =>
    `${helper}(${schema}, { ${[`in: ${next}`, ...options].filter(Boolean).join(', ')} })`

  function older (changes?: object): string {
    if (owner === undefined) return '…'
    const { text, frozen } = spell(spelling, owner.document, owner.schema, changes)
    return owner.isOptional ? spelling.optional(text, frozen) : text
  }
  const needsValue = !breaks.every(isInRequest) && !owner?.isOptional
  const removal = () => call('removed', older(), needsValue && 'value: …')
  const value = has('optional') && 'value: …'

  if (has('other')) return undefined
  if (has('status')) return [call('renamed', '…', `from: ${show(from)}`)]
  if (has('gone')) return [removal()]
  if (has('renamed')) return [call('renamed', '…', `from: ${show(owner?.name)}`), removal()]
  if (has('shape')) return [call('converted', '…', `from: ${older()}`, 'up: …', 'down: …', value)]
  if (has('required') && owner === undefined) return [call('added', '…', 'default: …')]
  return [call('changed', '…', `from: ${older(has('required') ? { default: BLANK } : {})}`, value)]
}
