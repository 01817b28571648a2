import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import t from 'tap'

// The linter's rule against circles overlooks imports of types, which tie files together as well.

function importsOf (file) {
  const paths = readFileSync(file, 'utf8').match(/(?<=(?:from |import\()')\.[^']+(?=\.js')/g) ?? []
  return paths.map((path) => join(dirname(file), `${path}.ts`))
}

/** The files of some circle, or undefined. */
function findCircle (files, importsIn) {
  const cleared = new Set()
  function search (file, way) {
    if (way.includes(file)) return way.slice(way.indexOf(file))
    if (cleared.has(file)) return undefined
    const circle = importsIn(file).map((next) => search(next, [...way, file])).find(Boolean)
    cleared.add(file)
    return circle
  }
  return files.map((file) => search(file, [])).find(Boolean)
}

t.test('no file of lib imports itself, through any other', async (t) => {
  const files = readdirSync('lib', { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => join('lib', file))
  t.equal(findCircle(files, importsOf), undefined)

  const errors = join('lib', 'errors.ts')
  const withMistake = (file) => file === errors ? [join('lib', 'plugin.ts')] : importsOf(file)
  t.ok(findCircle(files, withMistake).includes(errors), 'it would find one')
})
