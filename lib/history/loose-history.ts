import type { GetSchema, JsonSchema } from '../model/json-schema.js'
import { cached, mapValues, type Dictionary } from '../model/values.js'
import { isZod, type ZodSchema } from '../model/zod.js'
import { foldName, type Version, type Versioning } from '../declare/versioning.js'
import { SchemaGraph } from './analysis/graph.js'
import { listOf } from './analysis/subschemas.js'
import { withoutRenames } from './annotations/marks.js'
import type { Site } from './annotations/site.js'
import { markedCopyOf } from './annotations/stored.js'
import { SchemaHistory, type Shape } from './schema-history.js'
import { mapMedia } from './shape/media.js'
import { withReferences } from './shape/standalone.js'
import { skeletonOf } from './zod/skeleton.js'

// History on a schema that belongs to no route: one for `apiSerializer`, or that of a webhook.

interface LooseContext {
  site: Site
  /** All of the app's. The schema follows the first that has its versions. */
  versionings: Versioning[]
  /** `undefined` stands for the code's shape. */
  versionName: string | undefined
  getSchema: GetSchema
}

/** How a payload is sent in a version. The schema holds all that it refers to. */
export function sentShapeOf (given: JsonSchema | ZodSchema, context: LooseContext): Shape {
  const renaming = candidatesOf(context).map(({ version }) => version).filter(hasOtherKeys)
  const schema = isZod(given) ? skeletonOf(given, context.site, renaming)?.root : given
  if (schema === undefined) return { schema: given }
  // `renamed` at the root is about a response's status, which this payload does not have.
  const graph = new SchemaGraph(withoutRenames(schema), (id) => markedCopyOf(context.getSchema(id)))
  const { history, version } = historyIn(graph, context, new Map())
  if (isZod(given)) return history.shapeAt(version, 'response')
  const convert = history.converterAt(version, 'response')
  return { convert, schema: history.standaloneAt(version) }
}

const COMPONENT = '#/components/schemas/'
const toId = (reference: string) => reference.replace(COMPONENT, '')
const toComponent = (id: string) => id.startsWith('#') ? id : COMPONENT + id

/** Shapes the parts of an OpenAPI document that the user wrote, such as its webhooks. */
export class WrittenPayloads {
  readonly #context: LooseContext
  readonly #components: Dictionary
  readonly #sources = new Map<string, unknown>()
  readonly #shared = new Map<string, JsonSchema>()

  /** @param components the document's `components.schemas` */
  constructor (context: LooseContext, components: Dictionary) {
    this.#context = context
    this.#components = components
  }

  /** A copy of a part of the document, with each media type in the version's shape. */
  shape (part: unknown): unknown {
    return mapMedia(part, (media, schema, use) => {
      const text = JSON.stringify(schema).replaceAll(`"$ref":"${COMPONENT}`, '"$ref":"')
      const graph = new SchemaGraph(JSON.parse(text), (id) => this.#sourceOf(id))
      const { history, version } = historyIn(graph, this.#context, this.#shared)
      if (history.isAsWrittenAt(version)) return media

      const shaped = history.mediaAt(version, use, media)
      return { ...shaped, schema: withReferences(shaped.schema as JsonSchema, toComponent) }
    })
  }

  /** The components that the results of `shape` refer to. */
  get shapedComponents (): Dictionary {
    const shapes = Object.fromEntries(this.#shared)
    return mapValues(shapes, (shape) => withReferences(shape, toComponent))
  }

  /** A component that came from `addSchema` has lost its marks, so Fastify's copy is preferred. */
  #sourceOf (id: string): unknown {
    return cached(this.#sources, id, () => {
      const [written] = listOf(this.#components[id]).map((schema) => withReferences(schema, toId))
      return markedCopyOf(this.#context.getSchema(id)) ?? written
    })
  }
}

const hasOtherKeys = ({ renameKey }: Version) => renameKey !== undefined

function candidatesOf ({ versionings, versionName }: LooseContext) {
  return versionings.flatMap((versioning) => {
    const version = versionName && versioning.byName.get(foldName(versionName))
    return version ? { versioning, version } : []
  })
}

function historyIn (graph: SchemaGraph, context: LooseContext, shared: Map<string, JsonSchema>) {
  const candidates = candidatesOf(context)
  const knowsAll = ({ versioning }: { versioning: Versioning }) =>
    graph.annotations.every((annotation) => versioning.byName.has(foldName(annotation.in)))
  // If none knows them all, the first is there to name the unknown version in an error.
  const chosen = candidates.find(knowsAll) ?? candidates[0]

  const history = new SchemaHistory(graph, context.site, chosen?.versioning, shared)
  return { history, version: chosen?.version.index ?? 0 }
}
