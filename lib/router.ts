import type { FastifyInstance, FastifyTypeProvider } from 'fastify'
import type { Router, RouterOptions, TypeBoxProvider } from '../types/router.js'
import {
  FST_ALIAS_PLUGIN_MISSING, FST_ALIAS_ROUTER_CYCLE, FST_ALIAS_ROUTER_LOADED
} from './errors.js'
import {
  EVERY_METHOD, readDeclaration, whereOf, type DeclarationArguments
} from './declare/declaration.js'
import { groupsIn, readGroup, readPluginMount, type Group } from './declare/group.js'
import { includePlugin } from './register/include/include.js'
import { addRoutes } from './register/register.js'
import { registryOf } from './register/registry.js'

const groups = new WeakMap<object, Group>()
const loaded = new WeakSet<Group>()

/**
 * Creates a group of routes. It needs no app, and is itself a Fastify plugin that can be
 * registered any number of times.
 * @example
 * const users = createRouter().get(['/users', '/people'], async () => [])
 * await app.register(users, { prefix: '/api' })
 */
export function createRouter<Provider extends FastifyTypeProvider = TypeBoxProvider> (
  options?: RouterOptions
): Router<Provider> {
  const group = readGroup('router', options)

  async function router (scope: FastifyInstance, mountOptions: unknown): Promise<void> {
    const mount = readGroup('mount', mountOptions, [group])
    const registry = registryOf(scope)
    if (registry === undefined) throw new FST_ALIAS_PLUGIN_MISSING(mount.where)
    for (const inner of groupsIn(group)) loaded.add(inner)
    for (const placed of addRoutes(scope, registry, mount)) includePlugin(scope, placed)
  }

  function aliasRoute (...declared: DeclarationArguments) {
    const declaration = readDeclaration(...declared)
    if (loaded.has(group)) throw new FST_ALIAS_ROUTER_LOADED(whereOf(declaration.entries[0]))
    group.members.push(declaration)
    return router
  }

  function include (child: object, mountOptions?: unknown) {
    const included = groups.get(child)
    const mount = included === undefined
      ? readPluginMount(group.where, child, mountOptions)
      : readGroup('mount', mountOptions, [included])
    if (groupsIn(mount).includes(group)) throw new FST_ALIAS_ROUTER_CYCLE(mount.where)
    if (loaded.has(group)) throw new FST_ALIAS_ROUTER_LOADED(mount.where)
    group.members.push(mount)
    return router
  }

  const shorthand = (methods: unknown) => (paths: unknown, ...rest: [unknown, unknown]) =>
    aliasRoute(paths, methods, ...rest)

  groups.set(router, group)
  return Object.assign(router, {
    // Hooks and prefixes go on each route, so a router needs no scope of its own. It does not use
    // `fastify-plugin`, which would name it: @fastify/autoload loads only one plugin of a name.
    [Symbol.for('skip-override')]: true,
    [Symbol.for('fastify.display-name')]: 'alias-router',
    aliasRoute,
    include,
    get: shorthand('GET'),
    post: shorthand('POST'),
    put: shorthand('PUT'),
    patch: shorthand('PATCH'),
    delete: shorthand('DELETE'),
    head: shorthand('HEAD'),
    options: shorthand('OPTIONS'),
    all: shorthand(EVERY_METHOD)
  }) as unknown as Router<Provider>
}
