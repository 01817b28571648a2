import { Type } from '@sinclair/typebox'
import * as library from 'fastify-alias-router'
import { checkContracts, freezeContract } from 'fastify-alias-router/testing'
import t from 'tap'
import { z } from 'zod'
import { ok, warningsOf } from '../support/app.js'
import { compile } from '../support/compile.js'
import { appWith } from '../support/contracts.js'
import { zodApp } from '../support/zod.js'

const evaluate = (code) =>
  // eslint-disable-next-line no-new-func
  new Function('{ Type, z, added, changed, converted, removed, renamed }', `return ${code}`)(
    { Type, z, ...library })

/** How each library writes an object, given the source of its field `a` or of another. */
const OBJECTS = {
  typebox: (fields) => Type.Object(fields),
  zod: (fields) => z.object(fields),
  json: (properties) => ({ type: 'object', properties })
}

// Each case is the field `a` before and after an edit, as source, and what goes in the fix's
// blanks. The field is in a request and in a response, unless the case names its parts.
const TO_TEXT = ['() => "1"', '() => 1']
const CASES = {
  typebox: [
    ['Type.String()', 'Type.String({ maxLength: 3 })'],
    ['Type.Integer({ minimum: 1 })', 'Type.Integer({ minimum: 2, maximum: 5 })'],
    ['Type.Array(Type.Boolean())', 'Type.Array(Type.Boolean(), { minItems: 1 })'],
    ['Type.Union([Type.String(), Type.Null()])',
      'Type.Union([Type.String({ minLength: 1 }), Type.Null()])'],
    ['Type.Optional(Type.Number())', 'Type.Number()', ['1']],
    ['Type.Number()', 'Type.Optional(Type.Number())', ['() => 0']],
    ['Type.Optional(Type.Number({ default: 1 }))', 'Type.Optional(Type.Number())'],
    ['Type.Integer()', 'Type.String()', TO_TEXT],
    ['Type.Integer()', 'Type.Optional(Type.String())', [...TO_TEXT, '() => 0']],
    ["Type.Union([Type.Literal('a'), Type.Literal('b')])", "Type.Literal('a')",
      ["() => 'a' as const", '(a) => a']],
    ['Type.Record(Type.String(), Type.Integer())', 'Type.String()', ['() => "1"', '() => ({})']],
    ["Type.Object({ 'x-y': Type.Literal(1), z: Type.Optional(Type.Unknown()) })", undefined,
      ["() => ({ 'x-y': 1 as const })"], ['response']],
    ['Type.Optional(Type.Intersect([Type.Object({}), Type.Object({})]))', undefined],
    ['Type.Optional(Type.Tuple([Type.String()]))', undefined],
    ['Type.Optional(Type.String({ nullable: true, default: "" }))', undefined, [], ['body']],
    [undefined, 'Type.Integer()', ['1']],
    ['Type.Optional(Type.Integer())', 'Type.Optional(Type.Integer({ default: 20 }))', [],
      ['querystring']],
    ['Type.Optional(Type.Integer())', 'Type.Integer()', ['20'], ['querystring']]
  ],
  zod: [
    ['z.string()', 'z.string().max(3)'],
    ['z.string().regex(/^1/).nullable()', 'z.string().regex(/^1/).max(3).nullable()'],
    ['z.iso.datetime({ offset: true })', 'z.iso.datetime()', [], ['body']],
    ['z.number().optional()', 'z.number()', ['1']],
    ['z.number()', 'z.number().optional()', ['() => 0']],
    ['z.int().multipleOf(1)', 'z.string()', TO_TEXT],
    ["z.enum(['a', 'b'])", "z.enum(['a'])", ["() => 'a' as const", '(a) => a']],
    ['z.literal([1, 2]).optional()', undefined],
    ['z.object({ b: z.literal(true), c: z.unknown().optional() }).optional()', undefined],
    ['z.object({ b: z.null() }).catchall(z.uuid()).optional()', undefined],
    ['z.record(z.string(), z.boolean()).optional()', undefined],
    ['z.coerce.number().optional()', 'z.coerce.number().default(20)', [], ['querystring']]
  ],
  json: [
    ["{ type: 'string' }", "{ type: 'string', maxLength: 3 }"],
    ["{ type: 'integer' }", "{ type: 'string' }", TO_TEXT],
    ["{ type: ['string', 'null'], enum: ['a', null] }", undefined]
  ]
}

async function build (t, kind, source, parts) {
  const a = source && evaluate(source.replaceAll(' as const', ''))
  const object = OBJECTS[kind](a ? { a } : {})
  const schema = Object.fromEntries(parts.map((part) =>
    [part, part === 'response' ? { 200: object } : object]))
  if (kind === 'zod') return (await zodApp(t)).post('/a', { schema }, ok)
  return appWith(t, (router) => router.post('/a', { schema }, ok))
}

t.test('each printed fix compiles, and mends its field on both sides', async (t) => {
  const printed = []
  for (const [kind, cases] of Object.entries(CASES)) {
    for (const [before, after, blanks = [], parts = ['body', 'response']] of cases) {
      const directory = t.testdir()
      const frozen = await build(t, kind, before, parts)
      await warningsOf(() => freezeContract(frozen, 'v1', { directory }))
      const findingsFor = async (source) => checkContracts(await build(t, kind, source, parts),
        { directory }).then(() => [], ({ findings }) => findings)

      const fixes = [...new Set((await findingsFor(after)).map(({ fix }) => fix))]
      t.equal(fixes.length, 1, `one fix for ${before} to ${after}`)
      const left = [...blanks]
      const mended = fixes[0].replace(/^(\w+)\(…/, `$1(${after}`).replace(/…/g, () => left.shift())
      t.strictSame(await findingsFor(mended), [], mended)
      printed.push(mended)
    }
  }

  const { problems } = await compile(t, {
    'fixes.ts': `
      import { Type } from '@sinclair/typebox'
      import { added, changed, converted, removed } from 'fastify-alias-router'
      import { z } from 'zod'
      export const fields = [${printed.join(',\n')}]`
  })
  t.strictSame(problems, [])
})
