import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { FST_ALIAS_DOCS_UNAVAILABLE } from '../../errors.js'

const FILE = 'redoc.standalone.js'
const IN_PACKAGE = `redoc/bundles/${FILE}`

/**
 * ReDoc's script, from the first place that has it. A bundled app may have no `node_modules`, so
 * a copy among Swagger UI's static files, in `baseDir`, counts too.
 */
export async function readRedocBundle (baseDir: string | undefined): Promise<string> {
  const installedFor = (file: string) => createRequire(file).resolve(IN_PACKAGE)
  const places = [
    ...baseDir ? [() => resolve(baseDir, FILE)] : [],
    // In a bundle that is an ES module `__filename` throws, and the next place is tried.
    () => installedFor(__filename),
    () => installedFor(resolve('package.json'))
  ]

  let cause: unknown
  for (const locate of places) {
    try {
      return await readFile(locate(), 'utf8')
    } catch (error) {
      cause = error
    }
  }
  throw new FST_ALIAS_DOCS_UNAVAILABLE('docs.redoc',
    'ReDoc\'s script cannot be found. Run `npm install redoc`.',
    `For a bundled app, also copy node_modules/${IN_PACKAGE} into the folder docs.ui.baseDir.`,
    { cause })
}
