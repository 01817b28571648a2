import fc from 'fast-check'
import { added, changed, converted, removed } from 'fastify-alias-router'
import t from 'tap'
import { z } from 'zod'
import { json } from '../support/app.js'
import { post } from '../support/history.js'
import { Day, PROVIDERS, receiverOf, was, zodApp } from '../support/zod.js'

const shout = z.string().trim().transform((text) => `${text}!`)

// Each field is `[the newest schema, what a client sends]`.
const FIELDS = {
  transform: [shout, ' a '],
  codec: [Day, '2026-01-02'],
  coercion: [z.coerce.number(), '7'],
  default: [shout.default('as it is'), undefined],
  computedDefault: [z.array(z.string()).default(() => ['new']), undefined],
  prefault: [shout.prefault('parsed'), undefined],
  caught: [z.number().catch(0), 'no number'],
  preprocessed: [z.preprocess(Number, z.number()), '3'],
  list: [z.array(Day), ['2026-01-02']],
  nullable: [shout.nullable(), null]
}

// Each gives the fields of the schema, and what an old client sends for them.
const HISTORIES = {
  renamed: (schema, sent) => [{ a: was(schema, 'old') }, { old: sent }],
  added: (schema, sent) => [{ a: added(schema, { in: 'v2', default: sent }) }, {}],
  changed: (schema, sent) => [{ a: changed(schema, { in: 'v2', from: schema }) }, { a: sent }],
  converted: (schema, sent) => [{
    a: converted(schema, {
      in: 'v2',
      from: z.string().transform((text) => JSON.parse(text)),
      up: ([value]) => value,
      down: JSON.stringify
    })
  }, { a: JSON.stringify(sent === undefined ? [] : [sent]) }],
  moved: (schema, sent) => [{
    a: added(schema, { in: 'v2' }),
    old: removed(z.array(z.any()), { in: 'v2', into: ([a]) => ({ a }) })
  }, { old: sent === undefined ? [] : [sent] }]
}

const WRAPPERS = {
  none: [(schema) => schema, (value) => value],
  array: [(schema) => z.array(schema), (value) => [value]],
  record: [(schema) => z.record(z.string(), schema), (value) => ({ key: value })],
  tuple: [(schema) => z.tuple([z.null()], schema), (value) => [null, value]],
  nullish: [(schema) => z.object({ inner: schema.nullish() }), (inner) => ({ inner })],
  union: [(schema) => z.union([z.string(), schema]), (value) => value],
  intersection: [(schema) => schema.and(z.object({})), (value) => value],
  transformed: [(schema) => schema.transform((value) => [value]), (value) => value],
  strict: [(schema) => schema.strict(), (value) => value]
}

t.test('a handler gets the same from an old client as from a new one', async (t) => {
  const choices = [FIELDS, HISTORIES, WRAPPERS, PROVIDERS].map((from) =>
    fc.constantFrom(...Object.keys(from)))
  await fc.assert(fc.asyncProperty(...choices, async (field, history, wrapper, provider) => {
    const [schema, sent] = FIELDS[field]
    const [fields, old] = HISTORIES[history](schema, sent)
    const [wrap, wrapValue] = WRAPPERS[wrapper]
    const received = await receiverOf(t, wrap(z.object(fields)), PROVIDERS[provider])
    const expected = wrap(z.object({ a: schema })).parse(wrapValue({ a: sent }))
    return t.strictSame(
      [await received('v1', wrapValue(old)), await received('v2', wrapValue({ a: sent }))],
      [expected, expected],
      [field, history, wrapper, provider].join(', '))
  }), {
    seed: Number(process.env.SEED ?? 25),
    numRuns: Number(process.env.RUNS ?? 120),
    endOnFailure: true
  })
})

t.test('up may pass along a field that is transformed, and each function runs once', async (t) => {
  const calls = []
  const counted = z.string().transform((text) => `${text}${calls.push(text)}`)
  const shared = {
    note: counted,
    days: z.array(Day).default([]),
    size: z.preprocess(Number, z.number())
  }
  const Order = converted(z.object({ ...shared, isOn: z.boolean() }), {
    in: 'v2',
    from: z.object({ ...shared, flag: z.stringbool() }),
    up: ({ flag, ...rest }) => ({ ...rest, isOn: flag }),
    down: ({ isOn, ...rest }) => ({ ...rest, flag: String(isOn) })
  })
  const received = await receiverOf(t, Order)
  t.strictSame(await received('v1', { note: 'a', days: ['2026-01-02'], size: '2', flag: 'yes' }),
    { note: 'a1', days: [new Date('2026-01-02')], size: 2, isOn: true })
  t.strictSame(calls, ['a'])
})

t.test('or move it under another key, as into may', async (t) => {
  const price = z.number().transform((n) => n * 100)
  const piped = z.string().pipe(z.coerce.number())
  const moving = { in: 'v2', from: z.object({ price, day: Day, piped }), down: String }
  const up = (old) => ({ moved: old })
  const moved = z.object({ price: price.describe('Copied'), day: Day, piped })
  const received = await receiverOf(t, z.object({
    whole: converted(z.object({ moved }), { ...moving, up }),
    fee: removed(price, { in: 'v2', into: (cost) => ({ cost }) }),
    cost: added(price, { in: 'v2' })
  }))
  const day = '2026-01-02'
  t.strictSame(await received('v1', { whole: { price: 2, day, piped: '1' }, fee: 3 }),
    { whole: { moved: { price: 200, day: new Date(day), piped: 1 } }, cost: 300 })
})

t.test('what is chained onto changed holds for old clients too', async (t) => {
  const name = changed(z.string().max(5), { in: 'v2', from: z.string().max(9).default('') })
    .toLowerCase()
    .refine((text) => text !== 'admin', 'Taken')
  const received = await receiverOf(t, z.object({ name }))
  t.strictSame(await received('v1', { name: 'LONG NAME' }), { name: 'long name' })
  t.equal(await received('v1', { name: 'ADMIN' }), '400 body/name Taken')
})

t.test('the up of a list may pass a codec along', async (t) => {
  const received = await receiverOf(t, converted(z.array(z.object({ day: Day })), {
    in: 'v2',
    from: z.array(z.object({ day: Day, extra: z.string() })),
    up: (old) => old.map(({ day }) => ({ day })),
    down: String
  }))
  const day = '2026-01-02'
  t.strictSame(await received('v1', [{ day, extra: '' }]), [{ day: new Date(day) }])
})

for (const [name, provider] of Object.entries(PROVIDERS)) {
  t.test(`errors are those of the old schema by hand, with ${name}`, async (t) => {
    const pet = (kind, tag, fields) => z.strictObject({ [kind]: tag, ...fields })
    const price = z.object({ amount: z.number().min(0) })
    const withHistory = z.object({
      title: was(z.string().min(2), 'name'),
      cents: converted(z.int(), { in: 'v2', from: price, up: (old) => old.amount, down: String }),
      note: changed(z.string().max(2), { in: 'v2', from: z.string().max(4) }),
      pets: z.array(z.discriminatedUnion('kind', [
        pet('kind', was(z.literal('cat'), 'type'), { lives: was(z.int(), 'left') }),
        pet('kind', was(z.literal('dog'), 'type'))
      ]))
    })
    const byHand = z.object({
      name: z.string().min(2),
      cents: price,
      note: z.string().max(4),
      pets: z.array(z.discriminatedUnion('type', [
        pet('type', z.literal('cat'), { left: z.int() }),
        pet('type', z.literal('dog'))
      ]))
    })
    const app = await zodApp(t, provider)
    app.setErrorHandler(async ({ validation, message }) =>
      ({ message, validation: validation.map((one) => ({ ...one, message: one.message })) }))
    app.post('/a', { schema: { body: withHistory } }, async () => ({}))
    app.post('/b', { schema: { body: byHand } }, async () => ({}))

    const valid = { name: 'ab', cents: { amount: 1 }, note: 'abcd', pets: [{ type: 'dog' }] }
    const mistakes = [
      { name: 'a', note: 'too long' },
      { name: undefined, title: 'ab' },
      { cents: { amount: -1 } },
      { cents: 1 },
      { pets: [{ type: 'cat', left: 'x' }] },
      { pets: [{ type: 'cat', left: 1, lives: 1 }] },
      { pets: [{ kind: 'dog' }] }
    ]
    t.strictSame(await json(app, post('/v1/a', valid)), {})
    for (const mistake of mistakes) {
      const expected = await json(app, post('/v1/b', { ...valid, ...mistake }))
      t.ok(expected.validation.length > 0)
      t.strictSame(await json(app, post('/v1/a', { ...valid, ...mistake })), expected)
    }
  })
}

t.test('a refinement reads the code\'s names, and reports the client\'s', async (t) => {
  const Span = z.object({ start: was(z.int().min(0), 'from'), end: was(z.int(), 'to') })
    .refine(({ start, end }) => start <= end, { path: ['end'], error: 'Too early' })
  const received = await receiverOf(t, z.object({
    spans: was(z.array(Span), 'list').optional(),
    byName: z.record(z.string(), Span).optional()
  }))
  t.strictSame(await received('v1', { list: [{ from: 1, to: 2 }] }),
    { spans: [{ start: 1, end: 2 }] })
  t.equal(await received('v1', { list: [{ from: 2, to: 1 }] }), '400 body/list/0/to Too early')
  t.equal(await received('v1', { byName: { a: { from: 2, to: 1 } } }),
    '400 body/byName/a/to Too early')
  t.match(await received('v1', { list: [{ from: -1, to: -2 }] }),
    /0\/from Too small.*0\/to Too early/)
})

t.test('what up and into return is judged, and their own errors keep their status', async (t) => {
  const refuse = () => { throw Object.assign(new Error('no'), { statusCode: 422 }) }
  const older = (up) => ({ in: 'v2', from: z.string(), up, down: String })
  const received = await receiverOf(t, z.object({
    box: converted(z.object({ n: z.int() }), older((n) => ({ n }))).optional(),
    refused: converted(z.int(), older(refuse)).optional(),
    twice: converted(z.int(), { ...older(Number), in: 'v3', from: z.int().max(9) }).optional(),
    city: removed(z.string().trim().optional(), { in: 'v2', into: (town) => ({ town }) }),
    town: added(z.string().min(2).optional(), { in: 'v2' })
  }))
  t.match(await received('v1', { box: 'x' }), /^400 body\/box Invalid input/)
  t.equal(await received('v1', { refused: '' }), '422 no')
  t.match(await received('v1', { twice: 10 }), /^400 body\/twice Too big/)
  t.strictSame(await received('v1', { city: ' Oslo ' }), { town: 'Oslo' })
  t.match(await received('v1', { city: 7 }), /^400 body\/city Invalid input/)
  t.match(await received('v1', { city: 'x' }), /^400 body\/ Too small/)
})

t.test('so is a whole body that up returns', async (t) => {
  const options = { in: 'v2', from: z.object({}), up: () => 'no list', down: String }
  const received = await receiverOf(t, converted(z.array(z.int()), options))
  t.match(await received('v1', {}), /^400 body\/ Invalid input: expected array/)
})

t.test('value changes stack', async (t) => {
  const scaled = { from: z.number().max(9), up: (n) => n * 10, down: (n) => n / 10 }
  const limited = { from: z.number().max(500) }
  const stack = (older, newer) => receiverOf(t, z.object({ n: newer(older(z.number().max(20))) }))
  const conversion = (version) => (schema) => converted(schema, { in: version, ...scaled })
  const change = (version) => (schema) => changed(schema, { in: version, ...limited })

  const changedLast = await stack(conversion('v2'), change('v3'))
  t.strictSame(await changedLast('v1', { n: 9 }), { n: 90 })
  t.match(await changedLast('v3', { n: 90 }), /^400/)
  const convertedLast = await stack(change('v2'), conversion('v3'))
  t.strictSame(await convertedLast('v1', { n: 2 }), { n: 20 })
  const twice = await stack(conversion('v2'), conversion('v3'))
  t.strictSame(await twice('v1', { n: 0.2 }), { n: 20 })
  t.match(await twice('v1', { n: 1 }), /^400 n is not valid once converted/)
})

t.test('what up returns may have the older or the newer rules of a field inside', async (t) => {
  const text = changed(z.string().min(3), { in: 'v3', from: z.string().max(1) })
  const options = { in: 'v2', from: z.string(), up: (text) => ({ text }), down: String }
  const received = await receiverOf(t, z.object({ a: converted(z.object({ text }), options) }))
  t.strictSame(await received('v1', { a: 'x' }), { a: { text: 'x' } })
  t.strictSame(await received('v1', { a: 'xxx' }), { a: { text: 'xxx' } })
  t.match(await received('v1', { a: 'xx' }), /^400/)
})

t.test('defaults of an older schema apply, but not to a partial update', async (t) => {
  let count = 0
  const body = z.object({
    id: added(z.int().default(() => ++count), { in: 'v2' }),
    mode: added(z.string().default('new'), { in: 'v2', default: 'old' }),
    size: changed(z.int(), { in: 'v2', from: z.int().default(5) }),
    limit: changed(z.int().default(20), { in: 'v2', from: z.int() }),
    page: converted(z.int(), { in: 'v2', from: z.string().default('1'), up: Number, down: String }),
    tag: converted(z.string(), { in: 'v2', from: z.int().optional(), up: String, down: Number })
  })
  const received = await receiverOf(t, body)
  const [first, second] = [await received('v1', {}), await received('v1', {})]
  t.strictSame(first, { id: second.id - 1, mode: 'old', size: 5, page: 1, tag: 'undefined' })

  const partial = await receiverOf(t, body.pick({ size: true, page: true, tag: true }).partial())
  t.strictSame(await partial('v1', {}), {})
})

t.test('the default of a later change applies where an older client sends nothing', async (t) => {
  const older = converted(z.int(), { in: 'v2', from: z.string(), up: Number, down: String })
  const size = changed(older, { in: 'v3', from: z.int().default(5) })
  const box = z.object({ title: was(z.string(), 'name') }).default({ title: 'none' })
  const pair = z.tuple([z.custom(), z.object({ title: was(z.string(), 'name') })])
  const received = await receiverOf(t, z.object({ size, box, pair }))
  t.strictSame(await received('v1', { pair: [1, { name: 'a' }] }),
    { size: 5, box: { title: 'none' }, pair: [1, { title: 'a' }] })
})

t.test('a name of another version is dropped, refused or kept as the object says', async (t) => {
  const fields = { title: was(z.string(), 'name'), fax: removed(z.string(), { in: 'v2' }) }
  const sent = { title: 'new', name: 'old', fax: 'f', other: 'o' }
  const inBoth = async (object) => {
    const received = await receiverOf(t, object)
    return [await received('v1', sent), await received('v2', sent)]
  }
  t.strictSame(await inBoth(z.object(fields)), [{ title: 'old', fax: 'f' }, { title: 'new' }])
  const kept = [{ title: 'old', fax: 'f', other: 'o' }, { title: 'new', other: 'o' }]
  t.strictSame(await inBoth(z.looseObject(fields)), kept)
  t.strictSame(await inBoth(z.object(fields).catchall(z.string())), kept)
  t.strictSame(await inBoth(z.strictObject(fields)), [
    '400 body/ Unrecognized keys: "title", "other"',
    '400 body/ Unrecognized keys: "name", "fax", "other"'
  ])
})

t.test('a query is coerced before up, and an entry supplies values in every version', async (t) => {
  const from = z.coerce.number()
  const cents = converted(from, { in: 'v2', from, up: (n) => n * 100, down: (n) => n / 100 })
  const querystring = z.object({ cents: was(cents, 'price'), day: was(Day, 'on').optional() })
  const app = await zodApp(t)
  const rename = { query: { c: 'cents' } }
  const supplying = { path: '/fixed', query: { day: '2026-01-02' }, rename }
  app.aliasRoute(['/a', supplying], 'GET', { schema: { querystring } }, async ({ query }) => query)
  t.strictSame(await json(app, '/v1/a?price=2'), { cents: 200 })
  t.strictSame(await json(app, '/v1/fixed?c=2'), { cents: 200, day: '2026-01-02T00:00:00.000Z' })
})

t.test('a recursive schema converts at every level, down to a limit', async (t) => {
  const Node = z.object({
    title: was(z.string(), 'name'),
    get kids () { return was(z.array(Node).optional(), 'children') }
  })
  const received = await receiverOf(t, Node)
  t.strictSame(await received('v1', { name: 'a', children: [{ name: 'b' }] }),
    { title: 'a', kids: [{ title: 'b' }] })
  const nested = (depth) => ({ name: '', children: depth === 0 ? [] : [nested(depth - 1)] })
  t.match(await received('v1', nested(600)), /^400 The request is nested too deeply/)
})

t.test('a request is converted if Zod\'s result is dropped, or the schema copied', async (t) => {
  const body = z.object({ title: was(z.string(), 'name') })
  const verdictOnly = ({ schema }) => (value) => schema.safeParse(value).success
  const app = await zodApp(t)
  app.addHook('onRoute', ({ url, schema }) => {
    if (url === '/copied') schema.body = schema.body.describe('Copied')
  })
  app.post('/dropped', { schema: { body }, validatorCompiler: verdictOnly },
    async ({ body }) => body)
  app.post('/copied', { schema: { body } }, async ({ body }) => body)
  app.post('/missing', { schema: { body: body.nullish() } }, async ({ body }) => ({ body }))
  for (const url of ['/v1/dropped', '/v1/copied']) {
    t.strictSame(await json(app, post(url, { name: 'a' })), { title: 'a' })
  }
  t.equal((await app.inject(post('/v1/missing'))).statusCode, 200)
})
