import {
  added,
  aliasRouter,
  converted,
  createRouter,
  Fastify,
  removed,
  renamed,
  Type,
  versionNames
} from './libraries.js'

const versioned =
  (router, versions = versionNames(2)) =>
    async () => {
      const app = Fastify()
      await app.register(aliasRouter)
      return app.register(router(), { versioning: { versions } })
    }
export const post = (url, body) => ({
  method: 'POST',
  url,
  headers: { 'content-type': 'application/json' },
  payload: JSON.stringify(body)
})

const items = Array.from({ length: 100 }, (_, id) => ({
  id,
  label21: `Item ${id}`,
  cents: id * 125,
  inStock: id % 2 === 0
}))
const listOf = (fields) => ({
  response: {
    200: Type.Array(
      Type.Object({
        id: Type.Integer(),
        label: Type.String(),
        cents: Type.Integer(),
        inStock: Type.Boolean(),
        ...fields
      })
    )
  }
})
const labelled = (name, label = Type.String()) => ({
  response: {
    200: Type.Array(
      Type.Object({
        id: Type.Integer(),
        [name]: label,
        cents: Type.Integer(),
        inStock: Type.Boolean()
      })
    )
  }
})
const products = items.map(({ label21, ...item }) => ({ ...item, label: label21 }))

export const renamedTwentyTimes = () =>
  versionNames(21)
    .slice(1)
    .reduce(
      (field, name, at) => renamed(field, { in: name, from: `label${at + 1}` }),
      Type.String()
    )

const ORDER = { comment: Type.String(), quantity: Type.Integer(), sku: Type.String() }
const Placed = { 200: Type.Object({ sku: Type.String(), city: Type.String() }) }
const place = ({ sku, address }) => ({ sku, city: address.city })

// Each comment has one reply in v1, and a list of them in v2.
const comments = () => {
  const Comment = Type.Recursive(
    (Self) =>
      Type.Object({
        cc: Type.Array(Type.String({ format: 'email' })),
        replies: Type.Optional(
          converted(Type.Array(Self), {
            in: 'v2',
            from: Self,
            up: (one) => [one],
            down: ([one]) => one
          })
        )
      }),
    { $id: 'Comment' }
  )
  return createRouter().post(
    '/comments',
    { schema: { body: Comment, response: { 200: Comment } } },
    async ({ body }) => body
  )
}
const thread = (depth) => ({
  cc: ['a@b.cd', 'e@f.gh'],
  replies: depth > 1 ? thread(depth - 1) : undefined
})

const camelCase = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase())
const stock = items.map(({ id, label21, cents, inStock }) =>
  ({ id, display_name: label21, price_in_cents: cents, in_stock: inStock }))
const stockList = (rename) => ({
  response: {
    200: Type.Array(Type.Object({
      id: Type.Integer(),
      [rename('display_name')]: Type.String(),
      [rename('price_in_cents')]: Type.Integer(),
      [rename('in_stock')]: Type.Boolean()
    }))
  }
})

export const historyCases = {
  history: {
    title: '100 items, 20 versions back',
    against: 'a mapping by hand',
    target: 0.95,
    count: 500,
    request: { url: '/v1/items' },
    subject: versioned(
      () =>
        createRouter().get(
          '/items',
          { schema: labelled('label21', renamedTwentyTimes()) },
          async () => items
        ),
      versionNames(21)
    ),
    baseline: async () =>
      Fastify().get('/v1/items', { schema: labelled('label1') }, async () =>
        items.map(({ id, label21, cents, inStock }) => ({ id, label1: label21, cents, inStock }))
      )
  },
  converted: {
    title: '100 items with a converted field',
    against: 'a mapping by hand',
    target: 0.95,
    count: 500,
    request: { url: '/v1/items' },
    subject: versioned(() => {
      const cents = converted(Type.Integer(), {
        in: 'v2',
        from: Type.Number(),
        up: (price) => price * 100,
        down: (cents) => cents / 100
      })
      return createRouter().get('/items', { schema: listOf({ cents }) }, async () => products)
    }),
    baseline: async () =>
      Fastify().get('/v1/items', { schema: listOf({ cents: Type.Number() }) }, async () =>
        products.map(({ id, label, cents, inStock }) => ({
          id,
          label,
          cents: cents / 100,
          inStock
        }))
      )
  },
  keys: {
    title: '100 items under renameKeys',
    against: 'a mapping by hand',
    target: 0.95,
    count: 500,
    request: { url: '/v2/items' },
    subject: versioned(
      () => createRouter().get('/items', { schema: stockList(String) }, async () => stock),
      ['v1', { name: 'v2', renameKeys: { to: camelCase } }]
    ),
    baseline: async () =>
      Fastify().get('/v2/items', { schema: stockList(camelCase) }, async () =>
        stock.map((item) => ({
          id: item.id,
          displayName: item.display_name,
          priceInCents: item.price_in_cents,
          inStock: item.in_stock
        }))
      )
  },
  into: {
    title: 'a request with into',
    against: 'a mapping by hand',
    target: 0.95,
    request: post('/v1/orders', { comment: 'Ring twice', quantity: 2, sku: 'lamp', city: 'Oslo' }),
    subject: versioned(() => {
      const address = added(Type.Object({ city: Type.String() }), { in: 'v2' })
      const city = removed(Type.String(), { in: 'v2', into: (city) => ({ address: { city } }) })
      return createRouter().post(
        '/orders',
        { schema: { body: Type.Object({ ...ORDER, address, city }), response: Placed } },
        async ({ body }) => place(body)
      )
    }),
    baseline: async () =>
      Fastify().post(
        '/v1/orders',
        { schema: { body: Type.Object({ ...ORDER, city: Type.String() }), response: Placed } },
        async ({ body: { comment, quantity, sku, city } }) =>
          place({ comment, quantity, sku, address: { city } })
      )
  },
  linear: {
    title: 'a recursive conversion both ways, 20 levels',
    against: '200 levels',
    count: 100,
    request: post('/v1/comments', thread(20)),
    baselineRequest: post('/v1/comments', thread(200)),
    subject: versioned(comments),
    baseline: versioned(comments)
  }
}
