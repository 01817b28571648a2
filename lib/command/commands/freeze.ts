import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Registry } from '../../register/registry.js'
import { documentedRegistry } from '../../testing/app.js'
import { checkFiles } from '../../testing/contracts/check-files.js'
import { documentedOf } from '../../testing/contracts/contract.js'
import { operationsOf } from '../../testing/contracts/documents.js'
import { freezeContract } from '../../testing/contracts/freeze.js'
import { UNVERSIONED } from '../../testing/contracts/served.js'
import { CommandError, EXIT, type Output } from '../output.js'
import { plainLine, plainText } from '../text.js'
import type { Context } from './command.js'
import { contractNamesOf, readVersion } from './versions.js'

export async function freeze ({ job, app, onProgress }: Context): Promise<Output> {
  const { directory } = job
  const registry = await documentedRegistry('freeze', app)
  const fileOf = (name: string) => join(directory, `${name}.json`)
  const names = job.apiVersion === undefined
    ? allNamesOf(registry, existsSync(fileOf(UNVERSIONED)))
    : [nameOf(registry, job.apiVersion)]

  // Every file is checked before any is written, so that a refusal changes nothing.
  if (!job.acceptsBreaks) {
    onProgress('Checking the frozen versions')
    const { findings, report } = await checkFiles(registry, names.map(fileOf).filter(existsSync))
    if (findings.length > 0) {
      const advice = 'Nothing was frozen. Mend the app, or pass --accept-breaks.'
      return { exitCode: EXIT.findings, stderr: `${plainText(report)}\n\n${advice}\n` }
    }
  }

  for (const name of names) {
    onProgress(`Freezing ${name}`)
    await freezeContract(app, name === UNVERSIONED ? undefined : name, { directory })
  }
  const lines = names.map((name) => `Froze ${plainLine(fileOf(name))}\n`)
  return { exitCode: EXIT.fine, stdout: lines.join('') }
}

function nameOf (registry: Registry, wanted: string): string {
  return contractNamesOf(registry).includes(wanted) ? wanted : readVersion(registry, wanted)
}

function allNamesOf (registry: Registry, hasUnversionedFile: boolean): string[] {
  const names = contractNamesOf(registry)
  // The routes in that file may have got versions since, and must not stay there too.
  if (hasUnversionedFile) return [...new Set([...names, UNVERSIONED])]
  if (names.length > 0) return names
  // An app of plain routes can be frozen before it gets its first alias or version.
  if (operationsOf(documentedOf(registry, UNVERSIONED)).size > 0) return [UNVERSIONED]
  throw new CommandError('There is nothing to freeze: the plugin serves no documented route.')
}
