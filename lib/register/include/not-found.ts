import type { FastifyInstance, FastifyPluginAsync } from 'fastify'
import { toRouterUrl } from '../../model/path.js'
import type { Dictionary } from '../../model/values.js'
import { HOOKS, type HookName } from '../../declare/options.js'
import type { Inherited } from '../../plan/placement.js'
import { VERSION_SLOT } from '../../plan/versions/segment.js'
import { trimmedPrefixOf } from '../mount.js'

/** What a scope is given that a not-found handler can meet. */
const SET_UP = [
  'addHook', 'decorate', 'decorateRequest', 'decorateReply', 'addContentTypeParser',
  'removeContentTypeParser', 'removeAllContentTypeParsers', 'setErrorHandler', 'setReplySerializer'
]

type Method = (this: FastifyInstance, ...args: unknown[]) => unknown

interface Call {
  scope: FastifyInstance
  name: string
  args: unknown[]
}

/**
 * Fastify finds a not-found handler by the prefix of its scope, which has no version segment. So
 * each one is set again under every segment, in a scope that is set up as its own was.
 */
export class NotFoundHandlers {
  readonly #inherited: Inherited
  readonly #calls: Call[] = []

  constructor (inherited: Inherited) {
    this.#inherited = inherited
  }

  watch (mount: FastifyInstance): void {
    const methods = mount as unknown as Dictionary<Method>
    const calls = this.#calls
    for (const name of [...SET_UP, 'setNotFoundHandler']) {
      const original = methods[name]!
      methods[name] = function (...args) {
        // A hook for the app's life cycle must run only once.
        const isForRequests = name !== 'addHook' || HOOKS.includes(args[0] as HookName)
        if (isForRequests) calls.push({ scope: this, name, args })
        return original.apply(this, args)
      }
    }
  }

  async repeatInVersions (outer: FastifyInstance): Promise<void> {
    const { prefix, versioning } = this.#inherited
    const segments = versioning!.versions.flatMap(({ name, aliases }) => [name, ...aliases])
    const head = toRouterUrl(prefix.slice(0, prefix.indexOf(VERSION_SLOT)))
    const ownHead = head.slice(trimmedPrefixOf(outer).length)

    for (const handler of this.#calls.filter(({ name }) => name === 'setNotFoundHandler')) {
      const tail = trimmedPrefixOf(handler.scope).slice(head.length)
      // A handler at the versioned level itself covers the segments under it.
      if (tail === '') continue
      const levels = this.#setUpOf(handler.scope)
      for (const segment of segments) {
        const versioned = { prefix: `${ownHead}/${segment}${tail}` }
        await outer.register(repeating([...levels, [handler]]), versioned)
      }
    }
  }

  /**
   * The calls that made `scope` what it is, by the scope that they were made on, outermost first.
   */
  #setUpOf (scope: FastifyInstance): Call[][] {
    const setUp = this.#calls.filter(({ name }) => SET_UP.includes(name))
    const levels: Call[][] = []
    for (let level = scope; 'addHook' in level; level = Object.getPrototypeOf(level)) {
      levels.unshift(setUp.filter((call) => call.scope === level))
    }
    return levels.filter((calls) => calls.length > 0)
  }
}

function repeating ([calls, ...inner]: Call[][]): FastifyPluginAsync {
  return async function notFoundInVersion (copy) {
    for (const { scope, name, args } of calls!) {
      // A decorator gets its `this` from the request, and anything else the plugin's own scope.
      const bind = (arg: unknown) => typeof arg === 'function' ? arg.bind(scope) : arg
      const method = Reflect.get(copy, name) as Method
      method.apply(copy, name.startsWith('decorate') ? args : args.map(bind))
    }
    if (inner.length > 0) await copy.register(repeating(inner))
  }
}
