import { cp, rename } from 'node:fs/promises'
import { join } from 'node:path'
import t from 'tap'
import { read } from '../support/manual.js'
import { startServer } from '../support/server.js'
import { openPage, switchVersion, tryItOut } from './support/browser.js'
import { EXPECTED, IMPORTS, JOB, printing } from './support/consumer.js'
import { LONG, project, run, writeFiles } from './support/install.js'
import { temporaryFolder } from './support/system.js'

t.setTimeout(900_000)

// The manual's build script, and the edits that it lists for CommonJS output.
const [, esmBuild] = /^## Bundlers$.*?^```js\n(.*?)^```/ms.exec(read('docs/deployment.md'))
const cjsBuild = esmBuild
  .replace("format: 'esm'", "format: 'cjs'")
  .replace('server.mjs', 'server.cjs')
  .replace(/banner: \{.*?\n {2}\}/s, '')
  .replace('define: {', "define: { 'import.meta.dirname': '__dirname',")

const FORMATS = {
  esm: {
    build: esmBuild,
    extension: 'mjs',
    // All that Fastify needs. There is no `__dirname` then.
    flags: ["--banner:js=const require = (await import('module')).createRequire(import.meta.url);"]
  },
  cjs: { build: cjsBuild, extension: 'cjs', flags: [] }
}

const SERVER = `
import { join } from 'node:path'
import { buildShop } from './app.js'

const baseDir = process.env.IS_BUNDLED ? join(import.meta.dirname, 'static') : undefined
buildShop({ baseDir }).then((app) => app.listen({ host: '127.0.0.1', port: 0 })).then(console.log)
`
const UI = '{ logo: null, baseDir: process.cwd() }'
const files = {
  'job.js': IMPORTS + JOB + printing(`main({ ui: ${UI} })`),
  'redoc.js': IMPORTS + JOB + printing(`
    main({ redoc: true, ui: ${UI} }).catch(({ code, message }) => ({ code, message }))`)
}
const folder = await project(t, { files, packages: ['esbuild', 'redoc'] })
await cp('examples/shop', join(folder, 'src'), { recursive: true })

for (const [format, { build, extension, flags }] of Object.entries(FORMATS)) {
  /** Bundles a program into a folder that has no `node_modules` around it. */
  async function bundle (t, program) {
    const alone = await temporaryFolder(t)
    const outfile = join(alone, `bundle.${extension}`)
    const options = ['--bundle', '--minify', '--platform=node', `--format=${format}`, ...flags]
    await run(folder, 'npx', 'esbuild', program, ...options, `--outfile=${outfile}`)
    return async (cwd = alone) => JSON.parse(await run(cwd, process.execPath, outfile))
  }

  t.test(`${format}: a minified bundle needs no file beside it`, LONG, async (t) => {
    const start = await bundle(t, 'job.js')
    t.strictSame(await start(), EXPECTED)
  })

  t.test(`${format}: ReDoc is found from the cwd, or says what to do`, LONG, async (t) => {
    const start = await bundle(t, 'redoc.js')
    t.strictSame(await start(folder), EXPECTED)
    t.match(await start(), { code: 'FST_ALIAS_DOCS_UNAVAILABLE', message: /docs\.ui\.baseDir/ })
  })

  t.test(`${format}: the shop, built as the manual says, serves a browser`, LONG, async (t) => {
    await writeFiles(folder, { 'build.mjs': build, 'src/server.ts': SERVER })
    await run(folder, process.execPath, 'build.mjs')
    const dist = join(await temporaryFolder(t), 'dist')
    await rename(join(folder, 'dist'), dist)
    const origin = await startServer(t, `server.${extension}`, {}, { cwd: dist })

    const { page, problems } = await openPage(t, new URL('/docs', origin))
    await switchVersion(page, 'v1')
    t.strictSame(await tryItOut(page, '/api/v1/find', { q: 'moss' }),
      [{ id: 1, name: 'Field guide to moss', price: 18.5 }])
    await switchVersion(page, 'v2')
    t.strictSame(await tryItOut(page, '/warehouse/stock/{id}', { id: '1' }), { available: 12 })
    await page.goto(new URL('/docs/redoc', origin).href)
    await page.getByRole('heading', { name: 'Shop (v2)' }).waitFor()
    t.strictSame(problems, [])
  })
}
