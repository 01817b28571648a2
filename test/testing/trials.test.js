import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Type } from '@sinclair/typebox'
import { Value } from '@sinclair/typebox/value'
import { added, changed, converted, removed, renamed } from 'fastify-alias-router'
import { checkContracts, freezeContract } from 'fastify-alias-router/testing'
import t from 'tap'
import { z } from 'zod'
import { ok, warningsOf } from '../support/app.js'
import {
  answering, appWith, changesBetween, findingsBetween, posting, sending
} from '../support/contracts.js'
import { zodApp } from '../support/zod.js'

const { String: Text, Integer, Optional, Object: Fields } = Type
const oneOf = (...values) => Type.Union(values.map((value) => Type.Literal(value)))
const same = (value) => value
const fail = () => { throw new Error('no') }
const from = (schema, old, more) =>
  converted(schema, { in: 'v2', from: old, up: same, down: same, ...more })
const cents = (options, more) => from(Integer(options), Type.Number(),
  { up: (euros) => Math.round(euros * 100), down: (value) => value / 100, ...more })

t.test('what the frozen version took must still get through its conversion', async (t) => {
  const list = (limits) => Type.Array(Integer(), limits)
  const cases = [
    [Type.Number(), cents({ maximum: 100_000 }), 1000000],
    [Type.Number(), cents({ minimum: 0 }), -1],
    [Type.Number(), cents({}, { up: fail }), 'only the required fields'],
    [Text(), from(Text({ maxLength: 500 }), Text()), 'a text of 10000 characters'],
    [oneOf('a', 'b'), from(oneOf('a', 'c'), oneOf('a', 'b')), "'b'"],
    [list({ maxItems: 5 }), from(list({ maxItems: 4 }), list({ maxItems: 5 })), '5 items'],
    [Optional(Type.Boolean()), from(Optional(Type.Literal(true)), Type.Boolean()), false]
  ]
  for (const [before, after, value] of cases) {
    const [change, ...others] =
      await changesBetween(t, sending({ a: before }), sending({ a: after }))
    t.strictSame([change.split(' (')[0], others],
      [`a request with ${value} is no longer accepted`, []])
  }
  t.strictSame(await changesBetween(t, sending({ a: Type.Number() }), sending({ a: cents() })), [])

  const querying = (a) => posting({ querystring: Fields({ a: Optional(a) }) })
  t.hasStrict(await findingsBetween(t, querying(cents()), querying(cents({ maximum: 100 }))),
    [{ field: 'querystring.a' }])
})

t.test('what the code may return must still be sent as the frozen version allows', async (t) => {
  const date = Text({ format: 'date' })
  const unique = Type.Array(Integer(), { uniqueItems: true })
  const Inner = Fields({ b: Text() })
  const cases = [
    [Type.Number(), cents({}, { down: fail }), /cannot be sent \(The "down" function/],
    [Text({ maxLength: 5 }), changed(Text(), { in: 'v2', from: Text({ maxLength: 5 }) }),
      /maxLength/],
    [date, from(Text({ format: 'date-time' }), date), /fails the frozen format/],
    [unique, from(Type.Array(Integer()), unique), /fails the frozen uniqueItems/],
    [Inner, from(Fields({ b: Optional(Text()) }), Inner), /"b" is required/],
    [Type.Array(Integer({ minimum: 0 })), Type.Array(from(Integer(), Integer({ minimum: 0 }))),
      /minimum/]
  ]
  for (const [before, after, change] of cases) {
    t.match(await changesBetween(t, answering({ a: before }), answering({ a: after })), [change])
  }

  const sloppy = (a) => posting({ response: { '2xx': Fields({ a }) } },
    { serializerCompiler: () => JSON.stringify })
  t.match(await changesBetween(t, sloppy(Text()), sloppy(from(Integer(), Text()))),
    [/type or enum/])
  t.match(await changesBetween(t, sloppy(Text()), sloppy(from(Text(), Text(), { down () {} }))),
    [/fails the frozen required/])
})

t.test('right conversions of every kind of schema pass', async (t) => {
  const Tree = Type.Recursive((Self) => Fields({ kids: Type.Array(Self), next: Optional(Self) }))
  const others = {
    id: Text({ format: 'uuid' }),
    code: Text({ pattern: '^[A-Z]{3}$', minLength: 3 }),
    odd: Optional(Text({ pattern: '(?<=x)y' })),
    ratio: Type.Number({ exclusiveMinimum: 0, maximum: 1, multipleOf: 0.25 }),
    pair: Type.Tuple([Integer(), Type.Null()]),
    tags: Type.Array(oneOf('a', 'b', 'c'), { uniqueItems: true, minItems: 2 }),
    byName: Type.Record(Text(), Type.Unknown(), { examples: [{ a: 1 }] }),
    both: Type.Intersect([Fields({ a: Text() }), Fields({ a: Text({ minLength: 1 }) })]),
    pet: Type.Union([Fields({ kind: oneOf('cat') }), Fields({ kind: oneOf('dog') })]),
    tree: Tree
  }
  const api = (fields) => {
    const schema = Fields({ ...others, ...fields })
    const content = { 'application/json': { schema } }
    return posting({ body: { content }, response: { 200: schema } })
  }
  const after = api({
    cents: renamed(cents(), { in: 'v2', from: 'price' }),
    fax: removed(Text(), { in: 'v2', value: () => '' }),
    size: added(Integer(), { in: 'v2', default: 1 })
  })
  t.strictSame(await changesBetween(t, api({ price: Type.Number(), fax: Optional(Text()) }), after),
    [])
})

t.test('what failed when the file was written is no finding, and warns then', async (t) => {
  const never = Text({ pattern: '(?<=x)y' })
  const api = (limits) => sending({ a: cents({ minimum: 0, ...limits }), b: Optional(never) })
  const directory = t.testdir()
  const app = await appWith(t, api())
  const warnings = await warningsOf(() => freezeContract(app, 'v1', { directory }))
  t.match(warnings, [{ code: 'FSTWRN_ALIAS_NOT_TRIED', message: /POST \/v1\/a/ }])
  const { failing } = JSON.parse(readFileSync(join(directory, 'v1.json')))['x-fastify-alias-router']
  t.strictSame(failing, { 'POST /v1/a': ['body.a: -0.5', 'body.a: -1', 'body.a: -1000000'] })

  await t.resolves(checkContracts(app, { directory }))
  await t.rejects(checkContracts(await appWith(t, api({ maximum: 100 })), { directory }),
    { message: /a request with 12 is no longer accepted/ })
})

t.test('a conversion that cannot be tried is said to be so', async (t) => {
  const never = Text({ pattern: '(?<=x)y' })
  t.match(await changesBetween(t, answering({ a: Text() }),
    answering({ a: from(never, Text(), { down: fail }) })), [/cannot make up a value/])
  const root = (schema) => posting({ response: { 200: schema } })
  t.match(await changesBetween(t, root(Text()), root(from(never, Text()))), [/cannot make up/])

  const branches = (_, at) => ({ anyOf: [{ minLength: at }, { maxLength: at }] })
  const many = { allOf: Array.from({ length: 12 }, branches) }
  t.match(await changesBetween(t, root(Text()), root(from(many, Text()))), [/cannot try/])

  const throwing = { validatorCompiler: ({ schema }) => (value) => Value.Assert(schema, value) }
  const body = (a) => posting({ body: Fields({ a }) }, throwing)
  t.match(await changesBetween(t, body(Text()), body(from(Text({ minLength: 2 }), Text()))),
    [/no longer accepted/])
})

t.test('an example must still convert to the frozen value', async (t) => {
  const example = (value, more) => cents({ examples: [value] }, more)
  const lines = (a) => posting({ body: Type.Array(Fields({ a })) })
  const between = (before, after) => changesBetween(t, lines(before), lines(after))

  t.strictSame(await between(example(1250), example(1250, { down: same })),
    ['1250 was converted to 12.5, and is now converted to 1250'])
  t.strictSame(await between(example(1250), example(1250, { up: Math.round })),
    ['12.5 was converted to 1250, and is now converted to 13'])
  t.strictSame(await between(example(1250), example(999)), [], 'another example is no break')
  const inMills = { up: (euros) => Math.round(euros * 1000), down: (mills) => mills / 1000 }
  t.strictSame(await between(example(1250), example(12500, inMills)), [], 'nor is a new format')
  t.strictSame(await between(example(1250, { down: fail }), example(1250)), [])

  const euros = Type.Number({ examples: [12.5] })
  const onFrom = (more) => cents({}, { from: euros, ...more })
  t.match(await between(onFrom(), onFrom({ down: same })), [/^1250 was converted to 12.5/])
  t.match(await between(onFrom(), onFrom({ up: Math.round })), [/^12.5 was converted to 1250/])
  t.strictSame(await between(euros, example(1250)), [])
  t.strictSame(await between(euros, example(1250, { down: same })),
    ['its example is converted to 1250, but the frozen example is 12.5'])
})

t.test("an example on the client's schema does not vouch for a new conversion", async (t) => {
  const between = (before, after) =>
    changesBetween(t, sending({ a: before }), sending({ a: after }))
  const euros = Type.Number({ examples: [12] })
  const scaled = (factor) =>
    from(Type.Number(), euros, { up: (value) => value * factor, down: (value) => value / factor })
  t.strictSame(await between(scaled(100), scaled(100)), [])
  t.strictSame(await between(scaled(100), scaled(1)),
    ['1200 was converted to 12, and is now converted to 1200'])

  const boxed = (key) => from(Fields({ [key]: Type.Array(Type.Number()) }), euros,
    { up: (value) => ({ [key]: [value] }), down: (box) => box[key][0] })
  t.strictSame(await between(boxed('old'), boxed('new')), [], 'a new structure is a new format')

  const inMills = converted(Type.Number(),
    { in: 'v3', from: scaled(100), up: (value) => value * 10, down: (value) => value / 10 })
  const withV3 = { versioning: { versions: ['v1', 'v2', 'v3'] } }
  t.strictSame(
    await changesBetween(t, sending({ a: scaled(100) }), sending({ a: inMills }), {}, withV3),
    [], 'and so is a further conversion')
})

t.test('an example on the schema of "to" holds its conversion', async (t) => {
  const build = (factor) => appWith(t, sending({
    a: converted(Type.Number(), {
      in: 'v2',
      to: Integer({ examples: [1250] }),
      up: (euros) => Math.round(euros * factor),
      down: (value) => value / factor
    })
  }))
  const directory = t.testdir()
  await freezeContract(await build(100), 'v2', { directory })
  const { findings } = await checkContracts(await build(1), { directory }).catch(Object)
  t.strictSame(findings.map(({ change }) => change),
    ['12.5 was converted to 1250, and is now converted to 13'])
})

t.test("an object's example counts, through $ref and unions", async (t) => {
  const withDown = (down) => ({
    schemas: [Fields({ a: cents({}, { down }), b: added(cents(), { in: 'v2' }) },
      { $id: 'Priced', 'x-examples': { lamp: { value: { a: 1250 } } } })],
    docs: { openapi: { openapi: '3.1.0' } }
  })
  const route = posting({ response: { 200: Type.Union([Type.Ref('Priced'), Type.Null()]) } })
  t.match(await changesBetween(t, route, route, withDown((a) => a / 100), withDown(same)),
    [/was converted to \{ a: 12.5 \}, and is now converted to \{ a: 1250 \}/])
})

t.test('Zod schemas are tried too, with dates and codecs', async (t) => {
  async function build (limit, down) {
    const options = { in: 'v2', from: z.number(), up: (euros) => Math.round(euros * 100), down }
    const price = converted(z.int().max(limit).meta({ examples: [1250] }), options)
    const Sale = z.object({ prices: z.array(price), at: z.date(), ok: z.boolean() })
    const schema = {
      body: z.object({ price }),
      querystring: z.object({ page: z.coerce.number().optional() }),
      response: { 200: Sale, 404: { description: 'None', properties: z.object({ price }) } }
    }
    return (await zodApp(t)).post('/a', { schema }, ok)
  }
  const directory = t.testdir()
  const right = (value) => value / 100
  await freezeContract(await build(1e12, right), 'v1', { directory })
  const fieldsFor = async (...edit) => {
    const error = await checkContracts(await build(...edit), { directory }).catch(Object)
    return error?.findings.map(({ field }) => field)
  }

  t.equal(await fieldsFor(1e12, right), undefined)
  t.strictSame(await fieldsFor(5000, right), ['body.price'])
  t.strictSame((await fieldsFor(1e12, same)).sort(),
    ['body.price', 'response[200].prices[]', 'response[404].price'])
})

t.test('a request is tried without history too, for rules that no document shows', async (t) => {
  async function changesFor (before, after) {
    const directory = t.testdir()
    const build = async (querystring) =>
      (await zodApp(t)).get('/a', { schema: { querystring } }, ok)
    await freezeContract(await build(before), 'v1', { directory })
    const error = await checkContracts(await build(after), { directory }).catch(Object)
    return error?.findings.map(({ change }) => change.split(' (')[0])
  }
  const page = z.coerce.number().optional()
  const sku = z.string().regex(/^[A-Z]{3}-\d{4}$/)

  t.strictSame(await changesFor(z.object({ page }), z.strictObject({ page })),
    ['a request with an undeclared key is no longer accepted'])
  t.strictSame(await changesFor(z.object({ sku, page }),
    z.object({ sku, page: z.number().optional() })),
  ['a request with 1 is no longer accepted'])
  t.equal(await changesFor(z.object({ sku }), z.object({ sku, page })), undefined)
})
