import { inspectObject } from '../model/json-schema.js'
import { canonicalNamesOf, parsePlainPath, toUrl } from '../model/path.js'
import { paramsCompleter } from './params-schema.js'
import type { Placement } from './placement.js'
import type { Alias, Environment } from './planned-route.js'
import { mergeSettings } from './settings.js'
import { narrow } from './versions/ranges.js'
import { withSegment } from './versions/segment.js'

/** The one alias of a plain route. Nothing in it is matched or refused: it means what it says. */
export function planPlainAlias (placement: Placement, environment: Environment): Alias {
  const { member: declaration, inherited: { prefix, settings: outer, versioning } } = placement
  const { getSchema } = environment
  const [entry] = declaration.entries
  const where = `${entry.methods} ${toUrl(withSegment(prefix, ''))}${entry.path}`

  const merged = mergeSettings(where, outer, declaration.options, getSchema)
  const passThrough = { ...merged.passThrough, ...declaration.plain!.options }
  // The slash that ends a scope's prefix is not part of `prefix`.
  const text = environment.prefix.endsWith('/') ? entry.path.replace(/^\/?/, '/') : entry.path
  const mountParameters = canonicalNamesOf(prefix.slice(0, environment.mountLength))
  const params = inspectObject(merged.schema.params, getSchema)
  const completed = paramsCompleter(getSchema)({ ...merged, passThrough }, params, mountParameters)

  return {
    declaration,
    entry,
    methods: entry.methods,
    prefix,
    path: parsePlainPath(text),
    versioning,
    range: narrow(where, versioning, merged.bounds),
    settings: completed.settings,
    unvalidatedParams: completed.unvalidatedParams
  }
}
