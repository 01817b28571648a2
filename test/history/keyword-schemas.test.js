import { changed, converted } from 'fastify-alias-router'
import t from 'tap'
import { documentOf, json } from '../support/app.js'
import { historyApp, inEach, received, receiving, sending } from '../support/history.js'

const object = (a) => ({ type: 'object', properties: { a } })
const note = changed({ type: 'string', maxLength: 3 }, { in: 'v2', from: { type: 'string' } })
const cents = (from = { type: 'number' }) => converted({ type: 'integer' },
  { in: 'v2', from, up: (euros) => euros * 100, down: (value) => value / 100 })

async function documentedInV1 (t, field, setUp) {
  const { paths } = await documentOf(await historyApp(t, receiving(object(field)), setUp), 'v1')
  return paths['/v1/a'].post.requestBody.content['application/json'].schema.properties.a
}

t.test('a keyword spread onto changed holds in every version', async (t) => {
  const field = { ...note, pattern: '^x', default: 'x', description: 'Starts with x' }
  t.strictSame(await documentedInV1(t, field),
    { type: 'string', pattern: '^x', default: 'x', description: 'Starts with x' })

  const app = await historyApp(t, receiving(object(field)))
  t.equal(await received(app, 'v1', { a: 'y' }), 400)
  t.strictSame(await received(app, 'v1', { a: 'xxxxx' }), { a: 'xxxxx' })
  t.strictSame(await received(app, 'v1', {}), { a: 'x' })

  const older = changed({ type: 'integer' }, { in: 'v2', from: { type: 'integer', default: 1 } })
  t.equal((await documentedInV1(t, { ...older, default: 2 })).default, 1,
    'but for an older default')
})

t.test("on converted, a description is kept and a limit is the code's", async (t) => {
  const field = { ...cents(), description: 'Net', examples: [1250], maximum: 500 }
  t.strictSame(await documentedInV1(t, field),
    { type: 'number', description: 'Net', examples: [12.5] })
  const app = await historyApp(t, receiving(object(field)))
  t.strictSame(await received(app, 'v1', { a: 5 }), { a: 500 })
  t.equal(await received(app, 'v1', { a: 6 }), 400)
})

t.test('a null that was allowed afterwards passes unconverted', async (t) => {
  const setUp = (app) => app.addSchema({ $id: 'Euros', enum: [1, 2] })
  const fields = [
    { ...cents(), nullable: true },
    { ...cents(), type: ['integer', 'null'] },
    { ...cents({ type: 'number', enum: [1, 2] }), nullable: true },
    { ...cents({ anyOf: [{ const: 1 }, { const: 2 }] }), nullable: true },
    { ...cents({ $ref: 'Euros#' }), nullable: true }
  ]
  for (const field of fields) {
    const sender = await historyApp(t, sending(object(field), { a: null }), setUp)
    t.strictSame(await inEach(sender), Array(3).fill({ a: null }))
    const app = await historyApp(t, receiving(object(field)), setUp)
    t.strictSame(await received(app, 'v1', { a: null }), { a: null })
    t.strictSame(await received(app, 'v1', { a: 2 }), { a: 200 })
  }
})

t.test('a recursive "from" stays whole beside a spread keyword', async (t) => {
  const from = { $id: 'Chain', type: 'object', properties: { next: { $ref: 'Chain' } } }
  const depth = converted({ type: 'integer' },
    { in: 'v2', from, up: () => 1, down: () => ({ next: {} }) })
  const app = await historyApp(t, sending(object({ ...depth, description: 'Depth' }), { a: 1 }))
  t.strictSame(await json(app, '/v1/a'), { a: { next: {} } })
})
