import { execFile } from 'node:child_process'
import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import t from 'tap'
import { findProgram, temporaryFolder } from './support/system.js'

t.setTimeout(900_000)

// Nothing of this checkout or of the test runner may help the consumer.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_(registry|cache|userconfig))|_?TAP|NODE_OPTIONS)/.test(name)))
const run = async (cwd, command, ...args) => (await promisify(execFile)(command, args, { cwd, env })).stdout.trim()

const MAIN_JOB = `
async function main () {
  const app = Fastify()
  await app.register(aliasRouter, { docs: true })
  const User = Type.Object({ id: Type.Integer(), fullName: renamed(Type.String(), { in: 'v2', from: 'name' }), fax: removed(Type.String(), { in: 'v2' }) })
  const users = createRouter().get(
    ['/users/:id', '/customers/:customerId'],
    { schema: { params: Type.Object({ id: Type.Integer() }), response: { 200: User } } },
    async (request) => ({ id: request.params.id + 1, fullName: 'Demo' }))
  await app.register(users, { prefix: '/api', versioning: { versions: ['v1', 'v2'], default: 'v1' } })

  const bodies = []
  for (const url of ['/api/customers/1', '/api/v1/users/1', '/api/v2/users/1']) bodies.push((await app.inject(url)).json())
  await freezeContract(app, 'v1', { directory: 'contracts' })
  await checkContracts(app, { directory: 'contracts' })
  if ((await checkGuards(app)).checked !== 6) throw new Error('unchecked')
  console.log(JSON.stringify([bodies, (await app.inject('/docs')).statusCode, app.listAliases().length]))
}
main()
`
const IMPORTS = `
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import aliasRouter, { createRouter, removed, renamed } from 'fastify-alias-router'
import { checkContracts, checkGuards, freezeContract } from 'fastify-alias-router/testing'
`
const TYPES = `
import type { Router } from 'fastify-alias-router'
import type { GuardResult } from 'fastify-alias-router/testing'
export const typed: Router = createRouter()
export const result: GuardResult = { checked: 0, unchecked: [] }
`
const REQUIRES = `
const { Type } = require('@sinclair/typebox')
const Fastify = require('fastify')
const aliasRouter = require('fastify-alias-router')
const { createRouter, removed, renamed } = require('fastify-alias-router')
const { checkContracts, checkGuards, freezeContract } = require('fastify-alias-router/testing')
`
const consumer = {
  'package.json': '{ "private": true }',
  'imports.mjs': IMPORTS + MAIN_JOB,
  'requires.cjs': REQUIRES + MAIN_JOB,
  'job.test.mjs': `import { test } from 'vitest'${IMPORTS}${MAIN_JOB.replace(/^main\(\)$/m, "test('the job', main)")}`,
  'typed.mts': IMPORTS + MAIN_JOB,
  'typed.cts': IMPORTS + TYPES + MAIN_JOB,
  'tsconfig.json': JSON.stringify({ compilerOptions: { strict: true, exactOptionalPropertyTypes: true, module: 'nodenext', target: 'es2023', outDir: 'out' } })
}

const sources = {
  'npm pack': async (folder) => join(folder, (await run('.', 'npm', 'pack', '--silent', '--pack-destination', folder)).split('\n').at(-1)),
  // This installs the last commit, not the work tree.
  'a git URL': async () => `git+${pathToFileURL(await run('.', findProgram('git'), 'rev-parse', '--show-toplevel'))}`
}

for (const [name, locate] of Object.entries(sources)) {
  t.test(`installed from ${name}, it runs by import and by require, and compiles strictly`, { timeout: 600_000 }, async (t) => {
    const folder = await temporaryFolder(t)
    for (const [file, text] of Object.entries(consumer)) await writeFile(join(folder, file), text)
    await run(folder, 'npm', 'install', '--no-audit', '--no-fund', await locate(folder), 'typescript@~5.9', '@types/node@20')

    for (const module of ['nodenext', 'node16']) t.equal(await run(folder, 'npx', 'tsc', '--module', module).catch(({ stdout }) => stdout), '', module)
    for (const script of ['imports.mjs', 'requires.cjs', 'out/typed.mjs', 'out/typed.cjs']) {
      t.same(JSON.parse(await run(folder, process.execPath, script)), [[{ id: 2, name: 'Demo' }, { id: 2, name: 'Demo' }, { id: 2, fullName: 'Demo' }], 200, 6], script)
    }
  })
}

t.test('beside the current majors of its plugins, npm installs no second copy', { timeout: 600_000 }, async (t) => {
  const folder = await temporaryFolder(t)
  await writeFile(join(folder, 'package.json'), consumer['package.json'])
  const own = ['fastify-plugin@6', '@fastify/swagger-ui@6', '@fastify/swagger@9']
  await run(folder, 'npm', 'install', '--no-audit', '--no-fund', ...own, await sources['npm pack'](folder))
  t.same((await run(folder, 'npm', 'ls', '--all', '--parseable')).split('\n').filter((path) => /fastify-alias-router\/node_modules\/(fastify-plugin|@fastify\/swagger)/.test(path)), [])
})

t.test('the checks run under vitest', { timeout: 600_000 }, async (t) => {
  const folder = await temporaryFolder(t)
  for (const file of ['package.json', 'job.test.mjs']) await writeFile(join(folder, file), consumer[file])
  await run(folder, 'npm', 'install', '--no-audit', '--no-fund', await sources['npm pack'](folder), 'vitest@3')
  t.match(await run(folder, 'npx', 'vitest', 'run', '--no-color'), /Tests +1 passed/)
})
