import type { FastifyInstance } from 'fastify'
import type { Documents } from '../documents.js'
import { hidden } from '../openapi.js'
import style from './browser/redoc.css?raw'
import script from './browser/redoc.js?raw'
import { readRedocBundle } from './redoc-bundle.js'
import { endsInSlash } from './swagger-ui.js'

// The one thing that the bundle would fetch from outside.
const REMOTE_LOGO = 'https://cdn.redoc.ly/redoc/logo-mini.svg'
const BLANK_IMAGE = 'data:image/svg+xml,%3Csvg xmlns=%22http://www.w3.org/2000/svg%22/%3E'

export async function addRedoc (
  pages: FastifyInstance,
  documents: Documents,
  baseDir: string | undefined
): Promise<void> {
  const source = await readRedocBundle(baseDir)
  const bundle = Buffer.from(`{\n${script}}\n${source.replace(REMOTE_LOGO, BLANK_IMAGE)}`)

  pages.get('/redoc/redoc.js', hidden(), (_request, reply) => {
    reply.type('text/javascript; charset=utf-8').send(bundle)
  })

  pages.get<{ Querystring: { version?: string } }>('/redoc', hidden(), (request, reply) => {
    const { version = documents.currentVersion } = request.query
    const name = version && documents.findVersion(version)
    if (version && name === undefined) return reply.callNotFound()

    // The page holds only declared version names, whose characters are safe in HTML.
    const docs = endsInSlash(request) ? '..' : '.'
    const toLink = (other: string) => {
      const mark = other === (name ?? '') ? ' aria-current="page" style="font-weight: bold"' : ''
      const status = documents.deprecatedNames.includes(other) ? ' (deprecated)' : ''
      return `<a href="?version=${other}"${mark}>${other || 'All versions'}</a>${status}`
    }
    const links = ['', ...documents.versionNames.toReversed()].map(toLink)
    // Search runs in a worker made from a blob, which a policy such as helmet's forbids.
    const search = reply.hasHeader('content-security-policy') ? ' disable-search' : ''
    reply.type('text/html; charset=utf-8').send(`<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>API reference</title>
<link rel="icon" href="${docs}/static/favicon-32x32.png">
<style>
${style}</style>
<body style="margin: 0; font-family: sans-serif">
${links.length > 1 ? `<nav style="padding: 8px 20px">${links.join(' · ')}</nav>` : ''}
<redoc spec-url="${docs}/${name ? `versions/${name}/` : ''}json"${search}></redoc>
<script src="${docs}/redoc/redoc.js"></script>
</body>
</html>
`)
  })
}
