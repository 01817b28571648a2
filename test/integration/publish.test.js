import { cp, symlink } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import t from 'tap'
import { LONG, run, writeFiles } from './support/install.js'
import { freePort, temporaryFolder } from './support/system.js'

t.setTimeout(900_000)

const SOURCES = [
  'lib', 'types', 'examples', 'package.json', 'tsconfig.json', 'rolldown.config.js', '.taprc'
]

/** What `npm publish` prints as it fails, in a copy of the project that has `files` as well. */
async function refusalWith (t, files) {
  const folder = await temporaryFolder(t)
  for (const name of SOURCES) await cp(name, join(folder, name), { recursive: true })
  await symlink(resolve('node_modules'), join(folder, 'node_modules'))
  await writeFiles(folder, { 'test/support/coverage-map.js': 'export default () => []', ...files })

  // Nothing listens there, so nothing could be published even without --dry-run.
  const registry = `--registry=http://127.0.0.1:${await freePort()}`
  return run(folder, 'npm', 'publish', '--dry-run', '--fetch-retries=0', registry)
    .then(() => 'it was not refused', ({ stdout }) => stdout)
}

t.test('npm publish stops at a type error', LONG, async (t) => {
  const files = { 'lib/wrong.ts': "export const count: number = 'one'" }
  t.match(await refusalWith(t, files), /lib\/wrong\.ts.*TS2322/)
})

t.test('npm publish stops at a test that fails', LONG, async (t) => {
  const files = { 'test/suites/wrong.js': "import t from 'tap'\nt.fail('on purpose')" }
  t.match(await refusalWith(t, files), /not ok 1 - on purpose/)
})
