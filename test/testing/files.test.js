import { cpSync, mkdirSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
import { checkContracts, freezeContract } from 'fastify-alias-router/testing'
import t from 'tap'
import { createApp, ok, valid } from '../support/app.js'
import { appWith } from '../support/contracts.js'

// Written by the first release with this format.
// Never write it again: every later one must read it.
const FIXTURE = 'test/testing/fixtures/format-1'

const routes = (name = 'prénom') => [
  (router) =>
    router.get(
      ['/users/:id', { path: '/people/:id', deprecated: { sunset: '2099-01-01' } }],
      { schema: { response: { 200: Type.Object({ [name]: Type.String() }) } } },
      ok
    ),
  (router) => router.post('/users', { schema: { body: Type.Object({ email: Type.String() }) } }, ok)
]
const shop = (t, declare = routes(), versioning) =>
  appWith(t, (router) => declare.reduce((all, add) => add(all), router), {
    versioning: { default: 'v1', ...versioning }
  })
const fixture = readFileSync(join(FIXTURE, 'v1.json'), 'utf8')

async function checkWith (t, bytes, app = shop(t), name = 'v1.json') {
  const directory = t.testdir()
  writeFileSync(join(directory, name), bytes)
  return checkContracts(await app, { directory })
}

t.test('a frozen file is valid OpenAPI, and the same however the routes are ordered', async (t) => {
  const directory = join(t.testdir(), 'new/folder')
  const versions = [{ name: 'v1', aliases: ['stable'] }, 'v2']
  await freezeContract(await shop(t, routes(), { versions }), 'v1', { directory })
  const first = readFileSync(join(directory, 'v1.json'), 'utf8')
  await valid(JSON.parse(first))

  await freezeContract(await shop(t, routes().reverse(), { versions }), 'stable', {
    directory: pathToFileURL(directory)
  })
  t.equal(readFileSync(join(directory, 'v1.json'), 'utf8'), first)
  t.strictSame(readdirSync(directory), ['v1.json'])
})

t.test('a file of format 1 is read, also after an editor has saved it', async (t) => {
  await valid(JSON.parse(fixture))
  const reversed = (_key, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value
  const utf16 = (text) => Buffer.from(text, 'utf16le')
  const variants = [
    fixture,
    fixture.replaceAll('\n', '\r\n'),
    `\ufeff${fixture}`,
    JSON.stringify(JSON.parse(fixture), reversed, '\t'),
    utf16(`\ufeff${fixture}`),
    utf16(`\ufeff${fixture}`).swap16(),
    utf16(fixture),
    utf16(fixture).swap16()
  ]
  const [same, changed] = [await shop(t), await shop(t, routes('name'), { default: 'v2' })]
  const expected = await checkContracts(changed, { directory: FIXTURE }).catch(
    ({ message }) => message
  )
  t.match(expected, /2 changes break[^]*prénom is gone[^]*now gets v2/)
  for (const bytes of variants) {
    await t.resolves(checkWith(t, bytes, same))
    await t.rejects(checkWith(t, bytes, changed), { message: expected })
  }
})

t.test('a file that cannot be trusted is an error that names it', async (t) => {
  const app = await shop(t)
  const edit = (from, to) => fixture.replace(from, to)
  const cases = [
    ['', /JSON/],
    [fixture.slice(0, 500), /JSON/],
    [Buffer.from(fixture, 'latin1'), /not valid/],
    ['null', /did not write it/],
    ['{"openapi":"3.1.0","paths":{}}', /did not write it/],
    ['['.repeat(1e5) + ']'.repeat(1e5), /nested beyond/],
    [edit('"format": 1', '"format": 2'), /newer release/],
    [edit('"paths"', '"lost"'), /missing/],
    [edit('"format": 1', '"format": 1, "terms": 5'), /missing/],
    [edit('"prénom": {', '"prénom": 5, "other": {'), /5 is no schema/]
  ]
  for (const [bytes, message] of cases) {
    await t.rejects(checkWith(t, bytes, app), {
      code: 'FST_ALIAS_CONTRACT_FILE',
      message: new RegExp(`v1\\.json: .*${message.source}`)
    })
  }
  await t.rejects(checkWith(t, fixture, app, 'v2.json'), {
    message: /v2\.json: .*holds version 'v1'/
  })

  const directory = t.testdir({ 'README.md': '', '.hidden.json': '' })
  await t.rejects(checkContracts(app, { directory }), {
    code: 'FST_ALIAS_CONTRACT_FILE',
    message: /no version is frozen/
  })
  await t.rejects(checkContracts(app, { directory: join(directory, 'none') }), {
    code: 'FST_ALIAS_CONTRACT_FILE',
    message: /none: cannot be listed/
  })
  cpSync(FIXTURE, directory, { recursive: true })
  truncateSync(join(directory, 'v1.json'), 2 ** 28)
  await t.rejects(checkContracts(app, { directory }), { message: /larger than/ })
})

t.test("a frozen document's references are followed, and a broken one is no pass", async (t) => {
  const document = JSON.parse(fixture)
  const { post } = document.paths['/v1/users']
  document.components = {
    requestBodies: { 'New user': post.requestBody },
    schemas: { Text: { type: 'string' } }
  }
  post.requestBody.content['application/json'].schema.properties.email = {
    $ref: '#/components/schemas/Text',
    maxLength: 9
  }
  post.requestBody = { $ref: '#/components/requestBodies/New%20user' }
  await t.resolves(checkWith(t, JSON.stringify(document)))

  for (const $ref of ['#/components/lost/Text', 'https://schemas.test/text']) {
    document.paths['/v1/users/{id}'].get.responses[200].content['application/json'].schema = {
      $ref
    }
    await t.rejects(checkWith(t, JSON.stringify(document)), {
      message: /cannot judge a change to \$ref/
    })
  }
})

t.test('a write that fails leaves nothing behind, and a name cannot lead elsewhere', async (t) => {
  const app = await shop(t)
  const directory = t.testdir()
  mkdirSync(join(directory, 'v1.json'))
  await t.rejects(freezeContract(app, 'v1', { directory }), {
    code: 'FST_ALIAS_CONTRACT_FILE',
    message: /v1\.json: cannot be written/
  })
  await t.rejects(checkContracts(app, { directory }), { message: /not a file/ })
  for (const version of ['../v1', 'v9', null]) {
    await t.rejects(freezeContract(app, version, { directory }), {
      code: 'FST_ALIAS_VERSION_UNKNOWN'
    })
  }
  t.strictSame(readdirSync(directory), ['v1.json'])
})

t.test('they need a directory, and an app with docs in any scope', async (t) => {
  const directory = t.testdir()
  await t.rejects(checkContracts(await shop(t), { directory: '' }), {
    code: 'FST_ALIAS_INVALID_OPTION'
  })
  await t.rejects(checkContracts(undefined, { directory }), {
    code: 'FST_ALIAS_INVALID_OPTION',
    message: /Pass a Fastify instance/
  })
  await t.rejects(checkContracts(Fastify(), { directory }), {
    code: 'FST_ALIAS_INVALID_OPTION',
    message: /has not registered/
  })
  await t.rejects(freezeContract(await createApp(t), 'v1', { directory }), {
    code: 'FST_ALIAS_DOCS_UNAVAILABLE'
  })

  const nested = (field) =>
    Fastify().register(async (scope) => {
      await scope.register(aliasRouter, { docs: true })
      scope.register(
        createRouter().get('/a', { schema: { response: { 200: Type.Object({ field }) } } }, ok),
        { versioning: { versions: ['2026-01-01'] } }
      )
    })
  await freezeContract(
    nested(Type.String({ description: 'Text', pattern: 'a'.repeat(200) })),
    '2026-01-01',
    { directory }
  )
  await t.rejects(checkContracts(nested(Type.Integer()), { directory }), {
    message: /in: 'next', from: oldSchema/
  })
})

t.test('a frozen document may have keywords that swagger rewrites, or lack a scheme', async (t) => {
  const record = (type) => ({
    type: 'object',
    patternProperties: { '^a': { type } },
    additionalProperties: false
  })
  const withBody = async (frozen, current) => {
    const document = JSON.parse(fixture)
    const { post } = document.paths['/v1/users']
    post.security = [{ lost: [] }]
    post.requestBody.content['application/json'].schema = frozen
    const transformObject = ({ openapiObject }) => {
      Object.assign(openapiObject.paths['/v1/users'].post, {
        security: post.security,
        requestBody: { content: { 'application/json': { schema: current } } }
      })
      return openapiObject
    }
    const app = appWith(t, (router) => routes().reduce((all, add) => add(all), router), {
      versioning: { default: 'v1' },
      docs: { swagger: { transformObject } }
    })
    return checkWith(t, JSON.stringify(document), app).then(
      () => [],
      ({ findings }) => findings.map(({ change, fix }) => `${change}. ${fix}`)
    )
  }
  t.strictSame(await withBody(record('integer'), record('number')), [])
  t.match(await withBody(record('number'), record('integer')), [
    /it was number, and is now integer/
  ])
  t.match(
    await withBody(
      { ...record('string'), patternProperties: { '^ab': { type: 'null' } } },
      { ...record('string'), additionalProperties: true }
    ),
    [/it was null/]
  )
  t.strictSame(await withBody({ const: 1 }, true), [])
  t.match(
    await withBody({ properties: { a: true } }, { properties: { a: true }, required: ['a'] }),
    [/now required.*Type\.Unknown\(\{ default: … \}\)/]
  )
  t.match(await withBody({ properties: { a: { default: 1 } } }, { required: ['a'] }), [
    /now required\. changed\(.*\{ default: 1 \}/
  ])
  t.match(await withBody({ required: ['a'] }, {}), [/a is gone\. removed\(Type\.Unknown\(\)/])
  t.match(await withBody({ properties: { a: {} }, required: ['a'] }, { properties: { b: {} } }), [
    /seems to be called b/
  ])
})
