import { readdirSync } from 'node:fs'
import { Type } from '@sinclair/typebox'
import { checkContracts, freezeContract } from 'fastify-alias-router/testing'
import t from 'tap'
import { createApp, ok } from '../support/app.js'
import { appWith, changesBetween, findingsBetween } from '../support/contracts.js'

const route = (entry, options = {}) => (router) =>
  router.get([{ path: '/a', ...entry }], options, ok)
const at = (day) => ({ clock: () => Date.parse(day) })

t.test('each way to ask for a version must still work', async (t) => {
  const lost = async (before, after, entry) => {
    const options = [{ versioning: before }, { versioning: after }]
    const changes = await changesBetween(t, route(entry), route(entry), ...options)
    return changes.map((change) => change.replace('it can no longer be reached by ', ''))
  }
  const versions = [{ name: 'v1', aliases: ['stable'] }, 'v2']
  const header = 'Api-Version'

  t.strictSame(await lost({ versions }, {}), ['the segment stable'])
  t.strictSame(await lost({ versions, header }, { header }), ['the alias stable'])
  t.strictSame(await lost({ path: true, header }, {}), ['the header api-version'])
  t.strictSame(await lost({ header, query: 'v', mediaType: 'shop' }, { header }),
    ['the media type of shop', 'the query key v'])
  t.strictSame(await lost({ header, resolve: String, pinned: String, vary: 'a' }, { header }),
    ['pinned', 'resolve'])
  t.strictSame(await lost({ path: true, header, query: 'v' }, { path: true, header },
    { absolute: true }), ['the query key v'])

  const dated = { versions: ['2026-01-01'], header }
  const directory = t.testdir()
  const before = await appWith(t, route(), { versioning: { ...dated, nearestDate: true } })
  await freezeContract(before, '2026-01-01', { directory })
  await t.rejects(checkContracts(await appWith(t, route(), { versioning: dated }), { directory }),
    { message: /reached by a later date/ })

  t.strictSame(await lost({ header }, { versions, header: 'api-version', query: 'v' }), [])
})

t.test('the options of a route or an entry that a document does not show', async (t) => {
  const posting = (bodyLimit) => (router) =>
    router.post('/a', { bodyLimit, schema: { body: Type.String() } }, ok)
  const root = (prefixTrailingSlash) => route({ path: '/' }, { prefixTrailingSlash })
  const params = Type.Object({ a: Type.String({ pattern: '.' }) })
  const withParameter = (path) => route({ path }, { schema: { params } })
  const cases = [
    [route(), route({}, { exposeHeadRoute: false }), 'it can no longer be reached by HEAD'],
    [root('both'), root('no-slash'), 'it can no longer be reached by a trailing slash'],
    [route(), route({ constraints: { host: 'a.test' } }), "the host must now match 'a.test'"],
    [withParameter('/:a'), withParameter('/:a(x)'), "the path parameter 1 must now match '(x)'"],
    [route({ query: { n: 1 } }), route({ query: { n: 2 } }),
      'it no longer supplies { query: { n: 1 } }'],
    [posting(undefined), posting(100), 'bodyLimit was 1048576, and is now 100']
  ]
  for (const [before, after, change] of cases) {
    t.strictSame(await changesBetween(t, before, after), [change])
    t.strictSame(await changesBetween(t, after, after), [])
  }
  t.strictSame(await changesBetween(t, posting(100), posting(200)), [])
})

t.test('nothing may answer 410 before the sunset in the file', async (t) => {
  const between = (before, after) =>
    changesBetween(t, route({ deprecated: before }), route({ deprecated: after }), at('2027-01-15'))
  const sunset = '2027-06-30'
  const brownout = (from, to) => ({ sunset, brownouts: [{ from, to }] })
  const gone = { sunset: '2027-01-01', enforce: true }

  t.strictSame(await between(undefined, gone), ['it answers 410 without a sunset'])
  t.match(await between({ sunset }, { sunset: '2027-03-01' }), [/was 2027-06-30.*now 2027-03-01/])
  t.match(await between({ sunset }, brownout('2027-02-01', '2027-02-02')), [/410 from 2027-02-01/])

  const harmless = [
    [undefined, { sunset, enforce: true }],
    [{ sunset }, { sunset: '2028-01-01' }],
    [gone, gone],
    [{ sunset }, brownout('2027-01-01', '2027-01-02')],
    [{ sunset }, brownout('2027-07-01', '2027-07-02')],
    [brownout('2027-01-01', '2027-02-01'), brownout('2027-01-01', '2027-02-01')]
  ]
  for (const [before, after] of harmless) t.strictSame(await between(before, after), [])

  const byDefault = (deprecated) => ({ versioning: { default: { name: 'v1', deprecated } } })
  const retired = { ...at('2027-01-15'), ...byDefault(gone) }
  t.strictSame(await changesBetween(t, route(), route(), byDefault(), retired),
    ['a request that names no version answers 410 without a sunset'])
  t.strictSame(await changesBetween(t, route(), route(), retired), [])
})

const answering = (fields) => ({ schema: { response: { 200: Type.Object(fields) } } })
const name = Type.String()

t.test('an absolute alias is frozen with the version that it serves', async (t) => {
  const legacy = (fields) => route({ absolute: true }, answering(fields))
  for (const versioning of [{}, { path: true, header: 'v' }]) {
    t.hasStrict(await findingsBetween(t, legacy({ name }), legacy({}), { versioning }),
      [{ url: '/a', field: 'response[200].name' }])
    t.strictSame(await changesBetween(t, legacy({}), route({ path: '/b' }), { versioning }),
      ['GET /a is gone without a sunset'])
  }
})

t.test('an app with only aliases has the check too', async (t) => {
  async function build (paths, fields) {
    const app = await createApp(t, { docs: { ui: false } })
    return app.aliasRoute(paths, 'GET', answering(fields), ok).get('/plain', answering(fields), ok)
  }
  const directory = t.testdir()
  await freezeContract(await build(['/a', '/old'], { name }), undefined, { directory })
  t.strictSame(readdirSync(directory), ['@unversioned.json'])
  await t.resolves(checkContracts(await build(['/a', '/old', '/new'], { name }), { directory }))

  const { findings } = await checkContracts(await build(['/a'], {}), { directory }).catch(Object)
  t.strictSame(findings.map(({ version, url, fix }) => [version, url, fix.split('.')[0]]), [
    ['@unversioned', '/a', 'Restore it'],
    ['@unversioned', '/plain', 'Restore it'],
    ['@unversioned', '/old', 'Keep it']
  ])
})

t.test("an alias outside a whole app's prefix is part of the contract", async (t) => {
  async function build (...aliases) {
    const versioning = { prefix: '/api', versions: ['v1', 'v2'], default: 'v1' }
    const app = await createApp(t, { docs: { ui: false }, versioning })
    return app.aliasRoute(['/api/tasks', ...aliases], 'GET', ok)
  }
  const directory = t.testdir()
  await freezeContract(await build('/todos'), 'v1', { directory })
  async function changesFor (...aliases) {
    const error = await checkContracts(await build(...aliases), { directory }).catch(Object)
    return error?.findings.map(({ change }) => change)
  }

  t.equal(await changesFor('/todos'), undefined)
  t.strictSame(await changesFor(), ['GET /todos is gone without a sunset'])
  const querystring = Type.Object({ page: Type.Integer() })
  t.match(await changesFor({ path: '/todos', schema: { querystring } }), [/required/])
})
