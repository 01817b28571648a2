import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'

const TYPESCRIPT = /\.([cm]?ts|tsx)$/

/** Node's own support knows no `enum`, and does not find `./a.ts` for `./a.js`. */
const NEEDS_LOADER =
  /^ERR_(UNKNOWN_FILE_EXTENSION|UNSUPPORTED_TYPESCRIPT_SYNTAX|MODULE_NOT_FOUND)$/

/** Node's flags for loading a module: the project's tsx, if it is TypeScript and there is one. */
export function loaderFlagsFor (module: string): string[] {
  const tsx = TYPESCRIPT.test(module) ? tsxFor(module) : undefined
  return tsx === undefined ? [] : ['--import', pathToFileURL(tsx).href]
}

/** True if tsx might have loaded the module that has failed with this error. */
export function lacksLoader (module: string, error: unknown): boolean {
  const { code } = Object(error) as { code?: unknown }
  return TYPESCRIPT.test(module) && NEEDS_LOADER.test(String(code)) && !tsxFor(module)
}

function tsxFor (module: string): string | undefined {
  try {
    return createRequire(resolve(module)).resolve('tsx')
  } catch {
    return undefined
  }
}
