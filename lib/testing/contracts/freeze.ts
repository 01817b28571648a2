import { join } from 'node:path'
import type { CheckedApp, ContractOptions } from '../../../types/testing.js'
import { versionNameOf } from '../../document/version-order.js'
import { documentedRegistry } from '../app.js'
import { contractOf } from './contract.js'
import { readDirectory, writeContractFile } from './files.js'

const WHERE = 'freezeContract()'

/** Writes a version's document to `<directory>/<version>.json`, whole or not at all. */
export async function freezeContract (
  app: CheckedApp,
  version: string,
  options: ContractOptions
): Promise<void> {
  const directory = readDirectory(WHERE, options)
  const registry = await documentedRegistry(WHERE, app)
  const name = versionNameOf(registry.versionings, version)

  // A declared name has no slash and starts with no dot, so it stays in the directory.
  await writeContractFile(join(directory, `${name}.json`), contractOf(registry, name))
}
