import { basename, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import Fastify from 'fastify'
import aliasRouter from 'fastify-alias-router'
import t from 'tap'
import { ANSWERS, checkAnswers } from '../support/answers.js'
import { deny, ok } from '../support/app.js'
import { compile } from '../support/compile.js'
import { pages, read } from '../support/manual.js'

// What the reader's own app has, and so a sample may use without declaring it.
const READERS_OWN = `
import type { FastifyInstance, FastifyRequest } from 'fastify'

declare global {
  const app: FastifyInstance
  const handler: () => Promise<object>
  const authenticate: (request: FastifyRequest) => Promise<void>
}`

// A table of answers belongs to the sample right before it.
const SAMPLE = new RegExp(`^\`\`\`ts\\n([^]*?)^\`\`\`\\n\\n?(${ANSWERS.source})?`, 'gm')
const IMPORT = /^import [^']*'.*\n/gm

/** A sample that makes no app of its own leaves out the imports that its page has shown. */
function samplesOf (page) {
  const found = [...read(page).matchAll(SAMPLE)]
  return found.map(([, shown, answers], at) => {
    const imports = found.slice(0, at).flatMap(([, earlier]) => earlier.match(IMPORT) ?? [])
    const isWhole = shown.includes('const app = Fastify(')
    const code = isWhole ? `${shown}export { app }` : imports.join('') + shown
    return { name: `${basename(page, '.md')}-${at + 1}`, code, answers }
  })
}

const samples = pages.flatMap(samplesOf)
const { folder, problems } = await compile(t, {
  'readers-own.ts': READERS_OWN,
  ...Object.fromEntries(samples.map(({ name, code }) => [`${name}.ts`, code]))
})

t.test('every TypeScript sample compiles', async (t) => {
  t.ok(samples.length > pages.length)
  t.strictSame(problems, [])
})

t.test('every sample that adds to an app starts it, and answers as its page says', async (t) => {
  const tables = pages.filter((page) => !page.endsWith('tutorial.md'))
    .flatMap((page) => read(page).match(new RegExp(ANSWERS, 'gm')) ?? [])
  const started = samples.filter(({ code }) => /\bapp\.(register|aliasRoute)\b/.test(code))
  t.strictSame(started.flatMap(({ answers }) => answers ?? []), tables, 'no table goes unchecked')

  const warnings = []
  process.on('warning', ({ message }) => warnings.push(message))
  for (const { name, code, answers } of started) {
    const app = Fastify()
    t.teardown(() => app.close())
    if (!code.includes('register(aliasRouter')) await app.register(aliasRouter)
    Object.assign(globalThis, { app, handler: ok, authenticate: deny })
    const { app: served = app } = await import(pathToFileURL(resolve(folder, `${name}.js`)))
    await t.resolves(Promise.resolve(served.ready()), name)
    if (answers !== undefined) await checkAnswers(t, served, answers)
    await served.close()
  }
  t.strictSame(warnings, [], 'no sample gives a warning')
})
