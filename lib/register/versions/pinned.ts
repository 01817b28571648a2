import type { IncomingMessage } from 'node:http'
import { isDeepStrictEqual } from 'node:util'
import type { FastifyInstance } from 'fastify'
import { cached, type Dictionary } from '../../model/values.js'
import type { Versioning } from '../../declare/versioning.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { kSelections, type RawRequest, type Selection } from '../../serve/versions/selection.js'
import { selectorOf, type VersionSelector } from '../../serve/versions/selector.js'
import { findRouteFor } from '../environment.js'

type Done = (error: null, value: RawRequest) => void

/** Has the router wait for `pinned`, where a request needs that. */
export class PinnedLookUps {
  readonly #scope: FastifyInstance
  readonly #selectors = new Map<Versioning, VersionSelector>()
  /** Each different set of the pinned routes' other constraints. */
  readonly #constraints: (Dictionary | undefined)[] = []

  constructor (scope: FastifyInstance) {
    this.#scope = scope
  }

  add (route: ServedRoute): void {
    this.#selectors.set(route.versions!.versioning, selectorOf(route))
    const { host, version, ...others } = route.alias.settings.constraints
    const custom = Object.keys(others).length > 0 ? others : undefined
    const isKnown = this.#constraints.some((other) => isDeepStrictEqual(other, custom))
    if (!isKnown) this.#constraints.push(custom)
  }

  /** Runs for every request. Errors stay in the selection: `done` would skip the error handler. */
  derive (raw: RawRequest, done: Done): void {
    const pending = this.#findPending(raw)
    if (pending === undefined) return done(null, raw)
    if (this.#selectors.size > 1) {
      this.#pinAll(raw).then(() => route(raw, done))
      return
    }

    const selector = this.#selectors.get(pending)!
    ask(pending, raw).then((name) => {
      selector.pin(raw, name)
      route(raw, done)
    }, (error) => {
      selector.failToPin(raw, error)
      route(raw, done)
    })
  }

  /** A version that lacks the route may lead the request on to another pinned router. */
  async #pinAll (raw: RawRequest): Promise<void> {
    const answers = new Map<unknown, Promise<unknown>>()
    for (let pending; (pending = this.#findPending(raw));) {
      const selector = this.#selectors.get(pending)!
      await cached(answers, pending.pinned, () => ask(pending, raw)).then(
        (name) => selector.pin(raw, name),
        (error) => selector.failToPin(raw, error))
    }
  }

  /** A trial run of the router leaves a selection for each versioning that has this URL. */
  #findPending (raw: RawRequest): Versioning | undefined {
    for (const custom of this.#constraints) findRouteFor(this.#scope, raw, raw.url!, raw, custom)
    return raw[kSelections]?.find(isPending)?.versioning
  }
}

function isPending (selection: Selection): boolean {
  return selection.isPending === true
}

function ask ({ pinned }: Versioning, raw: IncomingMessage): Promise<unknown> {
  try {
    return Promise.resolve(pinned!(raw as never))
  } catch (error) {
    return Promise.reject(error)
  }
}

// Fastify would wait for ever for the body, and for the "close", of a client that has left.
function route (raw: RawRequest, done: Done): void {
  if (!raw.aborted) done(null, raw)
}
