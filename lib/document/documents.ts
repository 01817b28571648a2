import type { DocsOptions } from '../../types/plugin.js'
import { errorCodes } from '../errors.js'
import type { Registry } from '../serve/registry.js'
import { unknownVersion } from '../versions/selector.js'
import type { Version } from '../versions/versioning.js'
import { assembleVersion, assembleWhole } from './assemble.js'
import type { Catalogue } from './catalogue.js'
import type { Document } from './operations.js'

type TransformObject = (input: { openapiObject: Document }) => Document

/** The app's OpenAPI documents. Each is built on first use, once. */
export class Documents {
  isReady = false
  readonly #registry: Registry
  readonly #collect: () => Catalogue
  readonly #transformObject: TransformObject | undefined
  readonly #built = new Map<string | undefined, Document>()
  #catalogue: Catalogue | undefined

  constructor (registry: Registry, collect: () => Catalogue, options: DocsOptions) {
    this.#registry = registry
    this.#collect = collect
    this.#transformObject = options.swagger?.transformObject as TransformObject | undefined
  }

  /** Versions of equal name, in any router, share a document. */
  get versionNames (): string[] {
    return [...new Set(this.#versions.map(({ name }) => name))]
  }

  /** The name of the version that has this name or alias. */
  findVersion (wanted: string): string | undefined {
    const versions = this.#versions
    return (versions.find(({ name }) => name === wanted) ?? versions.find(({ aliases }) => aliases.includes(wanted)))?.name
  }

  get (wanted?: string): Document {
    if (!this.isReady) throw new errorCodes.FST_ALIAS_DOCS_UNAVAILABLE('apiDocument()', 'the app is not ready. Call it after `await app.ready()`.')
    const name = wanted === undefined ? undefined : this.findVersion(wanted)
    if (wanted !== undefined && name === undefined) throw unknownVersion(String(wanted), this.versionNames.join(', '))

    if (!this.#built.has(name)) {
      this.#catalogue ??= this.#collect()
      const openapiObject = name === undefined ? assembleWhole(this.#catalogue) : assembleVersion(this.#catalogue, name)
      this.#built.set(name, this.#transformObject?.({ openapiObject }) ?? openapiObject)
    }
    return this.#built.get(name)!
  }

  get #versions (): Version[] {
    return [...this.#registry.versionings].flatMap(({ versions }) => versions)
  }
}
