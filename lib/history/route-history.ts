import type { Where } from '../errors.js'
import type { GetSchema, JsonSchema } from '../model/json-schema.js'
import type { RouteSchema } from '../model/merge-schemas.js'
import { cached } from '../model/values.js'
import type { Versioning } from '../declare/versioning.js'
import type { Converter } from './convert.js'
import { SchemaGraph } from './graph.js'
import { SchemaHistory, type SuppliedField } from './schema-history.js'
import { isResponsePart, labelOf, mapSlots, slotsOf } from './slots.js'
import { historyError, verify, type Site } from './verify.js'

/** By media type. */
export type MediaConverters = Map<string, Converter | undefined>

export function convertsAny (converters: MediaConverters = new Map()): boolean {
  return [...converters.values()].some((convert) => convert !== undefined)
}

/** What a route does at run time in one version. */
export interface Conversions {
  /** By `body`, `querystring`, or a response's status. */
  converters: Map<string, MediaConverters>
  suppliedFields?: Map<string, SuppliedField>
  /** Schemas that the route's own refer to, which its scope must add. */
  sharedSchemas: Map<string, JsonSchema>
  describeChangesIn (version: number): string[]
}

/** Finds the history in the schemas of one scope's routes, and works each one out once. */
export class RouteHistories {
  readonly #getSchema: GetSchema
  readonly #graphs = new Map<JsonSchema, SchemaGraph>()
  readonly #histories = new Map<Versioning | undefined, Map<JsonSchema, SchemaHistory>>()
  readonly #shared = new Map<string, JsonSchema>()
  readonly #withoutHistory = new Set<RouteSchema>()

  constructor (getSchema: GetSchema) {
    // Copies, because the stored schemas lose their marks when the app is ready.
    const copies = new Map<string, unknown>()
    this.#getSchema = (id) => {
      if (!copies.has(id)) {
        copies.set(id, JSON.parse(JSON.stringify(getSchema(id) ?? null)) ?? undefined)
      }
      return copies.get(id)
    }
  }

  /** Undefined for a route without history. */
  of (
    where: Where,
    schema: RouteSchema,
    versioning: Versioning | undefined
  ): RouteHistory | undefined {
    if (this.#withoutHistory.has(schema)) return undefined
    const histories = this.#histories.get(versioning) ?? new Map<JsonSchema, SchemaHistory>()
    this.#histories.set(versioning, histories)
    const own = new Map<JsonSchema, SchemaHistory>()

    for (const slot of slotsOf(schema)) {
      const site = { where, label: labelOf(slot) }
      const graph = this.#graphOf(slot.schema, site)
      if (graph.reachOf(graph.root).steps.length === 0) continue
      if (slot.part === 'params' || slot.part === 'headers') {
        throw historyError(site,
          'has field history, which applies only to the body, the query string and responses.',
          'Use "rename" on an entry, or a second route with "since".')
      }
      if (slot.schema.$async) {
        throw historyError(site,
          'has field history, but Fastify lets no $async validator convert a request.',
          'Move the asynchronous check to a preHandler.')
      }
      const create = () => new SchemaHistory(graph, site, versioning, this.#shared)
      own.set(slot.schema, cached(histories, slot.schema, create))
    }
    if (own.size > 0) return new RouteHistory(schema, own, this.#shared)
    this.#withoutHistory.add(schema)
    return undefined
  }

  #graphOf (schema: JsonSchema, site: Site): SchemaGraph {
    if (!this.#graphs.has(schema)) {
      const graph = new SchemaGraph(schema, this.#getSchema)
      // Also without steps: what `Type.Composite` leaves of a converted object has none.
      verify(graph, site, undefined)
      this.#graphs.set(schema, graph)
    }
    return this.#graphs.get(schema)!
  }
}

export class RouteHistory {
  readonly #schema: RouteSchema
  readonly #histories: Map<JsonSchema, SchemaHistory>
  readonly #shared: Map<string, JsonSchema>

  constructor (
    schema: RouteSchema,
    histories: Map<JsonSchema, SchemaHistory>,
    shared: Map<string, JsonSchema>
  ) {
    this.#schema = schema
    this.#histories = histories
    this.#shared = shared
  }

  /** The index of each version in which the route takes a new shape. */
  get changes (): number[] {
    return [...this.#histories.values()].flatMap(({ changes }) => changes)
  }

  at (version: number, editsQuery: boolean): { schema: RouteSchema, conversions: Conversions } {
    const histories = [...this.#histories.values()]
    const conversions: Conversions = {
      converters: new Map(),
      sharedSchemas: this.#shared,
      describeChangesIn: (index) => histories.flatMap((history) => history.describeChangesIn(index))
    }

    const schema = mapSlots(this.#schema, ({ part, media, schema }) => {
      const history = this.#histories.get(schema)
      const shape = history?.shapeAt(version, isResponsePart(part) ? 'response' : 'request')
      cached(conversions.converters, part, () => new Map()).set(media, shape?.convert)
      if (part === 'querystring' && editsQuery) {
        conversions.suppliedFields = history?.suppliedFieldsAt(version)
      }
      return shape?.schema ?? schema
    })
    return { schema, conversions }
  }
}
