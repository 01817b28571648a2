import type { Where } from '../errors.js'
import type { GetSchema, JsonSchema } from '../model/json-schema.js'
import type { RouteSchema } from '../model/merge-schemas.js'
import { isResponsePart, labelOf, mapSlots, slotsOf, type Slot } from '../model/slots.js'
import { cached } from '../model/values.js'
import type { Versioning } from '../declare/versioning.js'
import type { ChangelogEntry } from './analysis/changes.js'
import { SchemaGraph } from './analysis/graph.js'
import { historyError, type Site } from './analysis/site.js'
import { verify } from './analysis/verify.js'
import { markedCopyOf } from './annotations/stored.js'
import type { Converter } from './convert/converter.js'
import { SchemaHistory, type SuppliedField, type Use } from './schema-history.js'
import { mapMedia, mediaAt } from './shape/media.js'
import { convertExamples } from './shape/samples.js'
import { statusChangesIn, statusesAt, takeStatusRenames, type StatusRenames } from './statuses.js'

/** By media type. */
export type MediaConverters = Map<string, Converter | undefined>

export function convertsAny (converters: MediaConverters = new Map()): boolean {
  return [...converters.values()].some((convert) => convert !== undefined)
}

/** What a route does at run time in one version. */
export interface VersionAdapter {
  /** By `body`, `querystring`, or a response's status. */
  converters: Map<string, MediaConverters>
  /** From the handler's status to the version's, where they differ. */
  statuses: Map<number, number>
  suppliedFields?: Map<string, SuppliedField>
  /** Schemas that the route's own refer to, which its scope must add. */
  sharedSchemas: Map<string, JsonSchema>
  describeChangesIn (version: number): ChangelogEntry[]
}

type Histories = Map<unknown, SchemaHistory>

/** Finds the history in the schemas of one scope's routes, and works each one out once. */
export class RouteHistories {
  readonly #getSchema: GetSchema
  readonly #graphs = new Map<JsonSchema, SchemaGraph | undefined>()
  readonly #histories = new Map<Versioning | undefined, Histories>()
  readonly #shared = new Map<string, JsonSchema>()
  readonly #withoutHistory = new Set<RouteSchema>()

  constructor (getSchema: GetSchema) {
    this.#getSchema = (id) => markedCopyOf(getSchema(id))
  }

  /** Undefined for a route without history. */
  of (where: Where, given: RouteSchema, versioning?: Versioning): RouteHistory | undefined {
    if (this.#withoutHistory.has(given)) return undefined
    const { schema, statusRenames } = takeStatusRenames(where, given, versioning)
    const own: Histories = new Map()

    for (const slot of slotsOf(schema)) {
      const site = { where, label: labelOf(slot) }
      const assertFits = () => assertConverts(slot, site)
      const history = this.#historyOf(slot.schema, site, versioning, assertFits)
      if (history !== undefined) own.set(slot.schema, history)
    }
    mapMedia(schema.callbacks, (media, callback) => {
      const history = this.#historyOf(callback, { where, label: 'callbacks' }, versioning)
      if (history !== undefined) own.set(callback, history)
      return media
    })

    if (own.size + statusRenames.size > 0) {
      return new RouteHistory(schema, own, statusRenames, this.#shared)
    }
    this.#withoutHistory.add(given)
    return undefined
  }

  #historyOf (schema: JsonSchema, site: Site, versioning?: Versioning, assertFits?: () => void) {
    const graph = cached(this.#graphs, schema, () => {
      const created = new SchemaGraph(schema, this.#getSchema)
      if (!created.hasMarks) return undefined
      // Also without annotations: what `Type.Composite` leaves of a converted object has none.
      verify(created, site, undefined)
      return created
    })
    if (graph === undefined || graph.reachOf(graph.root).annotations.length === 0) return undefined

    assertFits?.()
    const histories = cached(this.#histories, versioning, () => new Map())
    return cached(histories, schema, () => new SchemaHistory(graph, site, versioning, this.#shared))
  }
}

function assertConverts ({ part, schema }: Slot, site: Site): void {
  if (part === 'params' || part === 'headers') {
    throw historyError(site,
      'has field history, which applies only to the body, the query string and responses.',
      part === 'params'
        ? 'Use "rename" on an entry, or a second route with "since".'
        : 'Use a second route with "since", or a hook that asks isBefore().')
  }
  if (schema.$async) {
    throw historyError(site,
      'has field history, but Fastify lets no $async validator convert a request.',
      'Move the asynchronous check to a preHandler.')
  }
}

function useOf (part: string): Use {
  if (isResponsePart(part)) return 'response'
  return part === 'querystring' ? 'query' : 'request'
}

export class RouteHistory {
  readonly #schema: RouteSchema
  readonly #histories: Histories
  readonly #statusRenames: StatusRenames
  readonly #shared: Map<string, JsonSchema>

  constructor (
    schema: RouteSchema,
    histories: Histories,
    statusRenames: StatusRenames,
    shared: Map<string, JsonSchema>
  ) {
    this.#schema = schema
    this.#histories = histories
    this.#statusRenames = statusRenames
    this.#shared = shared
  }

  /** The index of each version in which the route takes a new shape. */
  get changes (): number[] {
    const ofStatuses = [...this.#statusRenames.values()].flat().map(({ index }) => index)
    return [...[...this.#histories.values()].flatMap(({ changes }) => changes), ...ofStatuses]
  }

  at (version: number, editsQuery: boolean): { schema: RouteSchema, adapter: VersionAdapter } {
    const histories = this.#histories
    const adapter: VersionAdapter = {
      converters: new Map(),
      statuses: statusesAt(this.#statusRenames, version),
      sharedSchemas: this.#shared,
      describeChangesIn: (index) => [
        ...[...histories.values()].flatMap((history) => history.describeChangesIn(index)),
        ...statusChangesIn(this.#statusRenames, index)
      ]
    }

    const shapeSlot = ({ part, media, schema }: Slot) => {
      const history = histories.get(schema)
      const shape = history?.shapeAt(version, useOf(part))
      cached(adapter.converters, part, () => new Map()).set(media, shape?.convert)
      if (part === 'querystring' && editsQuery) {
        adapter.suppliedFields = history?.suppliedFieldsAt(version)
      }
      return shape?.schema ?? schema
    }
    const schema = mapSlots(this.#schema, shapeSlot, (entry) => {
      const history = histories.get(entry.schema)
      return history && convertExamples(entry, history.exampleConverterAt(version))
    })

    schema.callbacks &&= mapMedia(schema.callbacks, (media, callback, use) =>
      histories.has(callback) ? mediaAt(histories.get(callback)!, version, media, use) : media)
    return { schema, adapter }
  }
}
