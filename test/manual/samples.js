import { mkdir, writeFile } from 'node:fs/promises'
import { basename, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import * as library from 'fastify-alias-router'
import t from 'tap'
import { deny, ok } from '../support/app.js'
import { compile } from '../support/compile.js'
import { pages, read } from '../support/manual.js'

// What a sample may use without declaring it.
const PRELUDE = `
import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox'
import type * as typebox from '@sinclair/typebox'
import Fastify, { type FastifyRequest } from 'fastify'
import type * as library from 'fastify-alias-router'

const typed = Fastify().withTypeProvider<TypeBoxTypeProvider>()

declare module 'fastify' {
  interface FastifyRequest { user: { id: number } }
}

declare global {
  const app: typeof typed
  const Type: typeof typebox.Type
  const { aliasRouter, createRouter }: typeof library
  const { renamed, added, removed, changed, converted, isBefore }: typeof library
  const api: library.Router
  const handler: () => Promise<object>
  const authenticate: (request: FastifyRequest) => Promise<void>
  const requireAdmin: typeof authenticate
  const findUser: (id: number) => Promise<{ id: number, fullName: string }>
}`

const samples = pages.flatMap((page) =>
  [...read(page).matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], at) => [
    `${basename(page, '.md')}-${at + 1}.ts`,
    code
  ])
)
const { folder, problems } = await compile(t, {
  'prelude.ts': PRELUDE,
  ...Object.fromEntries(samples)
})

t.test('every TypeScript sample compiles', async (t) => {
  t.ok(samples.length > pages.length)
  t.strictSame(problems, [])
})

t.test('every sample that adds to an app starts it', async (t) => {
  await mkdir(join(folder, 'routes'))
  await writeFile(
    join(folder, 'routes/tasks.js'),
    "export default async (scope) => { scope.get('/tasks/:id', async () => ({})) }"
  )

  // The README's sample has an app and a port of its own.
  for (const [name, code] of samples.filter(
    ([, code]) => /\bapp\.(register|aliasRoute)\(/.test(code) && !code.includes('.listen(')
  )) {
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
    await t.resolves(
      import(pathToFileURL(resolve(folder, name.replace(/ts$/, 'js')))).then(() => app.ready()),
      name
    )
  }
})
