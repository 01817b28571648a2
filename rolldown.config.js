import { readFile } from 'node:fs/promises'
import { isAbsolute } from 'node:path'
import { defineConfig } from 'rolldown'

/** Makes `import text from './file.js?raw'` the text of that file. */
const rawText = {
  name: 'raw-text',
  load: {
    filter: { id: /\?raw$/ },
    handler: async (id) => ({
      code: await readFile(id.replace(/\?raw$/, ''), 'utf8'),
      moduleType: 'text'
    })
  }
}

const TOOLS = /lib[\\/](testing|command)[\\/]/

// Node spends its time per file, so the library is built into a few: the plugin, the docs, the
// checks and the command. They are CommonJS, which every loader and bundler reads.
export default defineConfig({
  input: {
    index: 'lib/index.ts',
    testing: 'lib/testing.ts',
    command: 'lib/command/main.ts',
    'command-app': 'lib/command/app/job.ts'
  },
  platform: 'node',
  external: (id) => !id.startsWith('.') && !isAbsolute(id) && !id.startsWith('lib/'),
  plugins: [rawText],
  // Code that nothing calls has to stay, or coverage would not report it.
  treeshake: false,
  output: {
    format: 'cjs',
    dir: 'dist',
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name].cjs',
    codeSplitting: {
      groups: [
        // All that `lib/index.ts` imports, so that no call during a request goes between files.
        { name: 'plugin', test: /lib[\\/]index\.ts$/ },
        // The docs load this one, so it must not have what only the checks and the command share.
        { name: 'shared', minShareCount: 2, test: (id) => !TOOLS.test(id) },
        { name: 'checks', test: /lib[\\/]testing[\\/]/ },
        { name: 'command-shared', minShareCount: 2 }
      ]
    },
    externalLiveBindings: false,
    exports: 'named',
    esModule: false,
    generatedCode: { symbols: false },
    strict: true,
    // Jest refuses `import()`, so a file that is loaded on demand is required.
    dynamicImportInCjs: false,
    sourcemap: true,
    // The package has `lib` itself.
    sourcemapExcludeSources: true
  }
})
