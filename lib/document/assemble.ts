import type { Dictionary } from '../declare/values.js'
import { OperationIds } from '../plan/operation-ids.js'
import { toShape } from '../plan/path.js'
import { byAge } from '../serve/list.js'
import type { ServedRoute } from '../serve/registry.js'
import { newestIn, versionsIn } from '../versions/ranges.js'
import type { Version } from '../versions/versioning.js'
import type { Catalogue } from './catalogue.js'
import { withoutUnusedSchemas } from './components.js'
import { headIdOf } from './describe.js'
import { completeOperation, type Document, type Operation, type RouteOperation } from './operations.js'

type Paths = Dictionary<Dictionary<Operation>>

/** Everything that the app serves; a route with several shapes in its newest. */
export function assembleWhole ({ base, operations }: Catalogue): Document {
  return withOperations(base, newestPerUrl(operations), (listed) => completeOperation(listed, listed.route.versions && newestIn(listed.route.versions)))
}

/** One version's routes, each under one URL, and the unversioned ones. */
export function assembleVersion ({ base, operations }: Catalogue, name: string): Document {
  const chosen = newestPerUrl(operations.filter(({ route }) => route.versions === undefined || versionNamed(route, name) !== undefined))
  const ids = new OperationIds()
  for (const { route } of chosen) {
    if (route.versions === undefined) ids.reserve(route.operationId)
  }

  const document = withOperations({ ...base, info: { ...base.info, version: name } }, chosen, (listed) => {
    const { route, method } = listed
    const operation = completeOperation(listed, route.versions && versionNamed(route, name))
    if (route.versions !== undefined) {
      const id = ids.claimInVersion(route)
      operation.operationId = method === route.method.toLowerCase() ? id : headIdOf(id)
    }
    return operation
  })
  return withoutUnusedSchemas(document)
}

/** The version of that name, if this route is the one that its document shows. */
function versionNamed ({ versions }: ServedRoute, name: string): Version | undefined {
  if (versions!.versioning.path && versions!.segment !== name) return undefined
  return versionsIn(versions!).find((version) => version.name === name)
}

function newestPerUrl (operations: RouteOperation[]): RouteOperation[] {
  const newest = new Map<string, RouteOperation>()
  for (const listed of operations) {
    const key = `${listed.method} ${toShape(listed.route.path)}`
    const rival = newest.get(key)
    if (rival === undefined || byAge(rival.route, listed.route) <= 0) newest.set(key, listed)
  }
  return [...newest.values()]
}

function withOperations (base: Document, operations: RouteOperation[], complete: (listed: RouteOperation) => Operation): Document {
  const paths = { ...base.paths } as Paths
  const foreignIds = new Set(Object.values(paths).flatMap((item) => Object.values(item).map(({ operationId }) => operationId)))

  for (const listed of operations) {
    const operation = complete(listed)
    // A plain Fastify route may have taken the same id.
    if (foreignIds.has(operation.operationId)) operation.operationId += '_alias'
    paths[listed.template] = { ...paths[listed.template], [listed.method]: operation }
  }
  // A copy of its own: swagger reuses objects, which YAML would print as anchors, and leaves keys undefined.
  return JSON.parse(JSON.stringify({ ...base, paths }))
}
