import type { ContractFinding, GuardFinding } from '../../../types/testing.js'
import { present } from '../../model/values.js'
import type { GuardSurvey } from '../../testing/guards/check.js'
import { doorText, GUARD_FIX, refusalText, reportBypasses } from '../../testing/guards/report.js'
import { annotation, counted, jsonText, plainLine, type Paint } from '../text.js'

export interface ContractSurvey {
  frozen: string[]
  notFrozen: string[]
  findings: ContractFinding[]
  report: string
  /** Why the contracts could not be checked. */
  error?: string
}

export interface Surveys {
  contracts: ContractSurvey
  guards: GuardSurvey
}

export function asJson ({ contracts: { report, ...contracts }, guards }: Surveys): string {
  return jsonText({ contracts, guards })
}

export function asText ({ contracts, guards }: Surveys, paint: Paint): string {
  const notes = present([notFrozenNote(contracts), uncheckedNote(guards)])
  const verdict = guards.unchecked.length > 0 ? 'checked only in part' : 'no way around one'
  const paragraphs = [
    contractsText(contracts, paint),
    guards.findings.length > 0
      ? `${paint('red', 'Guards:')} ${paint(undefined, reportBypasses(guards.findings))}`
      : `${paint('green', 'Guards:')} ${verdict}, in ${counted(guards.checked, 'request')}.`,
    ...notes.map((note) => paint('yellow', note))
  ]
  return `${paragraphs.join('\n\n')}\n`
}

function contractsText ({ error, findings, report, frozen }: ContractSurvey, paint: Paint): string {
  const problem = error ?? (findings.length > 0 ? report : undefined)
  return problem === undefined
    ? `${paint('green', 'Contracts:')} nothing breaks in ${plainLine(frozen.join(', '))}.`
    : `${paint('red', 'Contracts:')} ${paint(undefined, problem)}`
}

export function asAnnotations ({ contracts, guards }: Surveys): string {
  const optional = (level: 'error' | 'warning', title: string, message: string | undefined) =>
    message === undefined ? '' : annotation(level, title, message)
  return [
    optional('error', 'Contracts not checked', contracts.error),
    ...contracts.findings.map((found) => annotation('error', 'Breaking change', breakText(found))),
    ...guards.findings.map((found) => annotation('error', 'Unguarded URL', bypassText(found))),
    optional('warning', 'Not frozen', notFrozenNote(contracts)),
    optional('warning', 'Guards not checked', uncheckedNote(guards))
  ].join('')
}

function breakText ({ version, method, url, field, change, fix }: ContractFinding): string {
  const place = `${version} ${method} ${url} ${field}`.trimEnd()
  return `${place}: ${change}.\nFix: ${fix}`
}

function bypassText (finding: GuardFinding): string {
  return `${doorText(finding)} is open, but ${refusalText(finding)}.\nFix: ${GUARD_FIX}`
}

function notFrozenNote ({ notFrozen }: ContractSurvey): string | undefined {
  if (notFrozen.length === 0) return undefined
  return `Not frozen, and so not checked: ${notFrozen.join(', ')}. Run freeze when you release one.`
}

function uncheckedNote ({ unchecked }: GuardSurvey): string | undefined {
  if (unchecked.length === 0) return undefined
  return [
    `The guards of ${counted(unchecked.length, 'URL')} were not checked:`,
    ...unchecked.map((url) => `  ${plainLine(url)}`),
    'Add examples to the schemas, or pass --header, so that a request gets through.'
  ].join('\n')
}
