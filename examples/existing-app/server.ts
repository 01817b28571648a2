import { buildPlain, buildVersioned } from './app.js'

const app = await (process.env.PLAIN ? buildPlain() : buildVersioned())
const origin = await app.listen({
  port: Number(process.env.PORT ?? 3000),
  host: process.env.HOST ?? '127.0.0.1'
})
console.log(`Listening on ${origin}`)
