import { randomUUID } from 'node:crypto'
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises'
import { basename, dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { FST_ALIAS_CONTRACT_FILE, FST_ALIAS_INVALID_OPTION, type Where } from '../../errors.js'
import { assertOnlyKeys } from '../../model/spelling.js'
import { isName, show } from '../../model/values.js'
import type { Contract } from './contract.js'
import { contractToText, parseContract } from './format.js'

const MAX_BYTES = 128 * 2 ** 20

export function readDirectory (where: Where, options: unknown): string {
  assertOnlyKeys(where, 'the options', options, ['directory'])
  const { directory } = options
  if (directory instanceof URL && directory.protocol === 'file:') return fileURLToPath(directory)
  if (isName(directory)) return resolve(directory)
  throw new FST_ALIAS_INVALID_OPTION(where,
    `"directory" is ${show(directory)}.`,
    'Pass a path or a file URL.')
}

export async function listContractFiles (directory: string): Promise<string[]> {
  const fix = 'Call freezeContract() for each released version, and commit the files.'
  const names = await explaining(directory, 'cannot be listed', fix, () => readdir(directory))
  const files = names.filter((name) => /^[^.].*\.json$/i.test(name)).sort()
  if (files.length === 0) throw new FST_ALIAS_CONTRACT_FILE(directory, 'no version is frozen.', fix)
  return files.map((name) => join(directory, name))
}

export function readContractFile (file: string): Promise<Contract> {
  return whileReading(file, async () => {
    const stats = await stat(file)
    if (!stats.isFile()) throw new Error('it is not a file')
    assertSize(stats.size)
    return parseContract(await readFile(file), versionOfFile(file))
  })
}

export function whileReading<Result> (file: string, read: () => Result | Promise<Result>) {
  const fix = 'Restore it from version control, or move it away if it is no contract.'
  return explaining(file, 'cannot be read as a contract', fix, read)
}

/** Replaces the file in one step, and only with what can be read back. */
export async function writeContractFile (file: string, contract: Contract): Promise<void> {
  const draft = join(dirname(file), `.${randomUUID()}.tmp`)
  await explaining(file, 'cannot be written', 'It is as it was.', async () => {
    const bytes = Buffer.from(contractToText(contract))
    assertSize(bytes.length)
    parseContract(bytes, versionOfFile(file))

    await mkdir(dirname(file), { recursive: true })
    try {
      await writeFile(draft, bytes, { flag: 'wx', flush: true })
      await rename(draft, file)
    } finally {
      await rm(draft, { force: true })
    }
  })
}

export function versionOfFile (file: string): string {
  return basename(file).slice(0, -'.json'.length)
}

function assertSize (bytes: number): void {
  if (bytes > MAX_BYTES) throw new Error(`it is larger than ${MAX_BYTES / 2 ** 20} MiB`)
}

async function explaining<Result> (
  path: string,
  problem: string,
  fix: string,
  run: () => Result | Promise<Result>
): Promise<Result> {
  try {
    return await run()
  } catch (cause) {
    const { message } = cause as Error
    throw new FST_ALIAS_CONTRACT_FILE(path, `${problem}: ${message}.`, fix, { cause })
  }
}
