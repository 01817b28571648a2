import { toShape } from '../model/path.js'
import type { Dictionary } from '../model/values.js'
import type { Version } from '../declare/versioning.js'
import { OperationIds } from '../plan/operation-ids.js'
import { byAge } from '../plan/planned-route.js'
import { newestIn, versionsIn } from '../plan/versions/ranges.js'
import type { ServedRoute } from '../serve/served-route.js'
import { changelogOf } from './changelog.js'
import type { AllOperations } from './collect.js'
import { settleSchemas, type Users } from './components.js'
import { headIdOf } from './describe.js'
import { addParagraph, operationsIn, withOperation, type Document } from './openapi.js'
import { completeOperation, type RouteOperation } from './operations.js'
import type { Shorten } from './servers.js'

type Paths = Dictionary<Dictionary>

interface Listed extends RouteOperation {
  version?: Version
}

/** Everything that the app serves; a route with several shapes in its newest. */
export function assembleWhole ({ base, operations, shorten }: AllOperations): Document {
  const listed = newestPerUrl(operations)
    .map((one) => complete(one, one.route.versions && newestIn(one.route.versions), shorten))
  const newestFirst = listed.toSorted((a, b) => versionsBehind(a.route) - versionsBehind(b.route))
  return settleSchemas(withOperations(base, listed), usersOf(newestFirst), true)
}

function versionsBehind ({ versions }: ServedRoute): number {
  return versions === undefined ? 0 : versions.versioning.versions.length - 1 - versions.last
}

/** One version's routes, each under one URL, and the unversioned ones. */
export function assembleVersion (all: AllOperations, name: string): Document {
  const { base, operations, shorten } = all
  const isInVersion = ({ route }: RouteOperation) =>
    route.versions === undefined || versionNamed(route, name) !== undefined
  const listed = newestPerUrl(operations.filter(isInVersion))
    .map((one) => complete(one, one.route.versions && versionNamed(one.route, name), shorten))
  const versioned = listed.filter(({ version }) => version !== undefined)
  const unversioned = listed.filter(({ version }) => version === undefined)

  const ids = new OperationIds()
  for (const { route } of unversioned) ids.reserve(route.operationId)
  for (const { route, method, operation } of versioned) {
    const id = ids.claimInVersion(route)
    operation.operationId = method === route.method.toLowerCase() ? id : headIdOf(id)
  }

  const info = { ...base.info, version: name }
  const changelog = changelogOf(operations, name)
  if (changelog !== undefined) addParagraph(info, changelog)
  const users = usersOf([...versioned, ...unversioned])
  return settleSchemas(withOperations({ ...base, info }, listed), users, false)
}

function complete (listed: RouteOperation, version: Version | undefined, shorten: Shorten): Listed {
  return { ...listed, version, operation: completeOperation(listed, version, shorten) }
}

function usersOf (listed: Listed[]): Users[] {
  const byVersion = new Map<string, Users>()
  for (const { version: { name: version } = { name: 'newest' }, operation } of listed) {
    if (!byVersion.has(version)) byVersion.set(version, { version, operations: [] })
    byVersion.get(version)!.operations.push(operation)
  }
  return [...byVersion.values()]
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

function withOperations (base: Document, listed: Listed[]): Document {
  const paths = { ...base.paths } as Paths
  const foreign = Object.values(paths).flatMap(operationsIn)
  const foreignIds = new Set(foreign.map(([, { operationId }]) => operationId))

  for (const { template, method, operation } of listed) {
    // A plain Fastify route may have taken the same id.
    if (foreignIds.has(operation.operationId)) operation.operationId += '_alias'
    paths[template] = withOperation(paths[template], method, operation)
  }
  return { ...base, paths } as Document
}
