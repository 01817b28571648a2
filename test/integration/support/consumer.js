// The text of a small app that uses each part of the package, for projects that install it.

export const IMPORTS = `
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import aliasRouter, { createRouter, removed, renamed } from 'fastify-alias-router'
import { checkContracts, checkGuards, freezeContract } from 'fastify-alias-router/testing'
`

export const REQUIRES = `
const { Type } = require('@sinclair/typebox')
const Fastify = require('fastify')
const aliasRouter = require('fastify-alias-router')
const { createRouter, removed, renamed } = require('fastify-alias-router')
const { checkContracts, checkGuards, freezeContract } = require('fastify-alias-router/testing')
`

/** Defines `main(docs)`, which resolves with `EXPECTED`. */
export const JOB = `
async function main (docs = {}) {
  const app = Fastify()
  await app.register(aliasRouter, { docs })
  const User = Type.Object({
    id: Type.Integer(),
    fullName: renamed(Type.String(), { in: 'v2', from: 'name' }),
    fax: removed(Type.String(), { in: 'v2' })
  })
  const users = createRouter().get(
    ['/users/:id', '/customers/:customerId'],
    { schema: { params: Type.Object({ id: Type.Integer() }), response: { 200: User } } },
    async (request) => ({ id: request.params.id + 1, fullName: 'Demo' }))
  const versioning = { versions: ['v1', 'v2'], default: 'v1' }
  await app.register(users, { prefix: '/api', versioning })

  const bodies = []
  for (const url of ['/api/customers/1', '/api/v1/users/1', '/api/v2/users/1']) {
    bodies.push((await app.inject(url)).json())
  }
  await freezeContract(app, 'v1', { directory: 'contracts' })
  await checkContracts(app, { directory: 'contracts' })

  // With no response schema in the app, apiSerializer loads a serializer of its own.
  const bare = Fastify()
  await bare.register(aliasRouter).register(createRouter().get('/a', async () => 1), { versioning })
  await bare.ready()

  return {
    bodies,
    guardsChecked: (await checkGuards(app)).checked,
    aliases: app.listAliases().length,
    page: (await app.inject('/docs')).statusCode,
    documented: Object.keys((await app.inject('/docs/json')).json().paths).length,
    webhook: bare.apiSerializer(User, 'v1')({ id: 1, fullName: 'Demo' })
  }
}
`

export const printing = (call) => `${call}.then((result) => console.log(JSON.stringify(result)))\n`

export const EXPECTED = {
  bodies: [{ id: 2, name: 'Demo' }, { id: 2, name: 'Demo' }, { id: 2, fullName: 'Demo' }],
  guardsChecked: 6,
  aliases: 6,
  page: 200,
  documented: 6,
  webhook: '{"id":1,"name":"Demo"}'
}
