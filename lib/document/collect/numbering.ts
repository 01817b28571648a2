import type { RouteSchema } from '../../model/merge-schemas.js'
import { groupBy } from '../../model/values.js'
import type { ServedRoute } from '../../serve/served-route.js'
import type { RouteOperation } from '../describe/operations.js'
import { warnOfUnlisted } from '../omissions.js'
import { isClassicMethod, isOpenApi32, operationsIn, type Document } from '../openapi.js'
import { SharedPayloads } from './payloads.js'

// The shapes of a header-versioned route share a method and URL, and would overwrite each other in
// swagger's output. So each of our routes is given a path of its own, such as `/users#alias7`.
const NUMBERED = /^(.*)#alias(\d+)$/s

/** Hands this plugin's routes to swagger, and finds them again in what it has written. */
export class NumberedRoutes {
  readonly #routes: ServedRoute[] = []
  readonly #payloads = new SharedPayloads()

  /** Returns what swagger's `transform` should. */
  add (route: ServedRoute, url: string, schema: RouteSchema) {
    const number = this.#routes.push(route) - 1
    // Swagger writes a route's links into its responses, so those cannot be shared.
    const hasLinks = route.alias.settings.passThrough.links !== undefined
    return {
      url: `${url}#alias${number}`,
      schema: hasLinks ? schema : this.#payloads.toDescribe(number, schema)
    }
  }

  /** Splits swagger's output into our routes' operations, in `declared` order, and the rest. */
  split (output: Document, declared: ServedRoute[]) {
    const paths: Document['paths'] = {}
    const numbered = new Map<number, { template: string, item: object | undefined }>()
    for (const [path, item] of Object.entries({ ...output.paths })) {
      const [, template, number] = NUMBERED.exec(path) ?? []
      if (template === undefined) paths[path] = item
      else numbered.set(Number(number), { template, item })
    }

    const itemOf = (number: number) => numbered.get(number)?.item
    const operations = this.#routes.flatMap((first, number) => {
      // A route that is hidden has a number too, but swagger has written nothing for it.
      const { template = '', item } = { ...numbered.get(number) }
      return operationsIn(item).map(([method, written]): RouteOperation => {
        const operation = this.#payloads.complete(number, written, itemOf)
        const peer = first.peers?.find((other) => other.method.toLowerCase() === method)
        const named = peer ? { ...operation, operationId: peer.operationId } : operation
        return { route: peer ?? first, template, method, operation: named }
      })
    })

    const byRoute = groupBy(operations, ({ route }) => route)
    // The routes of another registration of the plugin, in an inner scope, come last.
    const routes = new Set([...declared, ...byRoute.keys()])
    const ordered = [...routes].flatMap((route) => byRoute.get(route) ?? [])
    const reachable = ordered.filter(({ route }) => !route.isTakenOver)
    const base: Document = { ...output, paths }
    return { base, operations: reachable.filter((one) => hasPlaceIn(output, one)) }
  }
}

function hasPlaceIn ({ openapi }: Document, { route, method }: RouteOperation): boolean {
  if (isClassicMethod(method) || isOpenApi32(openapi)) return true
  warnOfUnlisted(route,
    `OpenAPI ${openapi} lacks that method`,
    'Set docs.openapi.openapi to \'3.2.0\', or give it schema.hide.')
  return false
}
