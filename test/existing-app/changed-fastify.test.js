import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import aliasRouter from 'fastify-alias-router'
import t from 'tap'
import { json, ok } from '../support/app.js'
import { VERSIONING, wholeApp } from '../support/whole-app.js'

const require = createRequire(import.meta.url)
const installed = dirname(require.resolve('fastify/package.json'))

/** A whole app on a copy of Fastify in which `pattern` has been replaced. */
async function onChangedFastify (t, file, pattern, replacement) {
  const copy = join(t.testdir(), 'fastify')
  cpSync(installed, copy, { recursive: true, filter: (path) => !/fastify.(docs|test)$/.test(path) })
  const source = readFileSync(join(copy, file), 'utf8')
  t.match(source, pattern, 'Fastify still has the code that this test changes')
  writeFileSync(join(copy, file), source.replace(pattern, replacement))

  const app = require(copy)()
  t.teardown(() => app.close())
  await app.register(aliasRouter, { versioning: VERSIONING })
  return app
}

const CHANGES = {
  'may show guards the URL': [/(?<=\.\.\.opts\.config,\s+)url[^,]*,/, 'url: opts.url,'],
  'does not use the options': [/hook\.call\(this, opts\)/, 'hook.call(this, { ...opts })'],
  'does not run onRoute hooks in the order': [/(?<=of this\[kHooks\]\.onRoute)/, '.toReversed()']
}

for (const [message, change] of Object.entries(CHANGES)) {
  t.test(`start-up fails if Fastify ${message}`, async (t) => {
    const app = await onChangedFastify(t, 'lib/route.js', ...change)
    t.throws(() => app.get('/api/admin', ok), { code: 'FST_ALIAS_NOT_ATTACHED', message })
  })
}

t.test('no handler runs if Fastify skips the logger factory that hides the segment', async (t) => {
  const app = await onChangedFastify(t, 'lib/context.js', /childLoggerFactory \|\| /, '')
  app.get('/api/admin', ok)
  t.equal((await json(app, '/api/v2/admin')).code, 'FST_ALIAS_SEGMENT_NOT_HIDDEN')
})

t.test('a plugin can still change the options that the check has watched', async (t) => {
  const app = await wholeApp(t)
  const added = []
  app.addHook('onRoute', (route) => added.push(route))
  app.get('/api/x', ok)
  added[0].url = '/changed'
  t.equal(added[0].url, '/changed')
})
