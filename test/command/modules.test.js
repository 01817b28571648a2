import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import t from 'tap'
import { temporaryFolder } from '../integration/support/system.js'
import { command, lines, loadingWith, workspace } from '../support/command.js'

const ROUTE = "await app.register(aliasRouter); app.aliasRoute('/a', 'GET', async () => ({}))"
const BUILD = `const app = Fastify(); ${ROUTE}`
const TABLE = lines('METHOD  URL  VERSIONS  DEPRECATED  SUNSET', 'GET     /a')
const LISTED = { code: 0, stdout: TABLE, stderr: '' }

t.test('the default export is an app, a function that returns one, or a plugin', async (t) => {
  const { module } = workspace(t)
  const sources = {
    app: `${BUILD}; export default app`,
    'ready app': `${BUILD}; await app.ready(); export default app`,
    factory: `export default async () => { ${BUILD}; return app }`,
    'factory that is not async': `${BUILD}; export default () => app`,
    'factory with options': `export default async ({ prefix }) => { ${BUILD}; return app }`,
    plugin: `export default async (app, options) => { ${ROUTE} }`,
    'plugin with one parameter': `export default async (app) => { ${ROUTE} }`,
    'plugin that first only hands the app on': `export default async (app) => {
      if (app.register) { ${ROUTE} }
    }`,
    'wrapped plugin': `import fp from 'fastify-plugin'
      export default fp(async (app) => { ${ROUTE} })`
  }
  for (const [name, source] of Object.entries(sources)) {
    t.strictSame(await command(['routes', module(source)]), LISTED, name)
  }
})

t.test("a plugin's `options` go to Fastify, in each module format", async (t) => {
  const { module, write } = workspace(t)
  const plugin = `async (app, options) => {
    if (app.initialConfig.bodyLimit !== 7) throw new Error('no options')
    ${ROUTE}
  }`
  const options = '{ bodyLimit: 7 }'
  const start = "const aliasRouter = require('fastify-alias-router')"
  const files = [
    module(`import fp from 'fastify-plugin'
      export default fp(${plugin}); export const options = ${options}`),
    write('plain.cjs', `${start}; module.exports = ${plugin}
      module.exports.options = ${options}`),
    write('compiled.cjs', `${start}; exports.default = ${plugin}; exports.options = ${options}`)
  ]
  for (const file of files) t.strictSame(await command(['routes', file]), LISTED, file)
})

t.test('an app does not listen even if its module asks, and it is closed', async (t) => {
  const { module } = workspace(t)
  const ways = [
    'await app.listen({ port: 0 })',
    'await new Promise((resolve) => app.listen({ port: 0 }, resolve))'
  ]
  for (const listen of ways) {
    const file = module(`${BUILD}
      export const events = []
      app.addHook('onClose', async () => { events.push('closed') })
      ${listen}
      events.push(app.server.listening ? 'listening' : 'ready')
      export default app`)
    t.strictSame(await command(['routes', file]), LISTED)
    t.strictSame((await import(file)).events, ['ready', 'closed'])
  }
})

t.test('an app whose factory throws halfway is closed too', async (t) => {
  const file = workspace(t).module(`
    export const events = []
    export default async () => {
      Fastify().addHook('onClose', async () => { events.push('closed') })
      throw 'no database'
    }`)
  t.strictSame(await command(['routes', file]), { code: 2, stdout: '', stderr: 'no database\n' })
  t.strictSame((await import(file)).events, ['closed'])
})

t.test('a failure to close is told, and leaves the result alone', async (t) => {
  const file = workspace(t).module(`${BUILD}
    app.addHook('onClose', async () => { throw 'the pool is stuck' })
    export default app`)
  const stderr = 'The app did not close: the pool is stuck\n'
  t.strictSame(await command(['routes', file]), { ...LISTED, stderr })
})

t.test('an app that does not start exits with 2, and prints only its error', async (t) => {
  const { app, module, folder } = workspace(t)
  const coded = (message, cause) =>
    `Object.assign(new Error('${message}', { cause: ${cause} }), { code: 'E_DB' })`
  const failures = [
    [app("app.aliasRoute('/a', 'GOT', ok)"), /^FST_ALIAS_INVALID_METHOD: [^\n]+\n$/],
    [
      module('export default (options) => options.database.url'),
      /^TypeError: [^\n]+'url'\)\n {2}in \S+app\d+\.mjs\S*:6:\d+\n$/
    ],
    [module('export default (app) => { throw null }'), /^null\n$/],
    [module("throw Object.assign(new Error('bare'), { stack: '' })"), /^Error: bare\n$/],
    [module(`throw ${coded('down', "'refused'")}`), /^E_DB: down\nCaused by refused\n$/],
    [module(`throw ${coded('down: no', "new Error('no')")}`), /^E_DB: down: no\n$/],
    [module(`throw ${coded('\\x1b[2J', undefined)}`), /^E_DB: \\u001b\[2J\n$/],
    [join(folder, 'missing.js'), /^There is no file \S+missing\.js\.\n$/],
    [folder, /^There is no file /],
    [module('export const app = 1'), /^The default export of \S+ is undefined\. Export a Fastify/],
    [module("export default { key: 'secret' }"), /is an object that is no app\. Export/],
    [module('export default async () => {}'), /^The function of \S+ returns undefined\. Export/],
    [module('export default async (options) => 1'), /^The function of \S+ returns 1\. Export/],
    [module('export default Fastify()'), /has not registered fastify-alias-router/]
  ]
  for (const [file, expected] of failures) {
    const { code, stdout, stderr } = await command(['routes', file])
    t.strictSame([code, stdout], [2, ''])
    t.match(stderr, expected)
  }
})

t.test('TypeScript that nothing can load gets advice', async (t) => {
  // No tsx can be found from there. Tap may have a TypeScript loader of its own in this process, so
  // Node's refusal is played here, and the integration test meets the real one.
  const file = join(await temporaryFolder(t), 'app.mts')
  await writeFile(file, 'enum Role { admin }')
  const refusal = Object.assign(new TypeError('Unknown'), { code: 'ERR_UNKNOWN_FILE_EXTENSION' })
  const launch = loadingWith(() => Promise.reject(refusal))
  const { code, stderr } = await command(['routes', file], { launch })
  t.equal(code, 2)
  t.match(stderr, /\nTo load TypeScript, run `npm install --save-dev tsx`/)
})
