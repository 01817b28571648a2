import type { CheckedApp, ContractOptions } from '../../../types/testing.js'
import { FST_ALIAS_CONTRACT_BROKEN } from '../../errors.js'
import { librarySchemasOf } from '../../model/slots.js'
import { isZod } from '../../model/zod.js'
import type { Registry } from '../../register/registry.js'
import { mergeVersionNames } from '../../document/version-order.js'
import { documentedRegistry } from '../app.js'
import type { VersionBreak } from '../breaks.js'
import { CONTRACT_KEY, contractOf } from './contract.js'
import { compareDefaults } from './defaults.js'
import { breaksOfLostVersion, compareDocuments } from './documents.js'
import { listContractFiles, readContractFile, readDirectory, whileReading } from './files.js'
import { reportBreaks } from './report.js'
import { IN_TYPEBOX, IN_ZOD } from './spellings.js'

const WHERE = 'checkContracts()'

/** Rejects with `FST_ALIAS_CONTRACT_BROKEN` if a client of a frozen version would break. */
export async function checkContracts (app: CheckedApp, options: ContractOptions): Promise<void> {
  const directory = readDirectory(WHERE, options)
  const registry = await documentedRegistry(WHERE, app)
  const { findings, report } = await checkFiles(registry, await listContractFiles(directory))
  if (findings.length === 0) return
  throw Object.assign(new FST_ALIAS_CONTRACT_BROKEN(WHERE, report), { findings })
}

/** The breaks of the clients that these frozen files stand for. */
export async function checkFiles (registry: Registry, files: string[]) {
  const names = mergeVersionNames(registry.versionings)
  const now = (registry.options.clock ?? Date.now)()

  const breaks: VersionBreak[][] = []
  for (const file of files) {
    const frozen = await readContractFile(file)
    const { version } = frozen[CONTRACT_KEY]
    const current = names.includes(version) ? contractOf(registry, version) : undefined
    // Damage inside a document shows only when that part is compared.
    breaks.push(await whileReading(file, () => current === undefined
      ? breaksOfLostVersion(frozen, now)
      : [...compareDocuments(frozen, current, now), ...compareDefaults(frozen, registry, now)]))
  }

  const usesZod = registry.routes.some(({ schema }) => librarySchemasOf(schema).some(isZod))
  const spelling = usesZod ? IN_ZOD : IN_TYPEBOX
  return reportBreaks(breaks.flat(), { versionNames: names, spelling })
}
