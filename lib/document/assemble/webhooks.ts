import { filterValues, mapValues, type Dictionary } from '../../model/values.js'
import { WrittenPayloads } from '../../history/loose-history.js'
import { isHistoryInUse } from '../../history/traces.js'
import type { Registry } from '../../register/registry.js'
import type { Document } from '../openapi.js'

/** The components that a user writes, in which a schema with history can stand. */
const WRITTEN_COMPONENTS = ['callbacks', 'pathItems', 'requestBodies', 'responses']

/** Gives the webhooks of a document the shape of its version. `undefined` keeps the code's. */
export function withWebhooksIn (base: Document, registry: Registry, name?: string): Document {
  const versionings = [...registry.versionings]
  const renamesKeys = versionings.some(({ versions }) => versions.some((one) => one.renameKey))
  if (!isHistoryInUse() && !renamesKeys) return base
  const components = base.components as Dictionary & { schemas: Dictionary }
  const { schemas } = components
  const payloads = new WrittenPayloads({
    site: { where: 'docs.openapi', label: 'a schema' },
    versionings,
    versionName: name,
    getSchema: (id) => registry.app.getSchema(id)
  }, schemas)

  const webhooks = base.webhooks && { webhooks: payloads.shape(base.webhooks) }
  const written = mapValues(components, (value, key) =>
    WRITTEN_COMPONENTS.includes(key) ? payloads.shape(value) : value)
  const added = filterValues(payloads.shapedComponents, (_, id) => !(id in schemas))
  const withShapes = { ...written, schemas: { ...schemas, ...added } }
  return { ...base, ...webhooks, components: withShapes } as Document
}
