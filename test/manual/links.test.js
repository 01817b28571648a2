import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import t from 'tap'
import { compile } from './support/compile.js'

const pages = ['README.md', ...readdirSync('docs').filter((name) => name.endsWith('.md')).map((name) => `docs/${name}`)]
const read = (page) => readFileSync(page, 'utf8')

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
  const { aliasRouter, createRouter, renamed, added, removed, converted }: typeof library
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

t.test('every link leads to a file, and to a heading in it', async (t) => {
  const anchorsOf = (page) => [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) => heading.toLowerCase().replace(/[^\w -]/g, '').replaceAll(' ', '-'))
  const broken = pages.flatMap((page) => [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].filter(([, path, anchor]) => {
    const target = path === '' ? page : join(dirname(page), path)
    return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor))
  }).map(([link]) => `${page} ${link}`))
  t.same(broken, [])
})

t.test('the README lists every page', async (t) => {
  t.same(pages.slice(1).filter((page) => !read('README.md').includes(`](${page})`)), [])
})
