import { Type } from '@sinclair/typebox'

export const ById = Type.Object({ id: Type.Integer({ examples: [1] }) })

export const User = Type.Object({
  id: Type.Integer(),
  fullName: Type.String()
})

export const Product = Type.Object({
  id: Type.Integer(),
  title: Type.String(),
  type: Type.String(),
  cents: Type.Integer()
})

export const AdminProduct = Type.Composite([Product, Type.Object({ costCents: Type.Integer() })])

export const Search = Type.Object({
  text: Type.String({ default: '' }),
  type: Type.Optional(Type.String())
})
