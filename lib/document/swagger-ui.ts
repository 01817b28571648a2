import swaggerUi, { type FastifySwaggerUiOptions } from '@fastify/swagger-ui'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { Documents } from './documents.js'

export async function addSwaggerUi (
  scope: FastifyInstance,
  options: FastifySwaggerUiOptions & { routePrefix: string },
  documents: Documents
): Promise<void> {
  const { routePrefix, indexPrefix, theme = {} } = options
  // The UI's own config is fixed here, before any router has brought its versions; a script is read
  // on request.
  const selector = {
    filename: 'versions.js',
    get content () { return selectorScript(documents.versionNames) }
  }

  // Without a trailing slash the page links to its files from the root, which is wrong behind a
  // proxy's sub-path.
  if (indexPrefix === undefined) {
    const folder = routePrefix.split('/').at(-1)!
    scope.addHook('onSend', (request, _reply, payload, done) => {
      if (typeof payload !== 'string' || !payload.includes('id="swagger-ui"')) return done()
      const relative = endsInSlash(request) ? '"./static/' : `"./${folder}/static/`
      done(null, payload.replaceAll(`"${routePrefix}/static/`, () => relative))
    })
  }

  const js = [selector, ...theme.js ?? []]
  await scope.register(swaggerUi, { ...options, theme: { ...theme, js } })
}

export function endsInSlash ({ url }: FastifyRequest): boolean {
  return /^[^?]*\/(\?|$)/.test(url)
}

// Runs in the browser, from <docs>/static/theme/, before Swagger UI starts.
function selectorScript (versions: string[]): string {
  const newestFirst = versions.toReversed().map((name) => [name, `versions/${name}/json`])
  const choices = [['All versions', 'json'], ...newestFirst]
  return `{
  const docs = new URL('../..', document.currentScript.src)
  const urls = ${JSON.stringify(choices)}.map(([name, path]) => ({ name, url: new URL(path, docs).href }))
  window.SwaggerUIBundle = new Proxy(window.SwaggerUIBundle, {
    apply: (start, _, [{ url, ...config }]) =>
      start(urls.length > 1 ? { ...config, urls: urls.concat(config.urls ?? []) } : { ...config, url: urls[0].url })
  })
}
`
}
