import type { IncomingMessage } from 'node:http'
import { isDeepStrictEqual } from 'node:util'
import type { FastifyInstance } from 'fastify'
import { cached, type Dictionary } from '../../model/values.js'
import type { Versioning } from '../../declare/versioning.js'
import type { Versioned } from '../../plan/planned-route.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { kSelections, type RawRequest, type Selection } from '../../serve/versions/selection.js'
import { selectorOf, type VersionSelector } from '../../serve/versions/selector.js'
import { findRouteFor } from '../environment.js'

type Done = (error: null, value: RawRequest) => void
type Pinned = NonNullable<Versioning['pinned']>

interface LookUp {
  pinned: Pinned
  selector: VersionSelector
}

/**
 * Calls `pinned` before a request is routed, as an asynchronous constraint. It must be called only
 * for a URL that has versions, and the router has not looked at the URL yet. So this runs the
 * router once on trial, which leaves a pending selection on a request that needs the look-up.
 */
export class PinnedLookUps {
  readonly #scope: FastifyInstance
  readonly #lookUps = new Map<Versioning | undefined, LookUp>()
  /** Each different set of custom constraints on the pinned routes. Each takes a trial run. */
  readonly #constraints: (Dictionary | undefined)[] = []

  constructor (scope: FastifyInstance) {
    this.#scope = scope
  }

  add (route: Versioned<ServedRoute>, pinned: Pinned): void {
    this.#lookUps.set(route.versions.versioning, { pinned, selector: selectorOf(route) })
    const { host, version, ...others } = route.alias.settings.constraints
    const custom = Object.keys(others).length > 0 ? others : undefined
    const isKnown = this.#constraints.some((other) => isDeepStrictEqual(other, custom))
    if (!isKnown) this.#constraints.push(custom)
  }

  /**
   * Runs for every request of the app. A failure is kept in the request's selection, for its route
   * to raise: an error passed to `done` would skip the app's error handler.
   */
  derive (raw: RawRequest, done: Done): void {
    const lookUp = this.#findPending(raw)
    if (lookUp === undefined) return done(null, raw)
    if (this.#lookUps.size > 1) {
      this.#pinAll(raw).then(() => resumeRouting(raw, done))
      return
    }

    // The usual app has one pinned versioning, and is spared a second trial run.
    const { pinned, selector } = lookUp
    ask(pinned, raw).then((name) => {
      selector.pin(raw, name)
      resumeRouting(raw, done)
    }, (error) => {
      selector.failToPin(raw, error)
      resumeRouting(raw, done)
    })
  }

  /**
   * If the pinned version lacks the route, the request may fall through to a router with another
   * versioning, which needs its own look-up. Routers with the same function share its answer.
   */
  async #pinAll (raw: RawRequest): Promise<void> {
    const answers = new Map<Pinned, Promise<unknown>>()
    for (let lookUp; (lookUp = this.#findPending(raw));) {
      const { pinned, selector } = lookUp
      await cached(answers, pinned, () => ask(pinned, raw)).then(
        (name) => selector.pin(raw, name),
        (error) => selector.failToPin(raw, error))
    }
  }

  #findPending (raw: RawRequest): LookUp | undefined {
    for (const custom of this.#constraints) findRouteFor(this.#scope, raw, raw.url!, raw, custom)
    return this.#lookUps.get(raw[kSelections]?.find(isPending)?.versioning)
  }
}

function isPending (selection: Selection): boolean {
  return selection.isPending === true
}

function ask (pinned: Pinned, raw: IncomingMessage): Promise<unknown> {
  try {
    return Promise.resolve(pinned(raw as never))
  } catch (error) {
    return Promise.reject(error)
  }
}

// If the client left during the look-up, its "close" event has passed, and Fastify would wait for
// that event and for the body for ever. So such a request is dropped.
function resumeRouting (raw: RawRequest, done: Done): void {
  if (!raw.aborted) done(null, raw)
}
