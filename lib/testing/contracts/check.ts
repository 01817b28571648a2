import type { CheckedApp, ContractOptions } from '../../../types/testing.js'
import { FST_ALIAS_CONTRACT_BROKEN } from '../../errors.js'
import { documentedRegistry } from '../app.js'
import { checkFiles } from './check-files.js'
import { listContractFiles, readDirectory } from './files.js'

const WHERE = 'checkContracts()'

/**
 * Rejects with `FST_ALIAS_CONTRACT_BROKEN` if a client of a frozen version would break.
 * @example
 * test('old clients still work', () => checkContracts(app, { directory: 'contracts' }))
 */
export async function checkContracts (app: CheckedApp, options: ContractOptions): Promise<void> {
  const directory = readDirectory(WHERE, options)
  const registry = await documentedRegistry(WHERE, app)
  const { findings, report } = await checkFiles(registry, await listContractFiles(directory))
  if (findings.length === 0) return
  throw Object.assign(new FST_ALIAS_CONTRACT_BROKEN(WHERE, report), { findings })
}
