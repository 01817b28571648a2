import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkContracts, checkGuards } from 'fastify-alias-router/testing'
import { buildShop } from './app.js'

test('clients of the released versions still work', async () => {
  await checkContracts(await buildShop(), { directory: new URL('contracts', import.meta.url) })
})

test('no alias or version walks around a guard', async () => {
  const shop = await buildShop()
  const anonymous = await checkGuards(shop)
  const customer = await checkGuards(shop, { headers: { authorization: 'Bearer customer' } })
  assert.deepEqual([...anonymous.unchecked, ...customer.unchecked], [])
})
