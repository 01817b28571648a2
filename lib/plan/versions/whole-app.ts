import { FST_ALIAS_INVALID_VERSIONING } from '../../errors.js'
import { isRoot, joinPaths, type Path } from '../../model/path.js'
import { mapNonEmpty, type NonEmpty } from '../../model/values.js'
import { versionOfSegment } from '../../declare/versioning.js'
import type { WholeApp } from '../../declare/whole-app.js'
import type { Alias, AliasDraft } from '../planned-route.js'
import type { Settings } from '../settings.js'
import { narrow } from './ranges.js'
import { VERSION_SLOT, withSegment } from './segment.js'

/** How a path under a whole app's prefix begins, in the path's own spelling. */
interface Beginning {
  head: string
  /** Empty if what follows the head is no version. */
  segment: string
}

/** Undefined if the path is not under the whole app's prefix. */
export function beginningOf (path: Path, wholeApp: WholeApp): Beginning | undefined {
  const { head, versioning, ignoresCase } = wholeApp
  const firstParameter = path.findIndex((part) => typeof part !== 'string')
  const text = firstParameter === -1
    ? `${path.join('')}/`
    // The colon keeps `/api:id` from being taken for `/api`, and `/v1:id` for `/v1`.
    : `${path.slice(0, firstParameter).join('')}:`

  const written = text.slice(0, head.length)
  const isHead = ignoresCase ? written.toLowerCase() === head.toLowerCase() : written === head
  if (!isHead || text[head.length] !== '/') return undefined

  const [, next = ''] = text.slice(head.length).split('/')
  return { head: written, segment: versionOfSegment(versioning, next, ignoresCase) ? next : '' }
}

/**
 * Gives the entries of one declaration their versions. If any entry is under a whole app's prefix,
 * all get that app's versioning, so that a legacy path elsewhere keeps the default version's shape.
 */
export function withVersions (
  drafts: NonEmpty<AliasDraft>,
  wholeApps: readonly WholeApp[]
): NonEmpty<Alias> {
  const wholeApp = wholeApps.find((app) => drafts.some((draft) => beginningIn(draft, app)))
  return mapNonEmpty(drafts, (draft) => {
    const { where, ...alias } = wholeApp ? adopt(draft, wholeApp) : draft
    const named = alias.declaredSegment ? [{ since: alias.declaredSegment }] : []
    const range = narrow(where, alias.versioning, [...alias.settings.bounds, ...named])
    return Object.assign(alias, { range })
  })
}

function beginningIn ({ entry, prefix, path }: AliasDraft, wholeApp: WholeApp) {
  if (entry.isAbsolute) return undefined
  return beginningOf(joinPaths(withSegment(prefix, ''), path), wholeApp)
}

/** Rewrites a draft as if a versioned router stood at the whole app's prefix. */
function adopt (draft: AliasDraft, wholeApp: WholeApp): AliasDraft {
  if (draft.versioning !== undefined) {
    throw new FST_ALIAS_INVALID_VERSIONING(draft.where,
      `the plugin's "versioning" covers "${wholeApp.head}/", and a router there has its own.`,
      'Remove the router\'s, or give the plugin\'s a "prefix" that leaves the router out.')
  }
  const { versioning } = wholeApp
  const adopted = { ...draft, versioning, settings: withSpanShifted(draft.settings) }
  const beginning = beginningIn(draft, wholeApp)
  if (beginning === undefined) {
    return { ...adopted, prefix: ['', '', ...draft.prefix], declaredSegment: '' }
  }

  const { head, segment } = beginning
  const length = head.length + (segment && `/${segment}`).length
  const parts = withoutFirst(length, [...draft.prefix, ...draft.path])
  const prefix = [head, VERSION_SLOT, ...parts.slice(0, draft.prefix.length)]
  const path = parts.slice(draft.prefix.length).filter((part) => part !== '')
  // The path `/api/` is served only with its slash, unlike a path of `/` under the prefix `/api`.
  const isOnlySlash = isRoot(path) && !isRoot(draft.path)
  const placed = isOnlySlash ? { prefix: [...prefix, '/'], path: [] } : { prefix, path }
  return { ...adopted, ...placed, declaredSegment: segment }
}

/** Cuts characters off the front. A part that is used up stays, empty, so that spans still fit. */
function withoutFirst (length: number, path: Path): Path {
  let left = length
  return path.map((part) => {
    if (typeof part !== 'string') return part
    const rest = part.slice(left)
    left -= part.length - rest.length
    return rest
  })
}

/** A router's successor replaces parts of the prefix by index, and two parts have been added. */
function withSpanShifted (settings: Settings): Settings {
  const { deprecation } = settings
  if (deprecation?.successor?.replaces === undefined) return settings
  const { start, end } = deprecation.successor.replaces
  const successor = { ...deprecation.successor, replaces: { start: start + 2, end: end + 2 } }
  return { ...settings, deprecation: { ...deprecation, successor } }
}

/** In a whole app: another declared path under the same segment, if it names no version itself. */
export function underSegment (path: Path, alias: Alias, segment: string): Path | undefined {
  const { prefix: [head], versioning, declaredSegment } = alias
  if (versioning === undefined || declaredSegment === undefined || segment === '') return undefined
  const beginning = beginningOf(path, { head: String(head), versioning, ignoresCase: false })
  if (beginning?.segment !== '') return undefined
  return joinPaths([beginning.head, `/${segment}`], withoutFirst(beginning.head.length, path))
}
