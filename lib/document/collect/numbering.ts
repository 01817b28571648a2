import type { RouteSchema } from '../../model/merge-schemas.js'
import type { ServedRoute } from '../../serve/served-route.js'
import type { RouteOperation } from '../describe/operations.js'
import { warnOfUnlisted } from '../omissions.js'
import { isClassicMethod, isOpenApi32, operationsIn, type Document } from '../openapi.js'
import { SharedPayloads } from './payloads.js'

// Routes can share a method and URL, so each gets a numbered path of its own in swagger's output.
const NUMBERED = /^(.*)#alias(\d+)$/s

/** Hands this plugin's routes to swagger, and finds them again in what it has written. */
export class NumberedRoutes {
  readonly #routes: ServedRoute[] = []
  readonly #payloads = new SharedPayloads()

  add (route: ServedRoute, url: string, schema: RouteSchema) {
    const number = this.#routes.push(route) - 1
    // Swagger writes links into the responses.
    const hasLinks = route.alias.settings.passThrough.links !== undefined
    return {
      url: `${url}#alias${number}`,
      schema: hasLinks ? schema : this.#payloads.toDescribe(number, schema)
    }
  }

  /** Takes their operations out of the output, in the order of `declared`. */
  split (output: Document, declared: ServedRoute[]) {
    const base: Document = { ...output, paths: {} }
    const items = new Map<number, { template: string, item: object }>()
    for (const [path, item] of Object.entries(output.paths!)) {
      const [, template, number] = NUMBERED.exec(path) ?? []
      if (template === undefined) base.paths![path] = item
      else items.set(Number(number), { template, item: item! })
    }

    const itemOf = (number: number) => items.get(number)!.item
    const operations = [...items].flatMap(([number, { template, item }]) =>
      operationsIn(item).map(([method, written]): RouteOperation => {
        const operation = this.#payloads.complete(number, written, itemOf)
        const first = this.#routes[number]!
        const peer = first.peers?.find((other) => other.method.toLowerCase() === method)
        const named = peer ? { ...operation, operationId: peer.operationId } : operation
        return { route: peer ?? first, template, method, operation: named }
      }))

    const places = new Map(declared.map((route, at) => [route, at]))
    operations.sort((first, second) => places.get(first.route)! - places.get(second.route)!)
    return { base, operations: operations.filter((one) => hasPlaceIn(output, one)) }
  }
}

function hasPlaceIn ({ openapi }: Document, { route, method }: RouteOperation): boolean {
  if (isClassicMethod(method) || isOpenApi32(openapi)) return true
  warnOfUnlisted(route,
    `OpenAPI ${openapi} lacks that method`,
    'Set docs.openapi.openapi to \'3.2.0\', or give it schema.hide.')
  return false
}
