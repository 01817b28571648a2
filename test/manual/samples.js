import { basename } from 'node:path'
import t from 'tap'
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
  const { aliasRouter, createRouter, renamed, added, removed, changed, converted, isBefore }: typeof library
  const handler: () => Promise<object>
  const authenticate: (request: FastifyRequest) => Promise<void>
  const requireAdmin: typeof authenticate
  const findUser: (id: number) => Promise<{ id: number, fullName: string }>
}`

t.test('every TypeScript sample compiles', async (t) => {
  const samples = pages.flatMap((page) => [...read(page).matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], at) => [`${basename(page, '.md')}-${at + 1}.ts`, code]))
  t.ok(samples.length > pages.length)
  t.same((await compile(t, { 'prelude.ts': PRELUDE, ...Object.fromEntries(samples) })).problems, [])
})
