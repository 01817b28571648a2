import importX from 'eslint-plugin-import-x'
import neostandard, { resolveIgnoresFromGitignore } from 'neostandard'

const STEPS = [
  'model', 'declare', 'history', 'plan', 'serve', 'register', 'document', 'testing', 'command'
]
const ENTRY_FILES = ['index', 'testing', 'plugin', 'router', 'ready']
const CATALOGUES = ['./lib/errors.ts', './lib/warnings.ts']

const HISTORY_ROOMS = ['annotations', 'analysis', 'convert', 'shape', 'zod', 'changes']
const HISTORY_DOORS = ['helpers', 'route-history', 'loose-history', 'traces', 'convert/converter']

const LOOSE_ASSERTIONS = ['same', 'notSame', 'has', 'notHas']

const steps = STEPS.map((step) => `./lib/${step}`)
const entryFiles = ENTRY_FILES.map((name) => `./lib/${name}.ts`)
const rooms = HISTORY_ROOMS.map((room) => `./lib/history/${room}`)

const zones = [
  ...[CATALOGUES, ...steps].map((target, at) => ({
    target,
    from: [...steps.slice(at), ...entryFiles],
    message: 'A step imports only from the steps before it; see docs/contributing.md.'
  })),
  ...rooms.slice(0, -1).map((target, at) => ({
    target,
    from: rooms.slice(at + 1),
    message: 'A room of history imports only from the rooms before it.'
  })),
  {
    target: [...steps.filter((step) => step !== './lib/history'), ...entryFiles],
    from: './lib/history',
    except: HISTORY_DOORS.map((door) => `./${door}.ts`),
    message: `Reach history through one of: ${HISTORY_DOORS.join(', ')}.`
  }
]

export default [
  ...neostandard({ ts: true, ignores: resolveIgnoresFromGitignore() }),
  {
    rules: {
      '@stylistic/max-len': ['error', { code: 100 }],
      'no-restricted-properties': ['error', ...LOOSE_ASSERTIONS.map((property) =>
        ({ object: 't', property, message: "It takes '1' for 1. Use the strict assertion." }))]
    }
  },
  {
    files: ['lib/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: importX.flatConfigs.typescript.settings,
    rules: {
      'import-x/no-restricted-paths': ['error', { zones }]
    }
  }
]
