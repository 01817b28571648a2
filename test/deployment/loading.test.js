import { execFile } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { promisify } from 'node:util'
import { runInNewContext } from 'node:vm'
import * as imported from 'fastify-alias-router'
import * as importedChecks from 'fastify-alias-router/testing'
import t from 'tap'
import { createApp, echo, json } from '../support/app.js'
import { post } from '../support/history.js'

const require = createRequire(import.meta.url)
const versioning = { versions: ['v1', 'v2'] }

/** Runs a CommonJS function body in a fresh process, and resolves with what it returns. */
async function resultOf (body, ...flags) {
  const program = `
    async function main () { ${body} }
    main().then((result) => console.log(JSON.stringify(result)))`
  const env = { _TAPJS_PROCESSINFO_COVERAGE_: '0' }
  const args = [...flags, '--input-type=commonjs', '--eval', program]
  return JSON.parse((await promisify(execFile)(process.execPath, args, { env })).stdout)
}

t.test('import and require give the same plugin and names', async (t) => {
  const required = require('fastify-alias-router')
  t.equal(required, imported.default)
  // fastify-plugin adds this one.
  const { fastifyAliasRouter, ...named } = required
  t.strictSame(Object.keys(imported), Object.keys(named).sort())
  for (const name of Object.keys(imported)) t.equal(required[name], imported[name], name)
  t.strictSame({ ...importedChecks }, { ...require('fastify-alias-router/testing') })
})

t.test('an annotation and a router made by require work with a plugin from import', async (t) => {
  const { createRouter, renamed } = require('fastify-alias-router')
  const title = renamed({ type: 'string' }, { in: 'v2', from: 'name' })
  const body = { type: 'object', properties: { title } }
  const inner = createRouter().post('/a', { schema: { body } }, echo)

  const app = await createApp(t)
  await app.register(imported.createRouter().include(inner), { versioning })
  t.strictSame((await json(app, post('/v1/a', { name: 'x' }))).body, { title: 'x' })
  t.equal((await require('fastify-alias-router/testing').checkGuards(app)).checked, 2)
})

t.test('both entries and the docs load where require() takes no ES module', async (t) => {
  const result = await resultOf(
    `
    const app = require('fastify')()
    await app.register(require('fastify-alias-router'), { docs: true })
    await app.aliasRoute(['/a', '/b'], 'GET', async () => 1).ready()
    const { checkGuards } = require('fastify-alias-router/testing')
    return [Object.keys(app.apiDocument().paths), typeof checkGuards]
  `,
    '--no-experimental-require-module'
  )
  t.strictSame(result, [['/a', '/b'], 'function'])
})

t.test('an app loads swagger only with docs, and none of the checks', async (t) => {
  const loadedWith = (options) =>
    resultOf(`
    await require('fastify')().register(require('fastify-alias-router'), ${options}).ready()
    const files = Object.keys(require.cache).join()
    const names = [/@fastify.swagger/, /node_modules.yaml/, /testing\\.cjs/]
    return names.map((name) => name.test(files))
  `)
  t.strictSame(await loadedWith('{}'), [false, false, false])
  t.strictSame(await loadedWith('{ docs: true }'), [true, true, false])
})

t.test('with source maps, a stack trace points at the line in lib', async (t) => {
  const stack = await resultOf(
    `
    try {
      require('fastify-alias-router').createRouter({ prefix: 7 })
    } catch (error) {
      return error.stack
    }
  `,
    '--enable-source-maps'
  )
  const [, file, line] = /\(.*(lib.declare.group\.ts):(\d+):/.exec(stack)
  t.match(readFileSync(file, 'utf8').split('\n')[line - 1], 'new FST_ALIAS_INVALID_PATH')
})

t.test("schemas and dates from another context, such as jest's, are understood", async (t) => {
  const { body, sunset } = runInNewContext(
    `({
    body: { type: 'object', properties: { title: renamed({}, { in: 'v2', from: 'name' }) } },
    sunset: new Date('2027-06-30')
  })`,
    { renamed: imported.renamed }
  )
  const options = { schema: { body }, deprecated: { sunset } }
  const app = await createApp(t)
  await app.register(imported.createRouter().post('/a', options, echo), { versioning })

  const response = await app.inject(post('/v1/a', { name: 'x' }))
  t.strictSame(response.json().body, { title: 'x' })
  t.equal(response.headers.sunset, 'Wed, 30 Jun 2027 00:00:00 GMT')
})

t.test('the CommonJS declarations export every public type', async (t) => {
  const files = readFileSync('lib/index.ts', 'utf8').match(
    /(?<=export type \* from '\.\.\/types\/)\w+/g
  )
  const declared = readdirSync('types')
    .filter((file) => files.includes(file.replace(/\.ts$/, '')))
    .map((file) => readFileSync(`types/${file}`, 'utf8'))
    .flatMap((text) => text.match(/(?<=^export (?:interface|type) )\w+/gm))
  const [, exported] = /export type \{([^}]*)\}/.exec(
    readFileSync('lib/entries/index.d.cts', 'utf8')
  )
  t.strictSame(exported.match(/\w+/g).sort(), declared.sort())
})
