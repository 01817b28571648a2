import Module from 'node:module'
import t from 'tap'
import { parse } from 'yaml'
import { createApp, deny, json, statuses, valid, warningsOf } from '../support/app.js'
import { versionedApp } from '../support/versions.js'

/** Has the loader throw `error` for the files that @fastify/swagger-ui loads as it starts. */
function failToLoadUi (t, error) {
  const load = Module._load
  t.capture(Module, '_load', (name, parent, ...rest) => {
    if (/swagger-ui/.test(parent?.filename) && name === './lib/routes') throw error
    return load.call(Module, name, parent, ...rest)
  })
}

const REFUSALS = {
  Node: Object.assign(new Error('require() of ES Module'), { code: 'ERR_REQUIRE_ESM' }),
  'jest 29': new SyntaxError("Unexpected token 'export'")
}

for (const [loader, refusal] of Object.entries(REFUSALS)) {
  t.test(`where ${loader} refuses Swagger UI, the documents are still served`, async (t) => {
    failToLoadUi(t, refusal)
    let app
    const warnings = await warningsOf(async () => {
      app = await versionedApp(t)
    })
    t.strictSame(
      warnings.map(({ code }) => code),
      ['FSTWRN_ALIAS_OPTION_IGNORED']
    )

    const document = await valid(await json(app, '/docs/json'))
    t.strictSame(Object.keys(document.paths), ['/v1/a', '/v2/a', '/v3/a'])
    t.strictSame(parse((await app.inject('/docs/yaml')).body), document)
    t.strictSame(await statuses(app, ['/v1/a', '/docs/versions/v1/json']), [200, 200])
    t.match(await json(app, '/docs'), {
      code: 'FST_ALIAS_DOCS_UNAVAILABLE',
      message: /swagger-ui@5/
    })
  })
}

t.test('uiHooks guard the documents without Swagger UI too', async (t) => {
  failToLoadUi(t, REFUSALS.Node)
  const docs = { ui: { uiHooks: { onRequest: deny } } }
  let app
  await warningsOf(async () => {
    app = await createApp(t, { docs })
  })
  t.strictSame(await statuses(app, ['/docs', '/docs/json', '/docs/yaml']), [401, 401, 401])
})

t.test('any other failure of Swagger UI stops the start', async (t) => {
  failToLoadUi(t, new Error('damaged'))
  await t.rejects(createApp(t, { docs: true }), { message: 'damaged' })
})

t.test("ReDoc's script comes from baseDir, or else from its package", async (t) => {
  async function scriptWith (files) {
    const app = await createApp(t, { docs: { redoc: true, ui: { baseDir: t.testdir(files) } } })
    return (await app.inject('/docs/redoc/redoc.js')).body
  }
  t.match(await scriptWith({ 'redoc.standalone.js': '// the copy' }), /\n\/\/ the copy$/)
  t.match(await scriptWith({}), 'redoc.standalone.js.LICENSE.txt')
})
