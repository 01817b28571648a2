import { buildShop } from './app.js'

const app = await buildShop()
const address = await app.listen({
  port: Number(process.env.PORT ?? 3000),
  host: process.env.HOST ?? '127.0.0.1'
})
console.log(`Docs: ${address}/docs`)
