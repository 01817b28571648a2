import { fixedBasePathOf } from '../../model/base-path.js'
import { toTemplate } from '../../model/path.js'
import type { Version } from '../../declare/versioning.js'
import { pathOfRouteUnder } from '../../plan/forms.js'
import { isVersioned, versionShownBy, type Versioned } from '../../plan/planned-route.js'
import { includes, newestIn } from '../../plan/versions/ranges.js'
import type { ServedRoute } from '../../serve/served-route.js'
import type { Registry } from '../../register/registry.js'
import type { Document } from '../../document/openapi.js'
import { rootPathOf } from '../../document/servers.js'

/** The root key under which a frozen document says what OpenAPI cannot. */
export const CONTRACT_KEY = 'x-fastify-alias-router'

export const CONTRACT_FORMAT = 1

/** Stands for the routes outside any version. No version can have this name. */
export const UNVERSIONED = '@unversioned'

/** A URL that serves the version to a request which names none. */
export interface DefaultUrl {
  method: string
  url: string
  /** The URL at which a client can name the version, unless that is an absolute alias. */
  named?: string
  sunset?: string
}

export interface ContractFacts {
  format: number
  version: string
  /** What the document's server takes from the front of the app's paths. */
  root: string
  /** The latest of its routes' sunsets, if they all have one. */
  sunset?: string
  defaults: DefaultUrl[]
}

export type Contract = Document & { [CONTRACT_KEY]: ContractFacts }

export function contractOf (registry: Registry, version: string): Contract {
  const document = registry.app.apiDocument(version)
  const shown = registry.routes.filter(({ schema, form }) => !schema.hide && form !== 'slash')

  const sunsets = shown.flatMap((route) => {
    const served = versionShownBy(route, version)
    return served === undefined ? [] : route.notices.get(served)?.deprecation.sunset ?? Infinity
  })
  const facts: ContractFacts = {
    format: CONTRACT_FORMAT,
    version,
    root: rootPathOf(document.servers, fixedBasePathOf(registry.options)),
    sunset: toTimestamp(sunsets.reduce((a, b) => Math.max(a, b), -Infinity)),
    defaults: shown.filter(isVersioned)
      .flatMap((route) => toDefaultUrl(route, version) ?? [])
      .sort((a, b) => `${a.url} ${a.method}` < `${b.url} ${b.method}` ? -1 : 1)
  }
  return { ...document, [CONTRACT_KEY]: facts }
}

/** The version in which a route serves a request that names none. */
export function defaultVersionOf ({ versions }: ServedRoute): Version | undefined {
  if (versions?.segment !== '') return undefined
  const version = versions.isNegotiated ? versions.versioning.default : newestIn(versions)
  return version && includes(versions, version.index) ? version : undefined
}

/** Undefined unless the route serves that version to a request that names none. */
function toDefaultUrl (route: Versioned<ServedRoute>, name: string): DefaultUrl | undefined {
  const { alias, method, path, versions } = route
  const version = defaultVersionOf(route)
  if (version?.name !== name) return undefined
  const named = pathOfRouteUnder(route, versions.versioning.path ? name : '')
  const notice = route.defaultNotice ?? route.notices.get(version)
  return {
    method,
    url: toTemplate(path),
    named: alias.entry.isAbsolute ? undefined : toTemplate(named),
    sunset: toTimestamp(notice?.deprecation.sunset)
  }
}

function toTimestamp (time = NaN): string | undefined {
  return Number.isFinite(time) ? new Date(time).toISOString() : undefined
}
