import { isDeepStrictEqual } from 'node:util'
import { groupBy, present, toList, type Dictionary } from '../../model/values.js'
import type { Version } from '../../declare/versioning.js'
import { OperationIds } from '../../plan/operation-ids.js'
import { byAge, versionShownBy } from '../../plan/planned-route.js'
import { newestIn } from '../../plan/versions/ranges.js'
import { absoluteVersionOf } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../../serve/served-route.js'
import type { AllOperations } from '../collect/collect.js'
import { completeOperation, type RouteOperation } from '../describe/operations.js'
import { headIdOf } from '../describe/route-schema.js'
import { warnOfUnlisted } from '../omissions.js'
import { addParagraph, operationsIn, toPathKey, withOperation, type Document } from '../openapi.js'
import type { Shorten } from '../servers.js'
import { changelogOf } from './changelog.js'
import { settleSchemas, type SchemaUsers } from './components.js'
import { noticeOf } from './notice.js'

type Paths = Dictionary<Dictionary>

interface Listed extends RouteOperation {
  version?: Version
}

/** The document of all that the app serves. A URL with several shapes is shown in its newest. */
export function assembleWhole ({ base, operations, shorten }: AllOperations): Document {
  const listed = newestPerUrl(operations)
    .map((one) => inVersion(one, one.route.versions && newestIn(one.route.versions), shorten))
  // The newest shape of a shared schema is to get its plain name.
  const newestFirst = listed.toSorted((a, b) => versionsBehind(a.route) - versionsBehind(b.route))
  return settleSchemas(withOperations(base, listed), usersOf(newestFirst), true)
}

function versionsBehind ({ versions }: ServedRoute): number {
  return versions === undefined ? 0 : versions.versioning.versions.length - 1 - versions.last
}

/** One version's routes, each under one URL, and the unversioned ones. */
export function assembleVersion (all: AllOperations, name: string, basePath: string): Document {
  const { base, operations, shorten } = all
  const isInVersion = ({ route }: RouteOperation) =>
    route.versions === undefined || versionShownBy(route, name) !== undefined
  const listed = newestPerUrl(operations.filter(isInVersion))
    .map((one) => inVersion(one, versionShownBy(one.route, name), shorten))
  const versioned = listed.filter(({ version }) => version !== undefined)
  const unversioned = listed.filter(({ version }) => version === undefined)

  const ids = new OperationIds()
  for (const { route } of unversioned) ids.reserve(route.operationId)
  for (const { route, method, operation } of versioned) {
    const id = ids.claimInVersion(route)
    operation.operationId = method === route.method.toLowerCase() ? id : headIdOf(id)
  }

  const info = { ...base.info, version: name }
  const notice = noticeOf(versioned, shorten, basePath)
  if (notice !== undefined) info.description = present([notice, info.description]).join('\n\n')
  const changelog = changelogOf(operations, name)
  if (changelog !== undefined) addParagraph(info, changelog)
  const users = usersOf([...versioned, ...unversioned])
  return settleSchemas(withUsedTags(withOperations({ ...base, info }, listed)), users, false)
}

/** The routes outside any version, ours and Fastify's. */
export function assembleUnversioned ({ base, operations, shorten }: AllOperations): Document {
  const listed = newestPerUrl(operations.filter(({ route }) => route.versions === undefined))
    .map((one) => inVersion(one, undefined, shorten))
  return settleSchemas(withUsedTags(withOperations(base, listed)), usersOf(listed), false)
}

/** The absolute aliases that serve a version, and that its own document leaves out. */
export function assembleAbsolute ({ base, operations, shorten }: AllOperations, name: string) {
  const listed = newestPerUrl(operations.filter(({ route }) => absoluteVersionOf(route, name)))
    .map((one) => inVersion(one, absoluteVersionOf(one.route, name), shorten))
  const { security, components } = base
  const bare = { security, components, paths: {} } as Document
  return settleSchemas(withOperations(bare, listed), usersOf(listed), false)
}

function inVersion (listed: RouteOperation, version: Version | undefined, shorten: Shorten) {
  return { ...listed, version, operation: completeOperation(listed, version, shorten) }
}

function usersOf (listed: Listed[]): SchemaUsers[] {
  return [...groupBy(listed, ({ version }) => version?.name ?? 'newest')]
    .map(([version, group]) => ({ version, operations: group.map(({ operation }) => operation) }))
}

/** A document has room for one operation for a method and path. */
function newestPerUrl (operations: RouteOperation[]): RouteOperation[] {
  const newest = new Map<string, RouteOperation>()
  for (const listed of operations) {
    const key = `${listed.method} ${toPathKey(listed.template)}`
    const rival = newest.get(key) ?? listed
    const [older, newer] = byAge(rival.route, listed.route) <= 0 ? [rival, listed] : [listed, rival]
    newest.set(key, newer)
    if (!isDeepStrictEqual(constraintsOf(older), constraintsOf(newer))) {
      warnOfUnlisted(older.route,
        'a route with other constraints has the same method and path',
        'Give one of the two schema.hide.')
    }
  }
  return [...newest.values()]
}

function constraintsOf ({ route }: RouteOperation): Dictionary {
  return route.alias.settings.constraints
}

/** Keeps the tags that an operation has, and the tags that OpenAPI 3.2 nests those under. */
function withUsedTags (document: Document): Document {
  const { tags, ...untagged } = document
  if (!tags?.length) return document
  const items = Object.values({ ...document.paths, ...document.webhooks })
  const operations = items.flatMap(operationsIn)
  const used = new Set(operations.flatMap(([, operation]) => toList(operation.tags)))
  for (const name of used) {
    used.add(Reflect.get(tags.find((tag) => tag.name === name) ?? {}, 'parent'))
  }

  const kept = tags.filter(({ name }) => used.has(name))
  return kept.length > 0 ? { ...document, tags: kept } : untagged as Document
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
