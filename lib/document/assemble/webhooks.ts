import type { JsonSchema } from '../../model/json-schema.js'
import { cached, filterValues, mapValues, type Dictionary } from '../../model/values.js'
import { SchemaGraph } from '../../history/analysis/graph.js'
import { listOf } from '../../history/analysis/subschemas.js'
import { isHistoryInUse } from '../../history/annotations/marks.js'
import { markedCopyOf } from '../../history/annotations/stored.js'
import { historyIn } from '../../history/loose-history.js'
import { mapMedia, mediaAt, type MediaVisitor } from '../../history/shape/media.js'
import { withReferences } from '../../history/shape/standalone.js'
import type { Registry } from '../../register/registry.js'
import type { Document } from '../openapi.js'

const COMPONENT = '#/components/schemas/'

/** What the user wrote into the base document, where a schema with history can stand. */
const WRITTEN_COMPONENTS = ['callbacks', 'pathItems', 'requestBodies', 'responses']

/** Gives the webhooks of a document the shape of its version. `undefined` stands for the newest. */
export function withWebhooksIn (base: Document, registry: Registry, name?: string): Document {
  if (!isHistoryInUse()) return base
  const components = base.components as Dictionary<Dictionary>
  const schemas = components.schemas!
  const shared = new Map<string, JsonSchema>()

  // In the document a shared schema has lost its marks, and is known by its component's name.
  const toId = (reference: string) => reference.replace(COMPONENT, '')
  const toComponent = (id: string) => id.startsWith('#') ? id : COMPONENT + id
  const sources = new Map<string, unknown>()
  const getSchema = (id: string) => cached(sources, id, () => {
    const written = listOf(schemas[id]).map((schema) => withReferences(schema, toId))[0]
    return markedCopyOf(registry.app.getSchema(id)) ?? written
  })

  const visit: MediaVisitor = (media, schema, use) => {
    const root = JSON.parse(JSON.stringify(schema).replaceAll(`"$ref":"${COMPONENT}`, '"$ref":"'))
    const graph = new SchemaGraph(root, getSchema)
    if (graph.reachOf(root).annotations.length === 0) return media

    const site = { where: 'docs.openapi', label: 'a schema' }
    const { history, version } = historyIn(graph, site, [...registry.versionings], name, shared)
    const shaped = mediaAt(history, version, media, use)
    return { ...shaped, schema: withReferences(shaped.schema as JsonSchema, toComponent) }
  }

  const webhooks = base.webhooks && { webhooks: mapMedia(base.webhooks, visit) }
  const written = mapValues(components, (value, key) =>
    WRITTEN_COMPONENTS.includes(key) ? mapMedia(value, visit) : value)
  const shapes = mapValues(Object.fromEntries(shared), (shape) => withReferences(shape, toComponent))
  const all = { ...schemas, ...filterValues(shapes, (_, id) => !(id in schemas)) }
  return { ...base, ...webhooks, components: { ...written, schemas: all } } as Document
}
