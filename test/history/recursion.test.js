import { added, converted, createRouter, removed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, json, ok } from '../support/app.js'
import { historyApp, post, receiving, sending, VERSIONS } from '../support/history.js'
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

t.test('apiSerializer converts a recursive payload', async (t) => {
  const app = await historyApp(t, createRouter().get('/a', ok))
  t.equal(app.apiSerializer(Comment, 'v1')({ replies: [{ n: '1' }] }), '{"replies":{"n":1}}')
})
