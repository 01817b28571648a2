import { join } from 'node:path'
import type { CheckedApp, ContractOptions } from '../../../types/testing.js'
import { versionNameOf } from '../../document/version-order.js'
import { documentedRegistry } from '../app.js'
import { withTrials } from '../trials/trials.js'
import { contractOf } from './contract.js'
import { readDirectory, writeContractFile } from './files.js'
import { UNVERSIONED } from './served.js'

const WHERE = 'freezeContract()'

/**
 * Writes a version's contract to `<directory>/<version>.json`, whole or not at all.
 * @param version `undefined` freezes the routes outside any version, as `@unversioned.json`
 * @example
 * await freezeContract(app, 'v1', { directory: 'contracts' })
 */
export async function freezeContract (
  app: CheckedApp,
  version: string | undefined,
  options: ContractOptions
): Promise<void> {
  const directory = readDirectory(WHERE, options)
  const registry = await documentedRegistry(WHERE, app)
  const name = version === undefined ? UNVERSIONED : versionNameOf(registry.versionings, version)
  const contract = withTrials(contractOf(registry, name), registry)

  // A declared name has no slash and starts with no dot, so it stays in the directory.
  await writeContractFile(join(directory, `${name}.json`), contract)
}
