import type { GuardFinding } from '../../../types/testing.js'
import { groupBy } from '../../model/values.js'

export const GUARD_FIX = 'have the guard read request.routeOptions.config.alias.key, which is ' +
  'the same on every alias and version, or make it a hook of the route.'

/** Such as `GET /users in v2`. */
export function doorText ({ method, url, version }: Omit<GuardFinding, 'guarded'>): string {
  return version === undefined ? `${method} ${url}` : `${method} ${url} in ${version}`
}

export function refusalText ({ method, guarded }: GuardFinding): string {
  return `${doorText({ method, ...guarded })} answers ${guarded.statusCode}`
}

export function reportBypasses (findings: GuardFinding[]): string {
  const paragraphs = [...groupBy(findings, refusalText)].map(([refusal, open], at) => [
    `${at + 1}. ${refusal}, but these are open:`,
    ...open.map((finding) => `     ${doorText(finding)}`)
  ].join('\n'))
  return ['a guard can be walked around.', ...paragraphs, `Fix: ${GUARD_FIX}`].join('\n\n')
}
