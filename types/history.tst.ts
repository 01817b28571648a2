import { Type, type Static } from '@sinclair/typebox'
import {
  added,
  changed,
  converted,
  createRouter,
  isBefore,
  removed,
  renamed
} from 'fastify-alias-router'
import { expect, test } from 'tstyche'

const Product = Type.Object({
  title: renamed(Type.String(), { in: 'v2', from: 'name' }),
  status: added(Type.String(), { in: 'v3', default: 'active' }),
  fax: removed(Type.String(), { in: 'v2', value: (parent: { title: string }) => parent.title }),
  note: Type.Optional(renamed(Type.String(), { in: 'v2', from: 'memo' })),
  cents: renamed(
    converted(Type.Integer(), {
      in: 'v3',
      from: Type.Number(),
      up: (price) => Math.round(price * 100),
      down: (cents) => cents / 100
    }),
    { in: 'v3', from: 'price' }
  )
})

type Newest = { title: string; status: string; fax?: string; note?: string; cents: number }

test('the handler sees the newest shape', () => {
  expect<Static<typeof Product>>().type.toBe<Newest>()
  createRouter().post('/a', { since: 'v1', schema: { body: Product } }, async (request) => {
    expect(request.body).type.toBe<Newest>()
    expect(request.apiVersion).type.toBe<string | undefined>()
  })
})

test('up, down, default and value are checked against their schemas', () => {
  const options = { in: 'v2', from: Type.String() }
  converted(Type.Integer(), {
    ...options,
    up: (old) => {
      expect(old).type.toBe<string>()
      return 1
    },
    down: (value) => {
      expect(value).type.toBe<number>()
      return ''
    }
  })
  expect(converted).type.not.toBeCallableWith(Type.Integer(), {
    ...options,
    up: (old: string) => old,
    down: String
  })
  expect(converted).type.not.toBeCallableWith(Type.Integer(), {
    ...options,
    up: Number,
    down: (value: number) => value
  })
  expect(converted).type.not.toBeCallableWith(Type.Integer(), {
    ...options,
    up: async () => 1,
    down: String
  })
  expect(added).type.not.toBeCallableWith(Type.String(), { in: 'v2', default: 1 })
  expect(removed).type.not.toBeCallableWith(Type.String(), { in: 'v2', value: () => 1 })
  expect(removed).type.not.toBeCallableWith(Type.String(), { in: 'v2', value: () => undefined })
})

test('plain JSON Schema keeps its type', () => {
  const schema = { type: 'string' } as const
  expect(removed(renamed(schema, { in: 'v2', from: 'a' }), { in: 'v3' })).type.toBe(schema)
})

test('changed needs one static type, and up gets undefined where a field became required', () => {
  expect(
    changed(Type.String({ maxLength: 3 }), {
      in: 'v2',
      from: Type.Optional(Type.String()),
      note: 'Shorter.'
    }).type
  ).type.toBe<'string'>()
  expect(changed).type.not.toBeCallableWith(Type.String(), { in: 'v2', from: Type.Integer() })
  converted(Type.String(), {
    in: 'v2',
    from: Type.Optional(Type.String()),
    up: (old) => {
      expect(old).type.toBe<string | undefined>()
      return old ?? ''
    },
    down: () => undefined
  })
})

test('into returns part of the parent', () => {
  const value = (order: { address: { city: string; zip: number } }) => order.address.city
  expect(removed).type.toBeCallableWith(Type.String(), {
    in: 'v2',
    value,
    into: (city: string) => ({ address: { city } })
  })
  expect(removed).type.not.toBeCallableWith(Type.String(), {
    in: 'v2',
    value,
    into: (zip: string) => ({ address: { zip } })
  })
  removed(Type.String(), { in: 'v2', into: (city) => ({ address: { city: city.trim() } }) })
})

test('isBefore and apiSerializer', () => {
  createRouter().get('/a', async (request) => {
    expect(isBefore(request, 'v2')).type.toBe<boolean>()
    expect(
      request.server.apiSerializer(Type.Object({ n: Type.Integer() }), request.apiVersion)
    ).type.toBe<(value: { n: number }) => string>()
  })
})

test('with "to", the handler keeps its types, and up leads to the newer form', () => {
  const Task = Type.Object({
    name: renamed(Type.String(), { in: 'v2', to: 'title' }),
    price: converted(Type.Number(), {
      in: 'v2',
      to: Type.String(),
      up: (price) => price.toFixed(2),
      down: (text) => Number(text.trim())
    })
  })
  expect(Task.static).type.toBe<{ name: string; price: number }>()
  expect(renamed).type.not.toBeCallableWith(Type.String(), { in: 'v2', from: 'a', to: 'b' })
  expect(converted).type.not.toBeCallableWith(Type.Number(), {
    in: 'v2',
    to: Type.String(),
    up: Number,
    down: String
  })
})

test('value has the type of the other schema', () => {
  const [schema, from] = [Type.Optional(Type.Integer()), Type.Integer()]
  expect(changed).type.toBeCallableWith(schema, { in: 'v2', from, value: () => 0 })
  expect(changed).type.not.toBeCallableWith(schema, { in: 'v2', from, value: () => undefined })
  const asText = { in: 'v2', from: Type.String(), up: Number, down: String }
  converted(schema, { ...asText, value: (box: { label: string }) => box.label })
  expect(converted).type.not.toBeCallableWith(schema, { ...asText, value: () => 0 })
})

test('changed says in words that an enum needs converted', () => {
  const now = Type.Union([Type.Literal('open'), Type.Literal('paused')])
  expect(changed(now, { in: 'v2', from: Type.Literal('open') }))
    .type.toRaiseError('For a new type or enum member, use converted()')
})

test('renameKeys takes one function', () => {
  const withKeys = <Keys>(renameKeys: Keys) =>
    ({ versioning: { versions: [{ name: 'v2', renameKeys }] } })
  const rename = (name: string) => name
  expect(createRouter).type.toBeCallableWith(withKeys({ to: rename }))
  expect(createRouter).type.not.toBeCallableWith(withKeys({ to: rename, from: rename }))
})
