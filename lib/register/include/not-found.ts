import type { FastifyInstance, FastifyPluginAsync } from 'fastify'
import { toRouterUrl, type Path } from '../../model/path.js'
import { HOOKS, type HookName } from '../../declare/options.js'
import { segmentsOf, type Versioning } from '../../declare/versioning.js'
import { prefixBeforeVersion } from '../../plan/versions/segment.js'
import { scopesAround } from '../environment.js'
import { trimmedPrefixOf } from '../mount.js'
import { replaceMethod } from './methods.js'

/** The methods that set up what a not-found handler can meet in its scope. */
const SET_UP = [
  'addHook', 'decorate', 'decorateRequest', 'decorateReply', 'addContentTypeParser',
  'removeContentTypeParser', 'removeAllContentTypeParsers', 'setErrorHandler', 'setReplySerializer'
]

interface Call {
  scope: FastifyInstance
  name: string
  args: unknown[]
}

/**
 * Fastify finds a not-found handler by the prefix of its scope, such as `/api/tasks`, which misses
 * `/api/v2/tasks/x`. So this records how an included plugin sets up its scopes. Afterwards it
 * replays those calls, and the handler, in new scopes under each version's segment.
 */
export class NotFoundHandlers {
  readonly #prefix: Path
  readonly #versioning: Versioning
  readonly #calls: Call[] = []

  constructor (prefix: Path, versioning: Versioning) {
    this.#prefix = prefix
    this.#versioning = versioning
  }

  /** Records the calls on `mount` and on every scope inside it. */
  watch (mount: FastifyInstance): void {
    const calls = this.#calls
    for (const name of [...SET_UP, 'setNotFoundHandler']) {
      replaceMethod(mount, name, (original) => function (...args) {
        // A hook such as `onClose` must run only once, so it is not replayed.
        const isForRequests = name !== 'addHook' || HOOKS.includes(args[0] as HookName)
        if (isForRequests) calls.push({ scope: this, name, args })
        return original.apply(this, args)
      })
    }
  }

  repeatInVersions (outer: FastifyInstance): void {
    const segments = segmentsOf(this.#versioning)
    const head = toRouterUrl(prefixBeforeVersion(this.#prefix))
    const ownHead = head.slice(trimmedPrefixOf(outer).length)

    for (const handler of this.#calls.filter(({ name }) => name === 'setNotFoundHandler')) {
      const tail = trimmedPrefixOf(handler.scope).slice(head.length)
      // A handler at the versioned level itself covers the segments under it.
      if (tail === '') continue
      const levels = this.#setUpOf(handler.scope)
      for (const segment of segments) {
        const versioned = { prefix: `${ownHead}/${segment}${tail}` }
        outer.register(replaying([...levels, [handler]]), versioned)
      }
    }
  }

  /** The calls on `scope` and on each scope around it: a list for each, outermost first. */
  #setUpOf (scope: FastifyInstance): Call[][] {
    const setUp = this.#calls.filter(({ name }) => SET_UP.includes(name))
    return scopesAround(scope).reverse()
      .map((level) => setUp.filter((call) => call.scope === level))
      .filter((calls) => calls.length > 0)
  }
}

/** A plugin that replays each list of calls, in a scope inside that of the list before. */
function replaying ([calls = [], ...inner]: Call[][]): FastifyPluginAsync {
  return async function notFoundInVersion (copy) {
    for (const { scope, name, args } of calls) {
      // Hooks and handlers keep the plugin's real scope as their `this`. A decorator must not be
      // bound, since its `this` is the request or reply.
      const bind = (arg: unknown) => typeof arg === 'function' ? arg.bind(scope) : arg
      const replayed = name.startsWith('decorate') ? args : args.map(bind)
      Reflect.apply(Reflect.get(copy, name), copy, replayed)
    }
    if (inner.length > 0) await copy.register(replaying(inner))
  }
}
