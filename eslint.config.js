import importX from 'eslint-plugin-import-x'
import neostandard, { resolveIgnoresFromGitignore } from 'neostandard'

const STEPS = ['model', 'declare', 'history', 'plan', 'serve', 'register', 'document', 'testing']
const ENTRY_FILES = ['index', 'testing', 'plugin', 'router', 'ready'].map((name) => `./lib/${name}.ts`)
const CATALOGUES = ['./lib/errors.ts', './lib/warnings.ts']

const folders = STEPS.map((step) => `./lib/${step}`)
const zones = [CATALOGUES, ...folders].map((target, at) => ({
  target,
  from: [...folders.slice(at), ...ENTRY_FILES],
  message: 'A step imports only from the steps before it; see docs/contributing.md.'
}))

export default [
  ...neostandard({ ts: true, ignores: resolveIgnoresFromGitignore() }),
  {
    files: ['lib/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: importX.flatConfigs.typescript.settings,
    rules: {
      'import-x/no-restricted-paths': ['error', { zones }],
      'import-x/no-cycle': 'error'
    }
  }
]
