import { readdirSync, readFileSync } from 'node:fs'
import t from 'tap'

t.test('the CommonJS declarations export every public type', async (t) => {
  const files = [...readFileSync('lib/index.ts', 'utf8').matchAll(/export type \* from '\.\.\/types\/(.*)\.js'/g)].map(([, name]) => `${name}.ts`)
  const declared = readdirSync('types').filter((file) => files.includes(file))
    .flatMap((file) => readFileSync(`types/${file}`, 'utf8').match(/(?<=^export (?:interface|type) )\w+/gm))
  const [, exported] = /export type \{([^}]*)\}/.exec(readFileSync('lib/entries/index.d.cts', 'utf8'))
  t.same(exported.match(/\w+/g).sort(), declared.sort())
})
