import { type } from 'arktype'
import { Type } from '@sinclair/typebox'
import { added, changed, converted, removed, renamed } from 'fastify-alias-router'
import t from 'tap'
import * as valibot from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { z as three } from 'zod/v3'
import { ok } from '../support/app.js'
import { unchanged } from '../support/history.js'
import { receiverOf, zodApp } from '../support/zod.js'

const title = renamed(z.string(), { in: 'v2', from: 'name' })

t.test('history survives the methods of a field', async (t) => {
  const fields = [
    title.optional(), title.nullable(), title.nullish(), title.min(1), title.trim(),
    title.meta({ id: 'Title' }), title.describe('A title'), title.default(''), title.prefault(''),
    title.catch(''), title.readonly(), title.brand(), title.refine(Boolean),
    title.transform(String), title.pipe(z.string()), title.optional().nonoptional(),
    z.lazy(() => title), z.preprocess(String, title)
  ]
  for (const field of fields) {
    const received = await receiverOf(t, z.object({ title: field }))
    t.strictSame(await received('v1', { name: 'a' }), { title: 'a' }, field.type)
  }
  const received = await receiverOf(t, z.object({ title: title.array().max(2) }))
  t.strictSame(await received('v1', { name: ['a'] }), { title: ['a'] })
})

t.test('a converted value may be nullable, or in a list', async (t) => {
  const size = converted(z.int(), { in: 'v2', from: z.coerce.string(), up: Number, down: String })
  const body = z.object({ a: size.nullable(), b: size.array().default([]) })
  const received = await receiverOf(t, body)
  t.strictSame(await received('v1', { a: '1', b: ['2'] }), { a: 1, b: [2] })
  t.strictSame(await received('v1', { a: null }), { a: null, b: [] })
})

t.test('history survives the methods of an object', async (t) => {
  const base = z.object({ title, other: z.string().optional() })
  const objects = [
    base.partial(), base.pick({ title: true }), base.omit({ other: true }), base.extend({}),
    base.strict(), base.loose(), base.partial().required({ title: true }), base.readonly(),
    base.merge(z.object({})), z.object({ ...base.shape }), base.meta({ id: 'Base' }),
    base.refine(({ title }) => title === 'a')
  ]
  for (const object of objects) {
    t.strictSame(await (await receiverOf(t, object))('v1', { name: 'a' }), { title: 'a' })
  }
})

t.test('the branches of a union are told apart by any type or literal', async (t) => {
  const others = [
    z.undefined(), z.boolean(), z.templateLiteral(['id', z.int()]), z.array(z.unknown()),
    z.object({ kind: z.enum(['b', 'c']) })
  ]
  const union = z.union([...others, z.object({ kind: z.literal('a'), title })])
  const received = await receiverOf(t, z.object({ it: union }))
  t.strictSame(await received('v1', { it: { kind: 'a', name: 'x' } }),
    { it: { kind: 'a', title: 'x' } })
  for (const it of [true, 'id7', [1], { kind: 'c' }]) {
    t.strictSame(await received('v1', { it }), { it })
  }
})

t.test('what cannot keep its history stops start-up', async (t) => {
  const Whole = converted(z.object({ a: z.string(), b: z.string() }), {
    in: 'v2',
    from: z.string(),
    ...unchanged
  })
  const Titled = z.object({ title })
  const refusals = [
    [{ body: Whole.pick({ a: true }) }, /body comes from a converted\(\) object/],
    [{ body: Whole.extend({ c: z.string() }) }, /body comes from a converted\(\) object/],
    [{ body: Whole.partial() }, /body comes from a converted\(\) object/],
    [{ body: z.object({ a: title.or(z.int()) }) }, /body\.a has renamed\(\)/],
    [{ body: z.union([Titled, z.object({})]) }, /cannot be told apart/],
    [{ body: z.string().transform(JSON.parse).pipe(Titled) }, /second schema of a pipe/],
    [{ body: z.preprocess(JSON.parse, Titled) }, /second schema of a pipe/],
    [{ body: z.set(Titled) }, /inside z\.set\(\)/],
    [{ body: z.object({ a: added(z.string(), { in: 'v2' }) }) }, /Give added\(\) a "default"/],
    [{ response: { 200: z.object({ a: Titled.transform(String) }) } }, /before a transform/],
    [{ params: Titled }, /params has field history/]
  ]
  for (const [schema, message] of refusals) {
    const app = await zodApp(t)
    t.throws(() => app.post('/:title', { schema }, ok),
      { code: 'FST_ALIAS_INVALID_HISTORY', message })
    app.get('/other', ok)
  }
})

t.test('a lazy schema may be defined after its route, unless it has history', async (t) => {
  const start = async (field) => {
    const app = await zodApp(t)
    app.post('/a', { schema: { body: z.lazy(() => Late) } }, ok)
    const Late = z.object({ field })
    return app.ready()
  }
  await t.resolves(start(z.string()))
  await t.rejects(start(title), { code: 'FST_ALIAS_INVALID_HISTORY', message: /Define all of it/ })

  const endless = () => z.lazy(() => { throw new Error('never defined') })
  await t.resolves(start(endless()))
})

t.test('a helper refuses the schemas of other libraries, and a mix of two', async (t) => {
  const code = 'FST_ALIAS_INVALID_OPTION'
  for (const schema of [valibot.string(), type('string'), mini.string(), three.string()]) {
    t.throws(() => removed(schema, { in: 'v2' }), { code, message: /Zod 4 from its main entry/ })
  }
  t.throws(() => changed(z.string(), { in: 'v2', from: Type.String() }), { code })
  t.throws(() => changed(Type.String(), { in: 'v2', from: z.string() }), { code })
})

t.test('start-up fails on a Zod that would not run the conversion', async (t) => {
  const body = z.object({ title })
  const { clone } = body
  const parsingOtherwise = (schema) => Object.defineProperties(schema, {
    safeParse: { value: () => ({}) },
    clone: { value: (...args) => parsingOtherwise(clone.apply(schema, args)) }
  })
  const app = await zodApp(t)
  t.throws(() => app.post('/a', { schema: { body: parsingOtherwise(body) } }, ok),
    { code: 'FST_ALIAS_NOT_ATTACHED' })
  app.get('/other', ok)
})
