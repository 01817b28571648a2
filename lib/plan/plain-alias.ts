import { inspectObject } from '../model/json-schema.js'
import { canonicalNamesOf, parsePlainPath, toUrl } from '../model/path.js'
import type { PlainRoute } from '../declare/declaration.js'
import { paramsCompleter } from './params-schema.js'
import type { Placement } from './placement.js'
import type { AliasDraft, Environment } from './planned-route.js'
import { mergeSettings } from './settings.js'
import { withSegment } from './versions/segment.js'

/** The one alias of a plain Fastify route. Its path is read as Fastify reads it. */
export function planPlainAlias (
  placement: Placement,
  plain: PlainRoute,
  environment: Environment
): AliasDraft {
  const { member: declaration, inherited: { prefix, settings: outer, versioning } } = placement
  const { getSchema } = environment
  const [entry] = declaration.entries
  const where = `${entry.methods} ${toUrl(withSegment(prefix, ''))}${entry.path}`

  const merged = mergeSettings(where, outer, declaration.options, getSchema)
  const passThrough = { ...merged.passThrough, ...plain.options }
  // `prefix` has lost any slash that the scope's prefix ends in, so the path takes that over.
  const text = environment.prefix.endsWith('/') ? entry.path.replace(/^\/?/, '/') : entry.path
  // The plugin's author knew nothing of a mount's parameters, so the schema cannot name them.
  const mountParameters = canonicalNamesOf(prefix.slice(0, environment.mountLength))
  const params = inspectObject(merged.schema.params, getSchema)
  const completed = paramsCompleter(getSchema)({ ...merged, passThrough }, params, mountParameters)

  return {
    where,
    declaration,
    entry,
    methods: entry.methods,
    prefix,
    path: parsePlainPath(text),
    versioning,
    settings: completed.settings,
    unvalidatedParams: completed.unvalidatedParams
  }
}
