import type { DocsOptions } from '../../types/plugin.js'
import { FST_ALIAS_DOCS_UNAVAILABLE } from '../errors.js'
import type { Version } from '../declare/versioning.js'
import { unknownVersion } from '../serve/versions/selector.js'
import type { Registry } from '../register/registry.js'
import { assembleVersion, assembleWhole } from './assemble.js'
import type { AllOperations, Collector } from './collect.js'
import type { Document } from './openapi.js'
import { mergeVersionNames } from './version-order.js'
import { withWebhooksIn } from './webhooks.js'

type TransformObject = (input: { openapiObject: Document }) => Document

/** The app's OpenAPI documents. Each is built on first use, once. */
export class Documents {
  isReady = false
  readonly #registry: Registry
  readonly #collector: Collector
  readonly #transformObject: TransformObject | undefined
  readonly #built = new Map<string | undefined, Document>()
  #collected: AllOperations | undefined

  constructor (registry: Registry, collector: Collector, options: DocsOptions) {
    this.#registry = registry
    this.#collector = collector
    this.#transformObject = options.swagger?.transformObject as TransformObject | undefined
  }

  /** Oldest first. Versions of equal name, in any router, share a document. */
  get versionNames (): string[] {
    return mergeVersionNames(this.#registry.versionings)
  }

  /** The newest that is not deprecated. The pages open on it. */
  get currentVersion (): string | undefined {
    const live = this.#versions.filter(({ deprecation }) => deprecation === undefined)
    return this.versionNames.findLast((name) => live.some((version) => version.name === name))
  }

  /** The name of the version that has this name or alias. */
  findVersion (wanted: string): string | undefined {
    const versions = this.#versions
    const named = versions.find(({ name }) => name === wanted)
    return (named ?? versions.find(({ aliases }) => aliases.includes(wanted)))?.name
  }

  get (wanted?: string): Document {
    if (!this.isReady) {
      throw new FST_ALIAS_DOCS_UNAVAILABLE('apiDocument()',
        'the app is not ready.',
        'Call it after `await app.ready()`.')
    }
    const name = wanted === undefined ? undefined : this.findVersion(wanted)
    if (wanted !== undefined && name === undefined) {
      throw unknownVersion(String(wanted), this.versionNames.join(', '))
    }

    if (!this.#built.has(name)) {
      this.#collected ??= this.#collector.collect()
      const base = withWebhooksIn(this.#collected.base, this.#registry, name)
      const all = { ...this.#collected, base }
      const openapiObject = name === undefined ? assembleWhole(all) : assembleVersion(all, name)
      this.#built.set(name, this.#transformObject?.({ openapiObject }) ?? openapiObject)
    }
    return this.#built.get(name)!
  }

  get #versions (): Version[] {
    return [...this.#registry.versionings].flatMap(({ versions }) => versions)
  }
}
