import { mkdirSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'

// The two files that the `bin` loads. Calling them in this process spares each test the seconds
// that starting Node takes under tap. `process.test.js` tests what only a real process shows.
const require = createRequire(import.meta.url)
const { main, inOwnProcess } = require('../../dist/command.cjs')
const { runJob } = require('../../dist/command-app.cjs')

export const loadingWith = (load) => (job, onProgress) => runJob(job, onProgress, load)
const inThisProcess = loadingWith((url) => import(url))
export const forking = inOwnProcess(require.resolve('../../lib/entries/command-app.cjs'))

/** Runs a command line, and resolves with its exit code and what it has printed. */
export async function command (args, { isTTY = false, launch = inThisProcess } = {}) {
  const printed = { stdout: '', stderr: '' }
  const stream = (name) =>
    ({ isTTY, hasColors: () => true, write: (text) => { printed[name] += text } })
  const code = await main(args, { stdout: stream('stdout'), stderr: stream('stderr') }, launch)
  return { code, ...printed }
}

const IMPORTS = `
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
const ok = async () => ({})
`

/** A test's folder. `write` adds a file, `module` one with the usual imports, `app` an app. */
export function workspace (t) {
  const folder = t.testdir()
  let count = 0
  const write = (name, text) => {
    mkdirSync(join(folder, name, '..'), { recursive: true })
    writeFileSync(join(folder, name), text)
    return join(folder, name)
  }
  const module = (source, extension = 'mjs') =>
    write(`app${++count}.${extension}`, IMPORTS + source)
  const app = (routes, options = '{ docs: { ui: false } }') => module(`
    const app = Fastify()
    await app.register(aliasRouter, ${options})
    ${routes}
    export default app
  `)
  return { folder, directory: join(folder, 'contracts'), write, module, app }
}

/** The source of a router in v1 and v2, whose one route answers with these fields. */
export const answering = (fields) => `
  const schema = { response: { 200: Type.Object({ ${fields} }) } }
  const versioning = { versions: ['v1', { name: 'v2', aliases: ['latest'] }] }
  app.register(createRouter().get('/users', { schema }, ok), { versioning })
`

export const lines = (...texts) => texts.map((text) => `${text}\n`).join('')
