import type { FastifyInstance } from 'fastify'
import { MISS_CONSTRAINT } from './keys.js'

export interface EarlierRoute {
  method: string
  url: string
}

// Such as "│   └── :id (GET, HEAD)". Each level of the tree is indented by four characters.
const LINE = /^([│ ]*)([├└]── )?(.+?)(?: \(([A-Z, -]+)\)(.*))?$/gm

/**
 * The routes that an app has already. Fastify shows them only as a printed tree. Its shorter form,
 * without `commonPrefix`, leaves out the path before a wildcard.
 */
export function earlierRoutesOf (app: FastifyInstance): EarlierRoute[] {
  const branch: string[] = []
  return [...app.printRoutes().matchAll(LINE)].flatMap((line) => {
    const [, indent = '', fork, label = '', methods, constraints = ''] = line
    // A further route of one path has a line of its own, without a fork.
    if (fork) branch.splice(indent.length / 4, Infinity, textOf(label))
    if (methods === undefined || constraints.includes(MISS_CONSTRAINT)) return []
    return methods.split(', ').map((method) => ({ method, url: branch.join('') }))
  })
}

/** A parameter that has several names is printed as `:id|:key`. */
function textOf (label: string): string {
  return label === '(empty root node)' ? '' : label.replace(/\|:.*/, '')
}
