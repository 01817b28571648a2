import { pathToFileURL } from 'node:url'
import t from 'tap'
import { EXPECTED, IMPORTS, JOB, printing, REQUIRES } from './support/consumer.js'
import { LONG, pack, project, run } from './support/install.js'
import { findProgram } from './support/system.js'

t.setTimeout(900_000)

const TYPES = `
import type { Router } from 'fastify-alias-router'
import type { GuardResult } from 'fastify-alias-router/testing'
export const typed: Router = createRouter()
export const result: GuardResult = { checked: 0, unchecked: [] }
`
const PROGRAM = JOB + printing('main()')
const compilerOptions = {
  strict: true,
  exactOptionalPropertyTypes: true,
  esModuleInterop: true,
  target: 'es2023',
  outDir: 'out'
}
const files = {
  'imports.mjs': IMPORTS + PROGRAM,
  'requires.cjs': REQUIRES + PROGRAM,
  'typed.mts': IMPORTS + PROGRAM,
  'typed.cts': IMPORTS + TYPES + PROGRAM,
  'older/typed.ts': IMPORTS + TYPES + PROGRAM,
  'tsconfig.json': JSON.stringify({ compilerOptions, exclude: ['older'] }),
  'older/tsconfig.json': JSON.stringify({
    compilerOptions: { ...compilerOptions, module: 'commonjs', moduleResolution: 'node' }
  })
}
const SCRIPTS = [
  'imports.mjs', 'requires.cjs', 'out/typed.mjs', 'out/typed.cjs', 'older/out/typed.js'
]

const sources = {
  'npm pack': pack,
  // This installs the last commit, not the work tree.
  async 'a git URL' () {
    const root = await run('.', findProgram('git'), 'rev-parse', '--show-toplevel')
    return `git+${pathToFileURL(root)}`
  }
}

for (const [name, source] of Object.entries(sources)) {
  t.test(`from ${name}, import and require run, and compile strictly`, LONG, async (t) => {
    const packages = ['typescript@~5.9', '@types/node@20']
    const folder = await project(t, { files, source, packages })

    for (const flags of [['--module', 'nodenext'], ['--module', 'node16'], ['-p', 'older']]) {
      const complaints = await run(folder, 'npx', 'tsc', ...flags).catch(({ stdout }) => stdout)
      t.equal(complaints, '', flags.join(' '))
    }
    for (const script of SCRIPTS) {
      t.strictSame(JSON.parse(await run(folder, process.execPath, script)), EXPECTED, script)
    }
  })
}

t.test('beside the current majors of its plugins, npm installs no second copy', LONG, async (t) => {
  const packages = ['fastify-plugin@6', '@fastify/swagger-ui@6', '@fastify/swagger@9']
  const folder = await project(t, { packages })
  const installed = (await run(folder, 'npm', 'ls', '--all', '--parseable')).split('\n')
  const nested = /fastify-alias-router\/node_modules\/(fastify-plugin|@fastify\/swagger)/
  t.strictSame(installed.filter((path) => nested.test(path)), [])
})
