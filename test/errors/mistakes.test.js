import { readFile } from 'node:fs/promises'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import aliasRouter, { errorCodes } from 'fastify-alias-router'
import t from 'tap'
import { z } from 'zod'
import { createApp, ok, refuses, routing } from '../support/app.js'

const params = Type.Object({ id: Type.Integer() })
const alias = (entry, options = {}) => [['/a/:id', entry], 'GET', options, ok]
const withOptions = (options) => ['/a', 'GET', options, ok]
const union = { type: 'object', anyOf: [{ required: ['a'] }, { required: ['b'] }] }
const mergingQueries = (outer, inner) =>
  alias({ path: '/b/:id', schema: { querystring: inner } }, { schema: { querystring: outer } })

const mistakes = {
  FST_ALIAS_INVALID_PATH: [
    [[[], 'GET', ok], /^GET \(no path\): there are no paths/],
    [[['/a', 7], 'GET', ok], /7 is not a path/],
    [[['/a', null], 'GET', ok], /null is not a path/],
    [[{ url: '/a' }, 'GET', ok], /an object with a "path"/],
    [['/a?x=1', 'GET', ok], /^GET \/a\?x=1: .* no query string/],
    [['/a/{id', 'GET', ok], /cannot be read from "{id"/],
    [['/a/{id:int}', 'GET', ok], /:name or {name}/],
    [['/a/*/b', 'GET', ok], /Put \* last/],
    [['/a/:id?/b', 'GET', ok], /misplaced "\?"/],
    [['/a-:id?', 'GET', ok], /misplaced "\?"/],
    [['/a/:x:y', 'GET', ok], /nothing between them/],
    [['/a/:id(\\d+', 'GET', ok], /never closed/],
    [['/:id/:id', 'GET', ok], /two parameters are called "id"/],
    [[['/a/:id(\\d+)', '/b/*'], 'GET', ok], /^GET \/b\/\*: a wildcard cannot enforce/]
  ],
  FST_ALIAS_INVALID_METHOD: [
    [['/a', 'FETCH', ok], /^FETCH \/a: "FETCH" is not a method of this app. Use one of GET/],
    [['/a', [], ok], /^\(no method\) \/a/],
    [['/a', [1], ok], /Pass a name such as 'GET'/],
    [alias({ path: '/b/:id', methods: 'GTE' }), /^GTE \/b\/:id/]
  ],
  FST_ALIAS_INVALID_HANDLER: [
    [['/a', 'GET'], /^GET \/a: it needs exactly one handler/],
    [['/a', 'GET', { handler: 'list' }], /Pass a function/],
    [['/a', 'GET', { handler: ok }, ok], /exactly one/]
  ],
  FST_ALIAS_INVALID_OPTION: [
    [withOptions(null), /the options are null/],
    [withOptions({ config: 1 }), /"config" is 1/],
    [withOptions({ onRequest: [ok, undefined] }), /"onRequest" is .* list of functions/],
    [withOptions({ statusCode: 404 }), /from 200 to 399/],
    [withOptions({ statusCode: 100 }), /from 200 to 399/],
    [withOptions({ statusCode: '201' }), /"statusCode" is '201'/],
    [withOptions({ rateLimit: { max: 1 } }), /Put it in "config"/],
    [withOptions({ params }), /Put it in "schema"/],
    [withOptions({ schema: { query: params, querystring: params } }), /Keep one/],
    [alias({ path: '/b/:id', handler: ok }), /"handler" has no effect here/],
    [alias({ path: '/b', params: 7 }), /"params" is 7/]
  ],
  FST_ALIAS_MISSPELT_OPTION: [
    [
      withOptions({ prehandler: ok }),
      /^GET \/a: "prehandler" would be ignored. Write "preHandler"/
    ],
    [withOptions({ on_request: ok }), /"onRequest"/],
    [withOptions({ onReqeust: ok }), /"onRequest"/],
    [withOptions({ preValidate: ok }), /"preValidation"/],
    [withOptions({ shcema: {} }), /"schema"/],
    [withOptions({ schema: { responses: {} } }), /"response"/],
    [withOptions({ config: { ratelimit: {} } }), /"rateLimit"/],
    [alias({ path: '/b/:id', method: 'POST' }), /"methods"/]
  ],
  FST_ALIAS_PARAMS_UNMATCHED: [
    [[['/:a/x/:b', '/:c/y/:d'], 'GET', ok], /^GET \/:c\/y\/:d: .*\(c, d\).*\(a, b\). Add rename/],
    [[['/:a/x/:b', '/:c'], 'GET', ok], /\(c\).*\(a, b\)/],
    [alias({ path: '/b/:key', params: { other: 1 } }), /\(key\).*\(id\)/]
  ],
  FST_ALIAS_PARAM_MISSING: [
    [alias('/b'), /^GET \/b: it never provides the required parameter "id"/],
    [alias('/b', { schema: { params } }), /"id"/],
    [alias('/b', { schema: { params: z.object({ id: z.string() }) } }), /"id"/],
    [alias({ path: '/b', params: { ID: 1 } }), /"id"/],
    [['/a/:key', 'GET', { schema: { params } }, ok], /^GET \/a\/:key/]
  ],
  FST_ALIAS_INVALID_RENAME: [
    [alias({ path: '/b/:key', rename: { key: 'id' } }), /^GET \/b\/:key: "rename" is/],
    [alias({ path: '/b/:key', rename: { params: { key: 1 } } }), /aliasName: 'canonicalName'/],
    [
      alias({ path: '/b/:key', rename: { params: { id: 'key' } } }),
      /the path has no parameter "id"/
    ],
    [alias({ path: '/b/:key', rename: { params: { key: 'uid' } } }), /Rename "key" to one of: id/],
    [
      alias({ path: '/b/:key/:id', rename: { params: { key: 'id' } } }),
      /two parameters would both become "id"/
    ],
    [
      alias({ path: '/b/:id', rename: { query: { a: 'c', b: 'c' } } }),
      /two query keys would both become "c"/
    ],
    [
      alias(
        { path: '/b/:id', rename: { query: { id: 'q' } } },
        { schema: { querystring: params } }
      ),
      /schema.querystring has no "q"/
    ]
  ],
  FST_ALIAS_SCHEMA_MERGE: [
    [
      mergingQueries(z.object({ a: z.string() }), z.object({ b: z.string() })),
      /^GET \/b\/:id: two levels give schema.querystring/
    ],
    [mergingQueries(params, Type.Union([params, Type.Object({})])), /cannot be merged/],
    [mergingQueries({ $ref: 'NotAddedYet' }, params), /addSchema before the route/],
    [mergingQueries(union, { ...union }), /cannot be merged/]
  ],
  FST_ALIAS_ROUTE_CLASH: [
    [alias('/a/:key'), /^GET \/a\/:key \(an alias of \/a\/:id\): .* claimed by GET \/a\/:id\./],
    [[['/a/:id?', '/a'], 'GET', ok], /claimed by GET \/a\/:id\?/]
  ],
  FST_ALIAS_ROUTE_REFUSED: [
    [withOptions({ bodyLimit: -1 }), /^GET \/a: Fastify refused the route.*bodyLimit/],
    [withOptions({ schema: { body: params } }), /Body validation schema for GET/],
    [['/a/:id((a+)+)', 'GET', ok], /not safe/]
  ]
}

for (const [code, cases] of Object.entries(mistakes)) {
  t.test(code, async (t) => {
    for (const [declared, message] of cases) {
      await refuses(t, (app) => app.aliasRoute(...declared), code, message)
    }
  })
}

t.test('a clash between declarations names both', async (t) => {
  const clash = (declare, message) => refuses(t, declare, 'FST_ALIAS_ROUTE_CLASH', message)
  await clash(
    (app) => app.aliasRoute(['/a', '/x'], 'GET', ok).aliasRoute(['/b', '/x'], 'GET', ok),
    /GET \/x \(an alias of \/b\).*GET \/x \(an alias of \/a\)/
  )
  await clash((app) => app.get('/a', ok).aliasRoute('/a', 'GET', ok), /an earlier Fastify route/)
  await clash(
    (app) => app.aliasRoute('/a', 'GET', ok).aliasRoute('/a', 'HEAD', ok),
    /the HEAD route that Fastify made/
  )
})

t.test("a clash follows the app's router options, and registers nothing", async (t) => {
  const cases = [
    [{ caseSensitive: false }, '/A/b'],
    [{ ignoreTrailingSlash: true }, { path: '/a/b/', onRequest: ok }],
    [{ ignoreDuplicateSlashes: true }, '/a//b']
  ]
  for (const [routerOptions, twin] of cases) {
    const app = await createApp(t, {}, routing(routerOptions))
    t.throws(() => app.aliasRoute(['/a/b', twin], 'GET', ok), {
      code: 'FST_ALIAS_ROUTE_CLASH',
      message: /claimed by GET \/a\/b\./
    })
    t.strictSame(app.listAliases(), [])
    t.equal(
      app.aliasRoute('/a/b', 'GET', ok).listAliases().length,
      1,
      'so the corrected call works'
    )
  }
})

t.test("the plugin's own options are checked", async (t) => {
  const cases = [
    [{ doc: true }, 'FST_ALIAS_MISSPELT_OPTION'],
    [{ clock: 0 }, 'FST_ALIAS_INVALID_OPTION'],
    [{ docs: { ui: false, redoc: true } }, 'FST_ALIAS_INVALID_OPTION'],
    [{ docs: '/docs' }, 'FST_ALIAS_INVALID_OPTION'],
    [{ docs: { title: 'Shop' } }, 'FST_ALIAS_INVALID_OPTION']
  ]
  for (const [options, code] of cases) {
    await t.rejects(Fastify().register(aliasRouter, options).ready(), { code })
  }
})

t.test('docs/errors.md lists exactly the codes of the catalogue', async (t) => {
  const page = await readFile(new URL('../../docs/errors.md', import.meta.url), 'utf8')
  const listed = [...page.matchAll(/^\| `(FST_ALIAS_\w+)` \|.+\|.+\|$/gm)].map(([, code]) => code)
  t.strictSame(listed.sort(), Object.keys(errorCodes).sort())
  for (const [code, ErrorClass] of Object.entries(errorCodes)) t.equal(new ErrorClass().code, code)
})

t.test('docs/errors.md lists exactly the warnings of the catalogue', async (t) => {
  const page = await readFile(new URL('../../docs/errors.md', import.meta.url), 'utf8')
  const listed = [...page.matchAll(/^\| `(FSTWRN_ALIAS_\w+)` \|.+\|.+\|$/gm)].map(
    ([, code]) => code
  )
  const catalogue = await readFile(new URL('../../lib/warnings.ts', import.meta.url), 'utf8')
  t.strictSame(listed.sort(), catalogue.match(/(?<=warning\(')\w+/g).sort())
})
