import type { FastifyInstance } from 'fastify'
import { MISS_CONSTRAINT } from './keys.js'

export interface EarlierRoute {
  method: string
  url: string
}

// Such as "│   └── /:id (GET, HEAD)". Each level of the tree is indented by four characters.
const ROUTE_LINE = /^([│ ]*)([├└]── )?(\S+) \(([A-Z, -]+)\)(.*)/gm

/** The routes that an app has already. Fastify shows them only as a printed tree. */
export function earlierRoutesOf (app: FastifyInstance): EarlierRoute[] {
  const lines = app.printRoutes({ commonPrefix: false }).matchAll(ROUTE_LINE)
  const branch: string[] = []
  return [...lines].flatMap(([, indent = '', fork, path = '', methods = '', constraints = '']) => {
    // A further route of one path has a line of its own, without a fork.
    if (fork) branch.splice(indent.length / 4, Infinity, path)
    if (constraints.includes(MISS_CONSTRAINT)) return []
    return methods.split(', ').map((method) => ({ method, url: branch.join('') }))
  })
}
