import { Type } from '@sinclair/typebox'
import { added, converted, removed, renamed } from 'fastify-alias-router'

// These are the newest shapes, and the only ones that handlers see.
// Each field carries its own past.

export const ById = Type.Object({ id: Type.Integer({ examples: [1] }) })

export const User = Type.Object({
  id: Type.Integer(),
  fullName: renamed(Type.String(), { in: 'v2', from: 'name' }),
  fax: removed(Type.String(), { in: 'v2', value: () => '' })
})

export const Product = Type.Object({
  id: Type.Integer(),
  title: renamed(Type.String(), { in: 'v2', from: 'name' }),
  type: added(Type.String(), { in: 'v2', default: 'other' }),
  // v1 has `price: 18.5` where v2 has `cents: 1850`.
  cents: renamed(
    converted(Type.Integer(), {
      in: 'v2',
      from: Type.Number(),
      up: (price) => Math.round(price * 100),
      down: (cents) => cents / 100
    }),
    { in: 'v2', from: 'price' }
  )
})

export const ProductChanges = Type.Partial(Type.Omit(Product, ['id']), {
  additionalProperties: false
})

export const AdminProduct = Type.Composite([Product, Type.Object({ costCents: Type.Integer() })])

export const Search = Type.Object({
  text: Type.String({ default: '' }),
  type: Type.Optional(Type.String())
})
