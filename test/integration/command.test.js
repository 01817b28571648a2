import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import t from 'tap'
import { install, LONG, project, run } from './support/install.js'

t.setTimeout(900_000)

// The transport writes to stdout from a thread of its own.
const app = (field) => `
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import aliasRouter, { createRouter, renamed } from 'fastify-alias-router'

const app = Fastify({ logger: { transport: { target: 'pino/file' } } })
app.log.info('starting')
await app.register(aliasRouter, { docs: true })
const schema = { response: { 200: Type.Object({ fullName: ${field} }) } }
app.register(createRouter().get('/users', { schema }, async () => ({})), {
  versioning: { versions: ['v1', 'v2'] }
})
export default app
`
const files = {
  'app.mjs': app("renamed(Type.String(), { in: 'v2', from: 'name' })"),
  'broken.mjs': app('Type.String()'),
  'typed.mts': "enum Role { admin }\nexport { default } from './app.mjs'",
  'plugin.cts': `
    import aliasRouter from 'fastify-alias-router'
    export default async (app: any) => {
      await app.register(aliasRouter)
      app.aliasRoute('/a', 'GET', async () => ({}))
    }`,
  'stuck.mjs': 'await new Promise(() => {})'
}

t.test('the installed command works on the plugin that the app imports', LONG, async (t) => {
  const folder = await project(t, { files })
  const command = (...args) => run(folder, 'npx', '--no', 'fastify-alias-router', ...args)
  const failure = (...args) => command(...args).then(() => ({ code: 0 }), (error) => error)
  const urlsOf = async (module) =>
    JSON.parse(await command('routes', module, '--json')).map(({ url }) => url)

  const { paths } = JSON.parse(await command('openapi', 'app.mjs', '--api-version', 'v1'))
  const { schema } = paths['/v1/users'].get.responses[200].content['application/json']
  t.strictSame(Object.keys(schema.properties), ['name'])

  await command('freeze', 'app.mjs')
  t.strictSame(await readdir(join(folder, 'contracts')), ['v1.json', 'v2.json'])
  t.match(await command('check', 'app.mjs'), /^Contracts: nothing breaks in v1, v2\./)
  t.equal((await failure('check', 'broken.mjs')).code, 1)
  t.equal((await failure('check')).code, 2)
  t.equal((await failure('check', 'stuck.mjs')).code, 2)

  const withoutTsx = await failure('routes', 'typed.mts')
  t.equal(withoutTsx.code, 2)
  t.match(withoutTsx.stderr, 'npm install --save-dev tsx')
  await install(folder, 'tsx@4')
  t.strictSame(await urlsOf('typed.mts'), ['/v1/users', '/v2/users'])
  t.strictSame(await urlsOf('plugin.cts'), ['/a'])
})
