import { post } from './history-cases.js'
import { aliasRouter, converted, Fastify, renamed, z, zodProvider } from './libraries.js'

const withZod = () => Fastify()
  .setValidatorCompiler(zodProvider.validatorCompiler)
  .setSerializerCompiler(zodProvider.serializerCompiler)

const byHand = (route) => async () => withZod().route({ ...route, url: `${route.at}/items` })
const versioned = (route) => async () => {
  const app = withZod()
  await app.register(aliasRouter, { versioning: { versions: ['v1', 'v2'], hideSegment: false } })
  return app.route({ ...route, url: '/items' })
}

const others = { id: z.int(), inStock: z.boolean() }
// Both prices are integers, so that Zod's own checks cost the same on both sides.
const toCents = (mills) => Math.round(mills / 10)
const toPrice = (cents) => cents * 10
const cents = converted(z.int(), { in: 'v2', from: z.int(), up: toCents, down: toPrice })
const Item = z.object({
  ...others,
  title: renamed(z.string().trim(), { in: 'v2', from: 'name' }),
  cents: renamed(cents, { in: 'v2', from: 'price' })
})
const OldItem = z.object({ ...others, name: z.string().trim(), price: z.int() })
const NewItem = z.object({ ...others, title: z.string().trim(), cents: z.int() })

const items = Array.from({ length: 100 }, (_, id) =>
  ({ id, inStock: id % 2 === 0, title: `Item ${id}`, cents: id * 125 }))
const toOld = ({ id, inStock, title, cents }) =>
  ({ id, inStock, name: title, price: toPrice(cents) })
const toNew = ({ id, inStock, name, price }) =>
  ({ id, inStock, title: name, cents: toCents(price) })

const listing = (item, handler = async () => items) =>
  ({ method: 'GET', schema: { response: { 200: z.array(item) } }, handler })
const creating = (body, handler = async ({ body }) => body) =>
  ({ method: 'POST', schema: { body }, handler })

export const zodCases = {
  'zod-request': {
    title: "an old version's request, with Zod",
    against: 'a Zod schema and a mapping by hand',
    target: 0.9,
    request: post('/v1/items', toOld(items[7])),
    subject: versioned(creating(Item)),
    baseline: byHand({ at: '/v1', ...creating(OldItem, async ({ body }) => toNew(body)) })
  },
  'zod-response': {
    title: "an old version's response of 100 items, with Zod",
    against: 'a Zod schema and a mapping by hand',
    target: 0.9,
    count: 500,
    request: { url: '/v1/items' },
    subject: versioned(listing(Item)),
    baseline: byHand({ at: '/v1', ...listing(OldItem, async () => items.map(toOld)) })
  },
  'zod-newest': {
    title: "the newest version's request, with Zod",
    against: 'a Zod schema without history',
    target: 0.98,
    request: post('/v2/items', items[7]),
    subject: versioned(creating(Item)),
    baseline: byHand({ at: '/v2', ...creating(NewItem) })
  }
}
