import { added, converted, createRouter, removed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, json, ok, statuses } from '../support/app.js'
import { historyApp, post, receiving, sending, title, VERSIONS } from '../support/history.js'
import { Type } from '../support/typebox.js'

const Comment = Type.Recursive(
  (Self) =>
    Type.Object({
      n: Type.Optional(
        converted(Type.Integer({ minimum: 0 }), {
          in: 'v2',
          from: Type.Integer(),
          up: (n) => n,
          down: (n) => n
        })
      ),
      replies: Type.Optional(
        converted(Type.Array(Self, { minItems: 1 }), {
          in: 'v2',
          from: Self,
          up: (one) => (one.n === 13 ? [] : [one]),
          down: ([one]) => one
        })
      ),
      next: Type.Optional(added(Self, { in: 'v2' })),
      after: removed(Type.Optional(Self), { in: 'v2', into: (next) => ({ next }) })
    }),
  { $id: 'Comment' }
)
const nested = (key, depth, leaf = '{}') =>
  post('/v1/a', `{"${key}":`.repeat(depth) + leaf + '}'.repeat(depth), {
    headers: { 'content-type': 'application/json' }
  })

t.test('each value of a recursive payload is looked at a fixed number of times', async (t) => {
  let checks = 0
  let reads = 0
  const ajv = {
    plugins: [
      (instance) => instance.addKeyword({ keyword: 'counted', validate: () => ++checks > 0 })
    ]
  }
  const Counted = Type.Recursive(
    (Self) =>
      Type.Object({
        replies: Type.Optional(
          converted(Type.Array(Self), {
            in: 'v2',
            from: Self,
            up: (one) => [one],
            down: ([one]) => one
          })
        ),
        next: Type.Optional(added(Self, { in: 'v2' })),
        after: removed(Type.Optional(Self), { in: 'v2', into: (next) => ({ next }) }),
        leaf: Type.Optional(Type.Any({ counted: true }))
      }),
    { $id: 'Counted' }
  )
  const leaf = { toJSON: () => ({ n: ++reads }) }
  const tree = Array.from({ length: 100 }).reduce((inner) => ({ replies: [inner] }), { leaf })
  const app = await createApp(t, {}, { ajv })
  await app.register(receiving(Counted).include(sending(Counted, tree)), {
    versioning: { versions: VERSIONS }
  })

  for (const key of ['replies', 'after']) {
    checks = 0
    t.strictSame(
      [(await app.inject(nested(key, 100, '{"leaf":1}'))).statusCode, checks],
      [200, 2],
      key
    )
  }
  t.strictSame(
    [(await app.inject('/v1/a')).body, reads],
    ['{"replies":'.repeat(100) + '{"leaf":{"n":1}}' + '}'.repeat(100), 1]
  )
})

t.test('what is deep inside is still checked, down to a limit', async (t) => {
  const app = await historyApp(t, receiving(Comment))
  for (const key of ['replies', 'after']) {
    const answers = await Promise.all(
      [
        nested(key, 500),
        nested(key, 5, '{"n":-1}'),
        nested(key, 5, '{"replies":{"n":13}}'),
        nested(key, 1200),
        nested(key, 60_000)
      ].map((request) => json(app, request))
    )
    t.strictSame(
      answers.map(({ code }) => code?.replace('FST_ALIAS_', '')),
      [undefined, 'CONVERSION_INVALID', 'CONVERSION_INVALID', 'TOO_DEEP', 'TOO_DEEP'],
      key
    )
  }
})

t.test('each level of a recursive response is prepared for down only once', async (t) => {
  let visits = 0
  const countVisit = () => {
    visits++
  }
  const Thread = Type.Recursive((Self) => {
    const asOne = { in: 'v2', from: Self, up: (one) => [one], down: ([one]) => one }
    return Type.Object({
      replies: Type.Optional(converted(Type.Array(Self), asOne)),
      gone: removed(Type.Optional(Type.String()), { in: 'v2', value: countVisit })
    })
  }, { $id: 'Thread' })
  const thread = Array.from({ length: 100 }).reduce((inner) => ({ replies: [inner] }), {})
  const app = await historyApp(t, sending(Thread, thread))

  visits = 0
  await app.inject('/v1/a')
  // The 101 objects are each converted once, and all but the outermost are prepared once.
  t.equal(visits, 101 + 100)
})

t.test('a schema may repeat inside itself 512 times, not counting siblings', async (t) => {
  const Tree = Type.Recursive((Self) => Type.Object({
    title: Type.Optional(title()),
    next: Type.Optional(Self),
    children: Type.Optional(Type.Array(Self))
  }), { $id: 'Tree' })
  const app = await historyApp(t, receiving(Tree))
  const wide = post('/v1/a', { children: Array(600).fill({ next: { next: {} } }) })
  // The first `next` enters the recursion, and each further one is a repeat.
  const requests = [nested('next', 1 + 512), nested('next', 1 + 513), wide]
  t.strictSame(await statuses(app, requests), [200, 400, 200])
})

t.test('apiSerializer converts a recursive payload', async (t) => {
  const app = await historyApp(t, createRouter().get('/a', ok))
  t.equal(app.apiSerializer(Comment, 'v1')({ replies: [{ n: '1' }] }), '{"replies":{"n":1}}')
})
