import type { Dictionary } from '../declare/values.js'
import type { Catalogue } from './catalogue.js'
import { completeOperation, type Document, type Operation } from './operations.js'

type Paths = Dictionary<Dictionary<Operation>>

export function assemble ({ base, operations }: Catalogue): Document {
  const paths = structuredClone(base.paths) as Paths
  const foreignIds = new Set(Object.values(paths).flatMap((item) => Object.values(item).map(({ operationId }) => operationId)))

  for (const listed of operations) {
    const operation = completeOperation(listed)
    // A plain Fastify route that was added later may have taken the same id.
    if (foreignIds.has(operation.operationId)) operation.operationId += '_alias'
    paths[listed.template] = { ...paths[listed.template], [listed.method]: operation }
  }

  // Swagger reuses objects, which YAML would print as anchors, and leaves keys undefined.
  return JSON.parse(JSON.stringify({ ...base, paths }))
}
