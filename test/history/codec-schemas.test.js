import { changed, converted, removed, renamed } from 'fastify-alias-router'
import t from 'tap'
import { historyApp, keysApp, received, receiving, unchanged } from '../support/history.js'
import { isTypeBox1, Type, TypeBoxValidatorCompiler } from '../support/typebox.js'

const { Value } = await import(isTypeBox1 ? 'typebox/value' : '@sinclair/typebox/value')
const codec = (schema, decode) =>
  (Type.Transform ?? Type.Codec)(schema).Decode(decode).Encode((value) => value)
const decoding = (app) => app.setValidatorCompiler(({ schema }) => (value) =>
  Value.Check(schema, value) ? { value: Value.Decode(schema, value) } : { error: new Error('no') })

const hashed = (text) => `#${text}`
const tag = codec(Type.String(), hashed)

async function gets (t, body, payload, expected, title) {
  const app = await historyApp(t, receiving(body), decoding)
  t.strictSame(await received(app, 'v1', payload), expected, title)
}

t.test("a codec runs once, on the code's shape", async (t) => {
  const withSlug = (fields) =>
    codec(Type.Object(fields), (post) => ({ ...post, slug: `/${post.the_title}` }))
  const Post = withSlug({ the_title: renamed(tag, { in: 'v2', from: 'name' }) })
  const post = { the_title: '#a', slug: '/#a' }
  await gets(t, Post, { name: 'a' }, post, "an object's codec")

  const keyed = await keysApp(t, receiving(withSlug({ the_title: tag })), decoding)
  t.strictSame(await received(keyed, 'v2', { theTitle: 'a' }), post, 'under renameKeys')

  const nesting = { in: 'v2', up: (data) => ({ data }), down: ({ data }) => data }
  const Nested = Type.Object({ data: Type.Object({ tag }) })
  const twin = codec(Type.String(), (text) => `#${text}`)
  for (const old of [tag, twin]) {
    const Note = converted(Nested, { ...nesting, from: Type.Object({ tag: old }) })
    await gets(t, Note, { tag: 'a' }, { data: { tag: '#a' } }, 'a value that up passes along')
  }

  const label = removed(tag, { in: 'v2', into: (old) => ({ tag: old }) })
  await gets(t, Type.Object({ tag: Type.Optional(tag), label }), { label: 'a' }, { tag: '#a' })
})

t.test('a codec in a recursive schema runs once at each level', async (t) => {
  const fields = (Self) => ({ tag, replies: Type.Array(Self) })
  const Thread = isTypeBox1
    ? Type.Cyclic({ Thread: Type.Object(fields(Type.Ref('Thread'))) }, 'Thread')
    : Type.Recursive((Self) => Type.Object(fields(Self)), { $id: 'Thread' })
  const listing = { in: 'v2', from: Thread, up: (one) => [one], down: ([one]) => one }
  await gets(t, converted(Type.Array(Thread), listing),
    { tag: 'a', replies: [{ tag: 'b', replies: [] }] },
    [{ tag: '#a', replies: [{ tag: '#b', replies: [] }] }])
})

t.test('up and into get the result of a codec that only the old schema has', async (t) => {
  const length = { in: 'v2', from: tag, up: (text) => text.length, down: String }
  await gets(t, Type.Object({ tag, size: converted(Type.Integer(), length) }),
    { tag: 'a', size: 'a' }, { tag: '#a', size: 2 })

  const old = removed(tag, { in: 'v2', into: (text) => ({ text }) })
  await gets(t, Type.Object({ text: Type.Optional(Type.String()), old }), { old: 'a' },
    { text: '#a' })
})

t.test('a codec on or around changed holds for old clients', async (t) => {
  const short = Type.String({ maxLength: 1 })
  const from = Type.String()
  const fields = [
    changed(codec(short, hashed), { in: 'v2', from }),
    changed(codec(short, hashed), { in: 'v2', from: tag }),
    codec(changed(short, { in: 'v2', from }), hashed)
  ]
  for (const a of fields) {
    await gets(t, Type.Object({ a }), { a: 'long' }, { a: '#long' })
    const Renamed = Type.Object({ a: renamed(a, { in: 'v2', from: 'b' }) })
    await gets(t, Renamed, { b: 'long' }, { a: '#long' })
  }
})

t.test('a validator that runs no codec still runs none', async (t) => {
  const body =
    converted(Type.Object({ tag }), { in: 'v2', from: Type.Object({ tag }), ...unchanged })
  t.strictSame(await received(await historyApp(t, receiving(body)), 'v1', { tag: 'a' }),
    { tag: 'a' })
})

// Only `typebox` 1.x has refinements.
const withRefinements = isTypeBox1 ? t : undefined

withRefinements?.test('a refinement around changed holds for old clients', async (t) => {
  const note = changed(Type.String({ maxLength: 1 }), { in: 'v2', from: Type.String() })
  const body = Type.Object({ note: Type.Refine(note, (text) => text !== 'spam') })
  const app = await historyApp(t, receiving(body),
    (app) => app.setValidatorCompiler(TypeBoxValidatorCompiler))
  t.equal(await received(app, 'v1', { note: 'spam' }), 400)
  t.strictSame(await received(app, 'v1', { note: 'eggs' }), { note: 'eggs' })
})
