import type { DocsOptions } from '../../types/plugin.js'
import { FST_ALIAS_DOCS_UNAVAILABLE } from '../errors.js'
import { fixedBasePathOf } from '../model/base-path.js'
import { cached } from '../model/values.js'
import type { Registry } from '../register/registry.js'
import {
  assembleAbsolute, assembleUnversioned, assembleVersion, assembleWhole
} from './assemble/assemble.js'
import { withWebhooksIn } from './assemble/webhooks.js'
import type { AllOperations, Collector } from './collect/collect.js'
import type { Document } from './openapi.js'
import { findVersionName, mergeVersionNames, versionNameOf } from './version-order.js'

type TransformObject = (input: { openapiObject: Document }) => Document

/** How the checks reach the documents of an app. */
export const documentsByRegistry = new WeakMap<Registry, Documents>()

/** The app's OpenAPI documents. Each is built on first use, once. */
export class Documents {
  isReady = false
  readonly #registry: Registry
  readonly #collector: Collector
  readonly #transformObject: TransformObject | undefined
  readonly #built = new Map<string | undefined, Document>()
  #collected: AllOperations | undefined

  constructor (registry: Registry, collector: Collector, options: DocsOptions) {
    documentsByRegistry.set(registry, this)
    this.#registry = registry
    this.#collector = collector
    this.#transformObject = options.swagger?.transformObject as TransformObject | undefined
  }

  /** Oldest first. Versions of equal name, in any router, share a document. */
  get versionNames (): string[] {
    return mergeVersionNames(this.#registry.versionings)
  }

  /** The names of the versions that every router has deprecated. */
  get deprecatedNames (): string[] {
    const live = [...this.#registry.versionings]
      .flatMap(({ versions }) => versions)
      .filter(({ deprecation }) => deprecation === undefined)
    return this.versionNames.filter((name) => live.every((version) => version.name !== name))
  }

  /** The newest that is not deprecated. The pages open on it. */
  get currentVersion (): string | undefined {
    const { deprecatedNames } = this
    return this.versionNames.findLast((name) => !deprecatedNames.includes(name))
  }

  findVersion (wanted: string): string | undefined {
    return findVersionName(this.#registry.versionings, wanted)
  }

  get (wanted?: string): Document {
    if (!this.isReady) {
      throw new FST_ALIAS_DOCS_UNAVAILABLE('apiDocument()',
        'the app is not ready.',
        'Call it after `await app.ready()`.')
    }
    const { versionings } = this.#registry
    const name = wanted === undefined ? undefined : versionNameOf(versionings, wanted)

    return cached(this.#built, name, () => {
      const all = this.#operationsFor(name)
      if (name === undefined) return this.#finished(assembleWhole(all))
      return this.#finished(assembleVersion(all, name, fixedBasePathOf(this.#registry.options)))
    })
  }

  /** For a frozen contract: the routes outside any version. */
  getUnversioned (): Document {
    return this.#finished(assembleUnversioned(this.#operationsFor(undefined)))
  }

  /** For a frozen contract: the absolute aliases that a path version's document leaves out. */
  getAbsolute (name: string): Document {
    return assembleAbsolute(this.#operationsFor(name), name)
  }

  #operationsFor (name: string | undefined): AllOperations {
    this.#collected ??= this.#collector.collect()
    return { ...this.#collected, base: withWebhooksIn(this.#collected.base, this.#registry, name) }
  }

  #finished (openapiObject: Document): Document {
    return this.#transformObject?.({ openapiObject }) ?? openapiObject
  }
}
