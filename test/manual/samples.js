import { mkdir, writeFile } from 'node:fs/promises'
import { basename, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import * as library from 'fastify-alias-router'
import t from 'tap'
import { ANSWERS, checkAnswers } from '../support/answers.js'
import { deny, ok } from '../support/app.js'
import { compile } from '../support/compile.js'
import { pages, read } from '../support/manual.js'

// What a sample may use without declaring it.
const PRELUDE = `
import type * as typebox from '@sinclair/typebox'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import type * as library from 'fastify-alias-router'

declare module 'fastify' {
  interface FastifyRequest { user: { id: number } }
}

declare global {
  const app: FastifyInstance
  const Type: typeof typebox.Type
  const { aliasRouter, createRouter }: typeof library
  const { renamed, added, removed, changed, converted, isBefore }: typeof library
  const api: library.Router
  const handler: () => Promise<object>
  const authenticate: (request: FastifyRequest) => Promise<void>
  const requireAdmin: typeof authenticate
  const findUser: (id: number) => Promise<{ id: number, fullName: string }>
}`

// A table of answers belongs to the sample right before it.
const SAMPLE = new RegExp(`^\`\`\`ts\\n([^]*?)^\`\`\`\\n\\n?(${ANSWERS.source})?`, 'gm')
const samples = pages.flatMap((page) => [...read(page).matchAll(SAMPLE)]
  .map(([, code, answers], at) => [`${basename(page, '.md')}-${at + 1}.ts`, code, answers]))
const { folder, problems } = await compile(t, {
  'prelude.ts': PRELUDE,
  ...Object.fromEntries(samples)
})

t.test('every TypeScript sample compiles', async (t) => {
  t.ok(samples.length > pages.length)
  t.strictSame(problems, [])
})

t.test('every sample that adds to an app starts it, and answers as its page says', async (t) => {
  await mkdir(join(folder, 'routes'))
  await writeFile(
    join(folder, 'routes/tasks.js'),
    "export default async (scope) => { scope.get('/tasks/:id', async () => ({})) }"
  )

  const tables = pages.filter((page) => !page.endsWith('tutorial.md'))
    .flatMap((page) => read(page).match(new RegExp(ANSWERS, 'gm')) ?? [])
  const started = samples.filter(([, code]) => /\bapp\.(register|aliasRoute)\b/.test(code))
  t.strictSame(started.flatMap(([, , answers]) => answers ?? []), tables, 'no table goes unchecked')

  for (const [name, code, answers] of started) {
    const app = Fastify()
    t.teardown(() => app.close())
    if (!code.includes('register(aliasRouter')) await app.register(library.aliasRouter)
    const api = library.createRouter().get('/tasks/:id', ok)
    Object.assign(globalThis, library, {
      app,
      api,
      Type,
      handler: ok,
      findUser: ok,
      authenticate: deny,
      requireAdmin: deny
    })
    // A sample that makes its own app exports it.
    const sample = await import(pathToFileURL(resolve(folder, name.replace(/ts$/, 'js'))))
    const { default: served = app } = sample
    await t.resolves(Promise.resolve(served.ready()), name)
    if (answers !== undefined) await checkAnswers(t, served, answers)
    await served.close()
  }
})
