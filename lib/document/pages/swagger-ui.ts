import type { FastifyInstance, FastifyRequest } from 'fastify'
import swaggerUi, { type FastifySwaggerUiOptions } from '@fastify/swagger-ui'
import { trimmedPrefixOf } from '../../register/mount.js'
import type { Documents } from '../documents.js'
import style from './browser/swagger-ui.css?raw'
import script from './browser/swagger-ui.js?raw'

/** Resolves with false if this process cannot load Swagger UI. */
export async function addSwaggerUi (
  scope: FastifyInstance,
  options: FastifySwaggerUiOptions & { routePrefix: string },
  documents: Documents,
  hasDynamicBasePath: boolean
): Promise<boolean> {
  const { routePrefix, indexPrefix, theme = {} } = options
  const page = `${trimmedPrefixOf(scope)}${routePrefix}/`.replace('//', '/')

  // Swagger UI's config is fixed now, before any router has brought its versions. A theme script's
  // `content` is read later, so the versions go into a script.
  const selector = {
    filename: 'versions.js',
    get content () {
      const { versionNames: versions, deprecatedNames: deprecated, currentVersion } = documents
      const pagePath = hasDynamicBasePath && encodeURI(page)
      const settings = { versions, deprecated, current: currentVersion, pagePath }
      return `{\nconst settings = ${JSON.stringify(settings)}\n${script}}\n`
    }
  }

  // At a URL without a trailing slash, the page links to its files from the root. That is wrong
  // behind a proxy's sub-path, so the links are made relative.
  if (indexPrefix === undefined) {
    const folder = routePrefix.slice(routePrefix.lastIndexOf('/') + 1)
    scope.addHook('onSend', (request, _reply, payload, done) => {
      if (typeof payload !== 'string' || !payload.includes('id="swagger-ui"')) return done()
      const relative = endsInSlash(request) ? '"./static/' : `"./${folder}/static/`
      done(null, payload.replaceAll(`"${routePrefix}/static/`, () => relative))
    })
  }

  const js = [selector, ...theme.js ?? []]
  const css = [{ filename: 'versions.css', content: style }, ...theme.css ?? []]
  let isLoaded = true
  scope.register(swaggerUi, { ...options, theme: { ...theme, js, css } })
  // An `after` callback that takes the error has handled it, unless it throws.
  await scope.after(async (error) => {
    if (error && !isRefusedModule(error)) throw error
    isLoaded = !error
  })
  return isLoaded
}

/**
 * @fastify/swagger-ui 6.1 requires an ES module, by way of @fastify/static. Jest refuses that, as
 * does Node under `--no-experimental-require-module`. Jest 29 reports it as a syntax error.
 */
function isRefusedModule (error: Error & { code?: string }): boolean {
  return error.code === 'ERR_REQUIRE_ESM' || error.name === 'SyntaxError'
}

export function endsInSlash ({ url }: FastifyRequest): boolean {
  return /^[^?]*\/(\?|$)/.test(url)
}
