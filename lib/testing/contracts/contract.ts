import { fixedBasePathOf } from '../../model/base-path.js'
import { toTimestamp } from '../../model/dates.js'
import { toTemplate } from '../../model/path.js'
import type { Dictionary } from '../../model/values.js'
import { isVersioned, versionShownBy, type Versioned } from '../../plan/planned-route.js'
import { isOutsidePrefix } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../../serve/served-route.js'
import type { Registry } from '../../register/registry.js'
import { documentsByRegistry } from '../../document/documents.js'
import type { Document } from '../../document/openapi.js'
import { rootPathOf } from '../../document/servers.js'
import { defaultVersionOf, templateIn, UNVERSIONED } from './served.js'
import { sharedTermsOf, type SharedTerms } from './terms.js'

/** The root key under which a frozen document says what OpenAPI cannot. */
export const CONTRACT_KEY = 'x-fastify-alias-router'

export const CONTRACT_FORMAT = 1

/** A URL that serves the version to a request which names none. */
export interface DefaultUrl {
  method: string
  url: string
  /** The URL at which a client can name the version, unless that is an absolute alias. */
  named?: string
  sunset?: string
}

/** What an example of a converted value came to, when the file was written. */
export interface FrozenExample {
  operation: string
  field: string
  /** The example in the code, and what the version's clients get for it. */
  example: unknown
  sent: unknown
  /** In a request: what the handler gets for `sent`. */
  received?: unknown
}

export interface ContractFacts {
  format: number
  version: string
  /** What the document's server takes from the front of the app's paths. */
  root: string
  /** The latest of its routes' sunsets, if they all have one. */
  sunset?: string
  defaults: DefaultUrl[]

  // The keys below are optional: the first release with this format did not write them.
  /** What the document does not show of each operation. */
  terms?: SharedTerms[]
  /** The absolute aliases that a path version's document leaves out. */
  absolute?: Document
  /** By operation: the made-up values that did not convert even when the file was written. */
  failing?: Dictionary<string[]>
  examples?: FrozenExample[]
}

export type Contract = Document & { [CONTRACT_KEY]: ContractFacts }

/** The part of a contract that holds its operations. */
export type Documented = Document & { [CONTRACT_KEY]: Pick<ContractFacts, 'root' | 'absolute'> }

/** @param version a version's name, or `UNVERSIONED` */
export function documentedOf (registry: Registry, version: string): Documented {
  const documents = documentsByRegistry.get(registry)!
  const document = version === UNVERSIONED ? documents.getUnversioned() : documents.get(version)
  const absolute = documents.getAbsolute(version)
  return {
    ...document,
    [CONTRACT_KEY]: {
      root: rootPathOf(document.servers, fixedBasePathOf(registry.options)),
      absolute: Object.keys({ ...absolute.paths }).length > 0 ? absolute : undefined
    }
  }
}

/** @param version a version's name, or `UNVERSIONED` */
export function contractOf (registry: Registry, version: string): Contract {
  const documented = documentedOf(registry, version)
  const shown = registry.routes.filter(({ schema, form }) => !schema.hide && form !== 'slash')

  const sunsets = shown.flatMap((route) => {
    const served = versionShownBy(route, version)
    return served === undefined ? [] : route.notices.get(served)?.deprecation.sunset ?? Infinity
  })
  const facts: ContractFacts = {
    format: CONTRACT_FORMAT,
    version,
    ...documented[CONTRACT_KEY],
    sunset: toTimestamp(sunsets.reduce((a, b) => Math.max(a, b), -Infinity)),
    defaults: shown.filter(isVersioned)
      .flatMap((route) => toDefaultUrl(route, version) ?? [])
      .sort((a, b) => `${a.url} ${a.method}` < `${b.url} ${b.method}` ? -1 : 1),
    terms: sharedTermsOf(registry, version)
  }
  return { ...documented, [CONTRACT_KEY]: facts }
}

/** Undefined unless the route serves that version to a request that names none. */
function toDefaultUrl (route: Versioned<ServedRoute>, name: string): DefaultUrl | undefined {
  const { alias, method, path } = route
  const version = defaultVersionOf(route)
  if (version?.name !== name) return undefined
  const notice = route.defaultNotice ?? route.notices.get(version)
  return {
    method,
    url: toTemplate(path),
    named: isOutsidePrefix(alias) ? undefined : templateIn(route, name),
    sunset: toTimestamp(notice?.deprecation.sunset)
  }
}
