// v2 renames a field and turns a price into cents. The handler knows only v2.
import Fastify from 'fastify'
import aliasRouter, { converted, renamed } from 'fastify-alias-router'
import {
  serializerCompiler, validatorCompiler, type ZodTypeProvider
} from 'fastify-type-provider-zod'
import { z } from 'zod'

const Cents = converted(z.int().min(0), {
  in: 'v2',
  from: z.number().min(0),
  up: (price) => Math.round(price * 100),
  down: (cents) => cents / 100
})

const Product = z.object({
  title: renamed(z.string().trim().min(1), { in: 'v2', from: 'name' }),
  cents: renamed(Cents, { in: 'v2', from: 'price' })
}).meta({ id: 'Product' })

const app = Fastify().withTypeProvider<ZodTypeProvider>()
app.setValidatorCompiler(validatorCompiler)
app.setSerializerCompiler(serializerCompiler)
await app.register(aliasRouter, {
  docs: true,
  versioning: { prefix: '/api', versions: ['v1', 'v2'], default: 'v1' }
})

const products: z.infer<typeof Product>[] = []

app.get('/api/products', { schema: { response: { 200: z.array(Product) } } }, async () => products)

app.post('/api/products', {
  schema: { body: Product, response: { 201: Product } }
}, async ({ body }, reply) => {
  products.push(body)
  return reply.code(201).send(body)
})

const origin = await app.listen({
  port: Number(process.env.PORT ?? 3000),
  host: process.env.HOST ?? '127.0.0.1'
})
console.log(`Listening on ${origin}`)
