import type { Where } from '../errors.js'
import type { GetSchema, JsonSchema } from '../model/json-schema.js'
import { isRequestPart, type RequestPart, type RouteSchema } from '../model/merge-schemas.js'
import { labelOf, mapLibrarySchemas, mapSlots, slotsOf, type Slot } from '../model/slots.js'
import { cached, toList } from '../model/values.js'
import type { Version, Versioning } from '../declare/versioning.js'
import type { ChangelogEntry } from './changes/changes.js'
import { SchemaGraph } from './analysis/graph.js'
import { renamesKeys } from './analysis/keys.js'
import { verify } from './analysis/verify.js'
import { historyError, type Site } from './annotations/site.js'
import { markedCopyOf } from './annotations/stored.js'
import type { Use } from './builders.js'
import type { Converter } from './convert/converter.js'
import { warnOfHeaderHistory } from './headers.js'
import { SchemaHistory, type ExampleConversion, type SuppliedField } from './schema-history.js'
import { mapMedia } from './shape/media.js'
import { convertExamples } from './shape/samples.js'
import { statusChangesIn, statusesAt, takeStatusRenames, type StatusRenames } from './statuses.js'
import { Skeleton, skeletonOf } from './zod/skeleton.js'

export type { ChangelogEntry, ExampleConversion }

/** The converters of one part or status, by media type. */
export type MediaConverters = Map<string, Converter | undefined>

export function convertsAny (converters: MediaConverters): boolean {
  return [...converters.values()].some((convert) => convert !== undefined)
}

/** What stands between a route's handler and the clients of one version. */
export interface VersionAdapter {
  /** By part of the request, such as `body`. */
  requests: Map<string, MediaConverters>
  /** By status, as `schema.response` has it. */
  responses: Map<string, MediaConverters>
  /** From the handler's status to the version's, where they differ. */
  statuses: Map<number, number>
  /** The handler's statuses that have no content in the code, and a body in this version. */
  filledStatuses: Set<number>
  /** Set if the route's entry renames or supplies query keys. */
  suppliedFields?: Map<string, SuppliedField>
  /** Schemas that the route's own refer to, which its scope must add. */
  sharedSchemas: Map<string, JsonSchema>
  describeChangesIn (version: number): ChangelogEntry[]
  /** For the contract check: the converted values of one part or status. */
  conversionsIn (part: string, media: string): ExampleConversion[]
}

/** How each part of a request is converted, or what to do if that part can have no history. */
const REQUEST_USES: Record<RequestPart, Use | { instead: string }> = {
  body: 'request',
  querystring: 'query',
  params: { instead: 'Use "rename" on an entry, or a second route with "since".' },
  headers: { instead: 'Use a second route with "since", or a hook that asks isBefore().' }
}

/** By the schema as its author wrote it. */
type Histories = Map<unknown, SchemaHistory>

/** Finds the history in the schemas of one scope's routes, and works each one out once. */
export class RouteHistories {
  readonly #getSchema: GetSchema
  readonly #graphs = new Map<JsonSchema, SchemaGraph>()
  readonly #histories = new Map<Versioning | undefined, Histories>()
  readonly #shared = new Map<string, JsonSchema>()
  readonly #withoutHistory = new Set<RouteSchema>()

  constructor (getSchema: GetSchema) {
    this.#getSchema = (id) => markedCopyOf(getSchema(id))
  }

  /**
   * Undefined for a route without history.
   * @param served the versions that the route is in
   */
  of (where: Where, given: RouteSchema, versioning: Versioning | undefined, served: Version[]) {
    const renaming = served.filter(({ renameKey }) => renameKey)
    if (renaming.length === 0 && this.#withoutHistory.has(given)) return undefined
    warnOfHeaderHistory(where, given)
    const readable = withSkeletons(where, given, renaming)
    const { schema, statusRenames } = takeStatusRenames(where, readable, versioning)
    const own: Histories = new Map()
    const uses = new Map<string, Use>()

    const add = (payload: JsonSchema, site: Site, renamedIn: Version[]) => {
      const graph = this.#graphOf(payload, site)
      const hasHistory = renamesKeys(graph, renamedIn, site) || hasAnnotations(graph)
      if (hasHistory) own.set(payload, this.#historyOf(graph, site, versioning))
      return hasHistory
    }
    for (const slot of slotsOf(schema)) {
      const site = { where, label: labelOf(slot) }
      if (add(slot.schema, site, takesHistory(slot.part) ? renaming : [])) {
        uses.set(slot.part, useOf(slot, site))
      }
    }
    mapMedia(schema.callbacks, (media, callback) => {
      add(callback, { where, label: 'callbacks' }, renaming)
      return media
    })

    if (own.size + statusRenames.size === 0) {
      this.#withoutHistory.add(given)
      return undefined
    }
    const found = { given, schema, histories: own, uses, statusRenames, shared: this.#shared }
    return new RouteHistory(found)
  }

  #graphOf (schema: JsonSchema, site: Site): SchemaGraph {
    return cached(this.#graphs, schema, () => {
      const graph = new SchemaGraph(schema, this.#getSchema)
      // What `Type.Composite` leaves of a converted object has no annotation, and is a mistake.
      if (graph.hasMarks) verify(graph, site, undefined)
      return graph
    })
  }

  #historyOf (graph: SchemaGraph, site: Site, versioning?: Versioning): SchemaHistory {
    const histories = cached(this.#histories, versioning, () => new Map())
    const create = () => new SchemaHistory(graph, site, versioning, this.#shared)
    return cached(histories, graph.root, create)
  }
}

const hasAnnotations = (graph: SchemaGraph) => graph.hasMarks && graph.annotations.length > 0

function takesHistory (part: string): boolean {
  return !isRequestPart(part) || typeof REQUEST_USES[part] === 'string'
}

/** Puts its skeleton in the place of each Zod schema that has history. */
function withSkeletons (where: Where, schema: RouteSchema, renaming: Version[]): RouteSchema {
  return mapLibrarySchemas(schema, (one, part) => {
    const site = { where, label: labelOf({ part }) }
    return skeletonOf(one, site, takesHistory(part) ? renaming : [])?.root ?? one
  })
}

/** The use of a slot that has history. Throws if nothing there can be converted. */
function useOf ({ part, schema }: Slot, site: Site): Use {
  const use = isRequestPart(part) ? REQUEST_USES[part] : 'response'
  if (typeof use === 'object') {
    throw historyError(site,
      'has field history, which applies only to the body, the query string and responses.',
      use.instead)
  }
  if (schema.$async) {
    throw historyError(site,
      'has field history, but Fastify lets no $async validator convert a request.',
      'Move the asynchronous check to a preHandler.')
  }
  return use
}

interface FoundHistory {
  /** The route's schema as the app wrote it. */
  given: RouteSchema
  /** The route's schema, without the renames of its statuses. */
  schema: RouteSchema
  histories: Histories
  /** By part or status, for those that have history. */
  uses: Map<string, Use>
  statusRenames: StatusRenames
  shared: Map<string, JsonSchema>
}

/** The history of all the schemas of one route. */
export class RouteHistory {
  readonly #found: FoundHistory

  constructor (found: FoundHistory) {
    this.#found = found
  }

  /** The index of each version in which the route takes a new shape. */
  get changes (): number[] {
    const { histories, statusRenames } = this.#found
    const ofSchemas = [...histories.values()].flatMap(({ changes }) => changes)
    const ofStatuses = [...statusRenames.values()].flat().map(({ index }) => index)
    return [...ofSchemas, ...ofStatuses]
  }

  /** Each history with a part or status that has it, or else with `callbacks`. */
  #placedHistories (): [part: string, SchemaHistory][] {
    const { schema, histories, uses } = this.#found
    const slots = slotsOf(schema).filter(({ part }) => uses.has(part))
    return [...histories].flatMap(([payload, history]) => {
      const parts = slots.filter((slot) => slot.schema === payload).map(({ part }) => part)
      return (parts.length > 0 ? parts : ['callbacks'])
        .map((part): [string, SchemaHistory] => [part, history])
    })
  }

  /** The route's schema in one version, and what adapts its handler to that schema. */
  at (version: number, editsQuery: boolean): { schema: RouteSchema, adapter: VersionAdapter } {
    const { histories, uses, statusRenames, shared } = this.#found
    const adapter: VersionAdapter = {
      requests: new Map(),
      responses: new Map(),
      statuses: statusesAt(statusRenames, version),
      filledStatuses: new Set(),
      sharedSchemas: shared,
      describeChangesIn: (index) => [
        ...this.#placedHistories().flatMap(([part, history]) =>
          history.describeChangesIn(index).map((entry) => ({ ...entry, part }))),
        ...statusChangesIn(statusRenames, index)
      ],
      conversionsIn: (part, media) => slotsOf(this.#found.schema)
        .filter((slot) => slot.part === part && slot.media === media)
        .flatMap((slot) => histories.get(slot.schema)?.conversionsAt(version) ?? [])
    }

    const isAsWritten = (history: SchemaHistory) => history.isAsWrittenAt(version)
    if (statusRenames.size === 0 && [...histories.values()].every(isAsWritten)) {
      return { schema: this.#found.given, adapter }
    }

    const historyOf = (schema: unknown) =>
      toList(histories.get(schema)).find((history) => !isAsWritten(history))
    const shapeSlot = ({ part, media, schema }: Slot) => {
      const history = historyOf(schema)
      const use = uses.get(part)
      const shape = use && history?.shapeAt(version, use)
      const converters = isRequestPart(part) ? adapter.requests : adapter.responses
      cached(converters, part, () => new Map()).set(media, shape?.convert)
      if (use === 'response' && history?.fillsEmptyBodyAt(version)) {
        adapter.filledStatuses.add(Number(part))
      }
      if (use === 'query' && editsQuery) adapter.suppliedFields = history?.suppliedFieldsAt(version)
      return shape?.schema ?? Skeleton.of(schema)?.zod ?? schema
    }
    const schema = mapSlots(this.#found.schema, shapeSlot, (media) => {
      const history = historyOf(media.schema)
      return history && convertExamples(media, history.exampleConverterAt(version))
    })

    schema.callbacks &&= mapMedia(schema.callbacks, (media, callback, use) =>
      historyOf(callback)?.mediaAt(version, use, media) ?? media)
    return { schema, adapter }
  }
}
