import { execFile } from 'node:child_process'
import { promisify } from 'node:util'

// In the project's folder the names resolve to the main install, and not to the Fastify of NestJS.
const PROJECT = new URL('..', import.meta.url)

const WAYS = {
  import: { type: 'module', load: (name) => `await import('${name}')` },
  require: { type: 'commonjs', load: (name) => `require('${name}')` }
}

/** The milliseconds that a fresh process takes to load the last of `packages`. */
async function loadTime (way, packages) {
  const { type, load } = WAYS[way]
  const program = [
    ...packages.slice(0, -1).map(load),
    'const start = performance.now()',
    load(packages.at(-1)),
    'console.log(performance.now() - start)'
  ].join('\n')
  const args = [`--input-type=${type}`, '--eval', program]
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: PROJECT })
  return { time: Number(stdout) }
}

const loading = (way, title, packages, target) => ({
  title,
  against: `${way} of Fastify`,
  target,
  subject: () => loadTime(way, packages),
  baseline: () => loadTime(way, ['fastify'])
})

const IN_AN_APP = ['fastify', 'fastify-alias-router']

export const loadCases = {
  control: loading('import', 'control: import of Fastify', ['fastify']),
  import: loading('import', 'import of the plugin, after Fastify', IN_AN_APP, 0.4),
  require: loading('require', 'require of the plugin, after Fastify', IN_AN_APP, 0.4),
  alone: loading('import', 'import of the plugin, without Fastify', ['fastify-alias-router'])
}
