import type { FastifyInstance } from 'fastify'
import type { Environment } from '../plan/planned-route.js'

type RouterFlag = 'caseSensitive' | 'ignoreTrailingSlash' | 'ignoreDuplicateSlashes'

/**
 * Whether a router option is set to `value`, in `routerOptions` or in its older place at the top
 * level.
 */
export function hasRouterOption (
  { initialConfig }: FastifyInstance,
  name: RouterFlag,
  value: boolean
): boolean {
  return initialConfig.routerOptions?.[name] === value || initialConfig[name] === value
}

export function rootOf (scope: FastifyInstance): FastifyInstance {
  const parent = Object.getPrototypeOf(scope)
  return 'addHook' in parent ? rootOf(parent) : scope
}

export function environmentOf (scope: FastifyInstance): Environment {
  return {
    prefix: scope.prefix,
    methods: scope.supportedMethods,
    ignoreTrailingSlash: hasRouterOption(scope, 'ignoreTrailingSlash', true),
    getSchema: (id) => scope.getSchema(id)
  }
}
