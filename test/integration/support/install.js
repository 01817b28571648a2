import { execFile } from 'node:child_process'
import { mkdir, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { temporaryFolder } from './system.js'

export const LONG = { timeout: 600_000 }

// Nothing of this checkout or of the test runner may help the consumer.
const OURS = /^(npm_(?!config_(registry|cache|userconfig))|_?TAP|NODE_OPTIONS)/
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OURS.test(name)))

/** Runs a command in a folder, and resolves with what it printed. */
export async function run (cwd, command, ...args) {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env })
  return stdout.trim()
}

/** Packs the work tree into `folder`, and resolves with the tarball's path. */
export async function pack (folder) {
  const printed = await run('.', 'npm', 'pack', '--silent', '--pack-destination', folder)
  return join(folder, printed.split('\n').at(-1))
}

export async function writeFiles (folder, files) {
  for (const [name, text] of Object.entries(files)) {
    await mkdir(dirname(join(folder, name)), { recursive: true })
    await writeFile(join(folder, name), text)
  }
}

export function install (folder, ...packages) {
  return run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages)
}

/** A new project with `files`, in which this package and `packages` are installed. */
export async function project (t, { files, packages = [], source = pack }) {
  const folder = await temporaryFolder(t)
  await writeFiles(folder, { 'package.json': '{ "private": true }', ...files })
  await install(folder, await source(folder), ...packages)
  return folder
}
