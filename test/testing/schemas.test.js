import { Type } from '@sinclair/typebox'
import Ajv from 'ajv'
import fc from 'fast-check'
import t from 'tap'
import { ok } from '../support/app.js'
import { findingsBetween, posting } from '../support/contracts.js'

const object = (properties, more) => ({ type: 'object', properties, ...more })
const text = (more) => ({ type: 'string', ...more })
const tagged = (kind, properties) =>
  object({ kind: { const: kind }, ...properties }, { required: ['kind'] })

// The schemas are compared and never run, so that any keyword can be tried.
const unchecked = { validatorCompiler: () => () => true, serializerCompiler: () => JSON.stringify }
const both = (schema) =>
  posting({ body: object({ v: schema }), response: { 200: object({ v: schema }) } }, unchecked)

async function brokenSides (t, before, after, ...options) {
  const findings = await findingsBetween(t, both(before), both(after), ...options)
  return [
    ...new Set(findings.map(({ field }) => (field.startsWith('body') ? 'request' : 'response')))
  ].sort()
}

t.test('a wider schema breaks responses, and a narrower one requests', async (t) => {
  const narrowAndWide = [
    [{ type: 'integer' }, { type: 'number' }],
    [text(), { type: ['string', 'null'] }],
    [text(), text({ nullable: true })],
    [
      { enum: ['a', 1] },
      { anyOf: [text({ pattern: '^a', maxLength: 1 }), { type: 'integer', multipleOf: 1 }] }
    ],
    [{ const: true }, { type: 'boolean' }],
    [text({ format: 'email' }), text()],
    [
      { type: 'integer', exclusiveMaximum: 3, minimum: 0.5 },
      { type: 'integer', maximum: 2, minimum: 0 }
    ],
    [
      { type: 'number', exclusiveMinimum: 0 },
      { type: 'number', minimum: 0 }
    ],
    [
      { type: 'integer', multipleOf: 4 },
      { type: 'integer', multipleOf: 2 }
    ],
    [
      { type: 'array', uniqueItems: true },
      { type: 'array', uniqueItems: false }
    ],
    [
      { type: 'array', items: [text()], maxItems: 1 },
      { type: 'array', items: text() }
    ],
    [{ enum: [[1]] }, { type: 'array', maxItems: 1 }],
    [{ enum: [{}] }, { type: 'object', maxProperties: 1 }],
    [{ allOf: [text({ minLength: 1 }), { maxLength: 3 }] }, text({ maxLength: 3 })],
    [Type.Record(Type.String(), Type.Integer()), Type.Record(Type.String(), Type.Number())],
    [
      { oneOf: [tagged('a'), tagged('b')] },
      { oneOf: [tagged('c'), tagged('b'), tagged('a'), { type: 'null' }] }
    ],
    [object({ a: text() }, { required: ['a'] }), object({ a: text() })],
    [text(), {}]
  ]
  for (const [narrow, wide] of narrowAndWide) {
    t.strictSame(
      [await brokenSides(t, narrow, wide), await brokenSides(t, wide, narrow)],
      [['response'], ['request']],
      JSON.stringify(wide)
    )
  }
  t.strictSame(await brokenSides(t, object({}), object({}, { additionalProperties: false })), [
    'request'
  ])
  t.strictSame(
    await brokenSides(
      t,
      object({}, { additionalProperties: text() }),
      object({ a: { type: 'null' } }, { additionalProperties: text() })
    ),
    ['request', 'response']
  )
})

t.test('a change in a union is found in the member that has it', async (t) => {
  const pets = (cat) => ({ anyOf: [tagged('dog', { name: text() }), tagged('cat', cat)] })
  t.match(
    await findingsBetween(
      t,
      both(pets({ name: text(), a: text(), b: text() })),
      both(pets({ name: text() }))
    ),
    [{ change: 'a is gone' }, { change: 'a is gone' }, { change: 'b is gone' }]
  )
})

t.test('references are followed, also in a circle', async (t) => {
  const cycle = (name, size) => ({
    schemas: [
      object({ next: { $ref: `${name}B` }, size }, { $id: `${name}A` }),
      object({ next: { $ref: `${name}A` } }, { $id: `${name}B` })
    ]
  })
  const using = (name) =>
    posting({ body: { $ref: `${name}A` }, response: { 200: { $ref: `${name}B` } } })
  t.strictSame(
    await findingsBetween(
      t,
      using('Old'),
      using('New'),
      cycle('Old', text()),
      cycle('New', text())
    ),
    []
  )
  t.match(
    await findingsBetween(
      t,
      using('Old'),
      using('New'),
      cycle('Old', text()),
      cycle('New', { type: 'null' })
    ),
    [{ field: 'body.size' }, { field: 'response[200].next.size' }]
  )

  const shared = { schemas: [text({ $id: 'Text' })] }
  t.strictSame(
    await brokenSides(
      t,
      { allOf: [{ $ref: 'Text' }] },
      { allOf: [{ $ref: 'Text' }, { maxLength: 1 }] },
      shared
    ),
    ['request']
  )
})

t.test('a break inside a circle is found from every way into the circle', async (t) => {
  // Comparing Team first reaches Member, which seems to fit as long as Team is assumed to.
  const schemasWith = (name) => [
    object({ lead: { $ref: 'Member' }, name }, { $id: 'Team' }),
    object({ team: { $ref: 'Team' } }, { $id: 'Member' })
  ]
  const routes = (router) => router
    .post('/a', { schema: { body: { $ref: 'Team' } } }, ok)
    .post('/b', { schema: { body: { $ref: 'Member' } } }, ok)
  const before = { schemas: schemasWith(text()) }
  const after = { schemas: schemasWith(text({ maxLength: 5 })) }

  const findings = await findingsBetween(t, routes, routes, before, after)
  t.strictSame(findings.map(({ field }) => field), ['body.name', 'body.team.name'])
})

t.test('what cannot be judged is a finding, unless it is unchanged', async (t) => {
  const changeOf = async (before, after) =>
    (await findingsBetween(t, both(before), both(after)))[0]?.change
  const conditional = (more) => object(more, { if: { required: ['a'] }, then: { required: ['b'] } })
  const many = (more) => ({
    allOf: Array.from({ length: 12 }, (_, at) => ({
      anyOf: [{ minLength: at }, { maxLength: at }]
    })),
    ...more
  })

  t.match(
    await changeOf(text({ not: { const: 'a' } }), text({ not: { const: 'b' } })),
    /cannot judge a change to not/
  )
  t.match(
    await changeOf(
      { oneOf: [text(), { type: 'null' }] },
      { oneOf: [text(), { type: 'null' }, text({ minLength: 3 })] }
    ),
    /members may overlap/
  )
  t.match(await changeOf(many(), many({ type: 'string' })), /so many levels or alternatives/)
  t.equal(await changeOf(conditional({}), conditional({ c: text() })), undefined)
  t.equal(await changeOf(many(), many({ description: 'The same' })), undefined)
})

const optional = (keywords) => fc.record(keywords, { requiredKeys: [], noNullPrototype: true })
const small = fc.integer({ min: 0, max: 2 })
const KEYS = ['a', 'b']

const { schema: anySchema } = fc.letrec((tie) => ({
  schema: fc.oneof(
    { maxDepth: 2, depthSize: 'small' },
    tie('leaf'),
    tie('object'),
    tie('array'),
    tie('union')
  ),
  leaf: fc.oneof(
    optional({ minLength: small, maxLength: small, pattern: fc.constantFrom('^a', 'b$') }).map(
      text
    ),
    fc
      .tuple(
        fc.constantFrom('integer', 'number', ['integer', 'null']),
        optional({ minimum: small, exclusiveMaximum: small, multipleOf: fc.constantFrom(1, 2) })
      )
      .map(([type, rules]) => ({ type, ...rules })),
    fc.subarray(['a', 'ab', 1, null, true], { minLength: 1 }).map((values) => ({ enum: values })),
    fc.constantFrom({}, { type: 'boolean' }, { not: { type: 'string' } })
  ),
  object: fc
    .tuple(
      tie('schema'),
      tie('schema'),
      fc.subarray(KEYS),
      optional({ additionalProperties: fc.oneof(fc.constant(false), tie('leaf')) })
    )
    .map(([a, b, required, more]) => object({ a, b }, { required, ...more })),
  array: fc
    .tuple(tie('schema'), optional({ minItems: small, maxItems: small, uniqueItems: fc.boolean() }))
    .map(([items, rules]) => ({ type: 'array', items, ...rules })),
  union: fc
    .tuple(fc.constantFrom('anyOf', 'oneOf', 'allOf'), tie('schema'), tie('schema'))
    .map(([keyword, ...members]) => ({ [keyword]: members }))
}))

const SCALARS = [null, true, false, -1, 0, 0.5, 1, 1.5, 2, 3, 4, '', 'a', 'b', 'ab', 'abb']
const { value: anyValue } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(...SCALARS),
    fc.array(tie('value'), { maxLength: 3 }),
    optional({ a: tie('value'), b: tie('value'), c: tie('value') })
  )
}))
const VALUES = [...SCALARS, ...fc.sample(anyValue, { seed: 1, numRuns: 4000 })]

/** The schema with one of its keywords taken away, or one of its subschemas replaced. */
function edited (schema, place, replacement) {
  const copy = JSON.parse(JSON.stringify({ v: schema }))
  const edits = []
  ;(function visit (parent, key) {
    const node = parent[key]
    if (typeof node !== 'object') return
    edits.push(() => {
      parent[key] = replacement
    })
    for (const keyword of Object.keys(node)) {
      if (keyword !== 'properties') edits.push(() => delete node[keyword])
    }
    for (const inner of ['items', 'additionalProperties']) visit(node, inner)
    const members = node.properties ?? node.anyOf ?? node.oneOf ?? node.allOf ?? {}
    for (const name of Object.keys(members)) visit(members, name)
  })(copy, 'v')
  edits[place % edits.length]()
  return copy.v
}

t.test('where no break is found, Ajv finds none', async (t) => {
  const ajv = new Ajv({ strict: false })
  // New fields aside: a frozen client ignores them, and never sent one.
  const lenient = (schema) =>
    JSON.parse(
      JSON.stringify(schema, (key, value) =>
        key === 'additionalProperties' && value === false ? undefined : value
      )
    )
  const passes = { request: 0, response: 0 }

  await fc.assert(
    fc.asyncProperty(
      anySchema,
      fc.nat(),
      anySchema,
      fc.boolean(),
      async (schema, place, replacement, isReversed) => {
        const pair = [JSON.parse(JSON.stringify(schema)), edited(schema, place, replacement)]
        const [before, after] = isReversed ? pair.toReversed() : pair
        const broken = await brokenSides(t, before, after)
        const declaresMore =
          JSON.stringify(after).split('"properties"').length >
          JSON.stringify(before).split('"properties"').length

        for (const [side, writer, reader] of [
          ['request', before, after],
          ['response', after, before]
        ]) {
          if (broken.includes(side)) continue
          passes[side]++
          const [writes, reads, readsKnown] = [writer, reader, lenient(reader)].map((one) =>
            ajv.compile(one)
          )
          const isExcused = (value) =>
            side === 'response'
              ? readsKnown(value)
              : declaresMore && /"[ab]":/.test(JSON.stringify(value))
          const lost = VALUES.find((value) => writes(value) && !reads(value) && !isExcused(value))
          if (lost !== undefined) throw new Error(JSON.stringify({ side, before, after, lost }))
        }
      }
    ),
    {
      seed: Number(process.env.SEED ?? 17),
      numRuns: Number(process.env.RUNS ?? 120),
      endOnFailure: true
    }
  )
  t.ok(passes.request > 20 && passes.response > 20, `many edits pass: ${JSON.stringify(passes)}`)
})
