import { readFileSync } from 'node:fs'
import { checkContracts } from 'fastify-alias-router/testing'
import t from 'tap'
import { valid } from '../support/app.js'
import { storeApp } from '../support/store.js'

// Written by the first release that has the optional keys of format 1.
// Never write it again: every later one must read it.
const directory = 'test/testing/fixtures/format-1-optional-keys'

t.test('a file with the optional keys of format 1 is read whole', async (t) => {
  for (const name of ['v1', '@unversioned']) {
    await valid(JSON.parse(readFileSync(`${directory}/${name}.json`, 'utf8')))
  }
  const changesFor = async (edit) => {
    const error = await checkContracts(await storeApp(t, edit), { directory }).catch(Object)
    return error === undefined ? [] : [...new Set(error.findings.map(({ change }) => change))]
  }

  t.strictSame(await changesFor({}), [])
  t.strictSame(await changesFor({ aliases: [] }),
    ['it can no longer be reached by the alias stable',
      'it can no longer be reached by the segment stable'])
  t.match(await changesFor({ sunset: '2098-01-01' }), [/the sunset for it was 2099/])
  t.match(await changesFor({ maximum: 5000 }), [/a request with 1000 is no longer accepted/])
  t.match(await changesFor({ down: (cents) => cents }), [/1250 was converted to 12.5/])
  t.strictSame(await changesFor({ status: {} }), ['isUp is gone'])
})
