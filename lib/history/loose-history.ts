import type { JsonSchema } from '../model/json-schema.js'
import { foldName, type Versioning } from '../declare/versioning.js'
import type { SchemaGraph } from './analysis/graph.js'
import type { Site } from './analysis/site.js'
import { SchemaHistory } from './schema-history.js'

/**
 * The history of a schema that belongs to no route, under the first of `versionings` that has the
 * version and all those that the schema names. `undefined` stands for the newest.
 */
export function historyIn (
  graph: SchemaGraph,
  site: Site,
  versionings: Versioning[],
  name: string | undefined,
  shared = new Map<string, JsonSchema>()
): { history: SchemaHistory, version: number } {
  const has = (versioning: Versioning, one: string) => versioning.byName.has(foldName(one))
  const candidates = name === undefined ? [] : versionings.filter((one) => has(one, name))
  const { annotations } = graph.reachOf(graph.root)
  const hasAllSteps = (one: Versioning) => annotations.every((annotation) => has(one, annotation.in))
  const versioning = candidates.find(hasAllSteps) ?? candidates[0]

  const history = new SchemaHistory(graph, site, versioning, shared)
  return { history, version: versioning?.byName.get(foldName(name!))!.index ?? 0 }
}
