import type { FastifyInstance } from 'fastify'
import { FST_ALIAS_NOT_ATTACHED } from '../../errors.js'
import { FSTWRN_ALIAS_OPTION_IGNORED, FSTWRN_ALIAS_TWO_SEGMENTS } from '../../warnings.js'
import { toRouterUrl, toUrl, type Path } from '../../model/path.js'
import { show, toList, type Dictionary } from '../../model/values.js'
import { versionOfSegment, type Versioning } from '../../declare/versioning.js'
import { declaredPathOf, prefixBeforeVersion } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { replaceMethod, type Method } from './methods.js'

// What goes wrong when a plugin that was written without versions is included under a segment.

const MIDDLEWARE_PLUGINS = ['@fastify/middie', '@fastify/express']

/**
 * Middleware for `/api/admin` is matched against the URL, and so would skip `/api/v2/admin`.
 * @param prefix the mount's, with the place of the version in it
 */
export function refusePathMiddleware (mount: FastifyInstance, prefix: Path): void {
  const head = toRouterUrl(prefixBeforeVersion(prefix))
  const checking = (use: Method): Method => function (...args) {
    const hasPath = args.length > 1 && MIDDLEWARE_PLUGINS.some((name) => this.hasPlugin(name))
    const isSkipped = (path: unknown) =>
      typeof path !== 'string' || `${this.prefix}${path}`.replace(/\/+$/, '').length > head.length
    if (hasPath && toList(args[0]).some(isSkipped)) {
      throw new FST_ALIAS_NOT_ATTACHED(`The middleware for ${show(args[0])} in "${this.prefix}"`,
        'it would not run for a URL with a version segment.',
        'Set "hideSegment: true" in the versioning.')
    }
    return use.apply(this, args)
  }

  // Both plugins decorate each new scope with `use` again.
  if (typeof Reflect.get(mount, 'use') === 'function') replaceMethod(mount, 'use', checking)
  replaceMethod(mount, 'decorate', (decorate) => function (name, value, ...rest) {
    const isUse = name === 'use' && typeof value === 'function'
    return decorate.call(this, name, isUse ? checking(value as Method) : value, ...rest)
  })
}

const OUR_OPTIONS = ['since', 'until', 'deprecated']

/** `app.get` looks just like a router's `get`, but takes only Fastify's own options. */
export function warnOfOurOptions (where: string, options: Dictionary): void {
  for (const name of OUR_OPTIONS.filter((name) => options[name] !== undefined)) {
    FSTWRN_ALIAS_OPTION_IGNORED(name, `${where} is a plain route. Declare it with aliasRoute()`)
  }
}

const warned = new WeakSet<Versioning>()

/** An included `/v1/users` is served as `/v2/v1/users`, which its author hardly wants. */
export function warnOfTwoSegments (routes: ServedRoute[]): void {
  const route = routes.findLast(({ versions }) => versions?.segment)
  if (route?.versions === undefined || warned.has(route.versions.versioning)) return
  const { alias, method, url, urlRules, versions: { versioning } } = route
  if (!alias.declaration.plain || alias.declaredSegment !== undefined) return

  const declared = toUrl(declaredPathOf(alias))
  const [, first = ''] = declared.slice(toUrl(prefixBeforeVersion(alias.prefix)).length).split('/')
  if (versionOfSegment(versioning, first, urlRules.ignoresCase) === undefined) return
  warned.add(versioning)
  FSTWRN_ALIAS_TWO_SEGMENTS(`${method} ${declared}`, url)
}
