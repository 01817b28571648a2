import { join } from 'node:path'
import type { CheckedApp, ContractOptions } from '../../../types/testing.js'
import { unknownVersion } from '../../serve/versions/selector.js'
import { mergeVersionNames } from '../../document/version-order.js'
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
  const versions = [...registry.versionings].flatMap((versioning) => versioning.versions)
  const found = versions.find(({ name }) => name === version) ??
    versions.find(({ aliases }) => aliases.includes(version))
  if (found === undefined) {
    throw unknownVersion(String(version), mergeVersionNames(registry.versionings).join(', '))
  }

  // A declared name has no slash and starts with no dot, so it stays in the directory.
  await writeContractFile(join(directory, `${found.name}.json`), contractOf(registry, found.name))
}
