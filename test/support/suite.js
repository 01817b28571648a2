import { readdirSync } from 'node:fs'
import t from 'tap'

// Under tap's loader a process spends seconds on importing Fastify and its plugins, which is more
// than most test files take to run. So `npm test` runs the files together, in a few processes.

const ROOT = new URL('..', import.meta.url)

/** The folders of each suite. `others` has every folder that is not named here. */
const FOLDERS = {
  history: ['history'],
  routes: ['aliases', 'deprecation', 'routers', 'versioning'],
  integration: ['integration']
}

function suiteOf (folder) {
  return Object.keys(FOLDERS).find((name) => FOLDERS[name].includes(folder)) ?? 'others'
}

export function filesOf (suite) {
  return readdirSync(ROOT, { recursive: true })
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => path.endsWith('.test.js') && suiteOf(path.split('/')[0]) === suite)
    .sort()
}

/** Loads test files. Their tests wait in line behind this one, so none starts before all are in. */
export function runTogether (files) {
  t.test('the test files load', async (t) => {
    for (const file of files) await t.resolves(import(new URL(file, ROOT)), file)
  })
}
