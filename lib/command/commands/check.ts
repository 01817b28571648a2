import { existsSync } from 'node:fs'
import { documentedRegistry } from '../../testing/app.js'
import { checkFiles } from '../../testing/contracts/check-files.js'
import { listContractFiles, versionOfFile } from '../../testing/contracts/files.js'
import { surveyGuards } from '../../testing/guards/check.js'
import { CommandError, errorText, EXIT, type Output } from '../output.js'
import { asAnnotations, asJson, asText, type ContractSurvey, type Surveys } from './check-report.js'
import type { Context } from './command.js'
import { contractNamesOf } from './versions.js'

const REQUESTS_PER_UPDATE = 50

export async function check (context: Context): Promise<Output> {
  const { job, app, paint, onProgress } = context
  onProgress('Checking the frozen versions')
  const contracts = await surveyContracts(context)
  const guards = await surveyGuards(app, job.headers, (done, total) => {
    if (done % REQUESTS_PER_UPDATE === 0) onProgress(`Checking the guards: ${done} of ${total}`)
  })

  const surveys = { contracts, guards }
  const exitCode = exitCodeOf(surveys)
  if (job.format === 'json') return { exitCode, stdout: asJson(surveys) }
  if (job.format === 'github') return { exitCode, stdout: asAnnotations(surveys) }
  return { exitCode, stdout: asText(surveys, paint) }
}

/** It does not throw, so that the guards are checked whatever is wrong with the files. */
async function surveyContracts ({ job: { directory }, app }: Context): Promise<ContractSurvey> {
  const survey: ContractSurvey = { frozen: [], notFrozen: [], findings: [], report: '' }
  try {
    const registry = await documentedRegistry('check', app)
    survey.notFrozen = contractNamesOf(registry)
    if (!existsSync(directory)) {
      throw new CommandError(`"${directory}" does not exist. Run freeze, or pass --directory.`)
    }
    const files = await listContractFiles(directory)
    survey.frozen = files.map(versionOfFile)
    survey.notFrozen = survey.notFrozen.filter((name) => !survey.frozen.includes(name))
    const { findings, report } = await checkFiles(registry, files)
    return { ...survey, findings, report }
  } catch (error) {
    return { ...survey, error: errorText(error) }
  }
}

function exitCodeOf ({ contracts, guards }: Surveys): Output['exitCode'] {
  if (contracts.findings.length > 0 || guards.findings.length > 0) return EXIT.findings
  // A directory that is lost or mistyped must not turn CI green.
  return contracts.error === undefined ? EXIT.fine : EXIT.failed
}
