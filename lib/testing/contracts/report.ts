import type { ContractFinding } from '../../../types/testing.js'
import { cached, groupBy, type NonEmpty } from '../../model/values.js'
import type { Cause, VersionBreak } from '../breaks.js'
import { fixFor, OR_ELSE, type AppFacts } from './fixes.js'

const SHOWN_OPERATIONS = 8

interface CauseReport {
  fix: string
  findings: ContractFinding[]
}

/** One finding for each operation and cause, and one paragraph and fix for each field. */
export function reportBreaks (breaks: VersionBreak[], app: AppFacts) {
  const keys = new Map<Cause, string>()
  const byCause = groupBy(breaks, ({ cause }) => cached(keys, cause, () => causeKeyOf(cause)))
  const groups = [...byCause.values()].map((group) => reportCause(group, app))
  const count = groups.length === 1 ? '1 change breaks' : `${groups.length} changes break`
  const report = [`${count} clients of frozen versions.`, ...groups.map(paragraphOf)].join('\n\n')
  return { findings: groups.flatMap(({ findings }) => findings), report }
}

// A field that a request and a response share takes one annotation, whatever breaks on each side.
function causeKeyOf (cause: Cause): string {
  const { kind, owner, advice } = cause
  if (owner === undefined || advice !== undefined) return JSON.stringify([kind, changeOf(cause)])
  const field = [componentOf(cause), cause.component === owner.name || owner.name]
  return JSON.stringify([field, owner.schema, owner.current], withoutSide)
}

// A schema that differs between request and response is in a document twice, as User and UserInput.

function componentOf ({ component }: Cause): string | undefined {
  return component?.replace(/(?<=.)Input$/, '')
}

function withoutSide (key: string, value: unknown): unknown {
  if (key === 'additionalProperties' && value === false) return undefined
  return key === '$ref' ? String(value).replace(/Input$/, '') : value
}

function changeOf ({ change, component }: Cause): string {
  return component === undefined ? change : `${change}, in the schema ${component}`
}

function reportCause (group: NonEmpty<VersionBreak>, app: AppFacts): CauseReport {
  const fix = fixFor(group, app)
  const byOperation = groupBy(group, ({ version, method, canonical, path, cause }) =>
    JSON.stringify([version, method, canonical, path, cause.change]))
  const findings = [...byOperation.values()].map((paths): ContractFinding => {
    const first = paths.find(({ url, canonical }) => url === canonical) ?? paths[0]
    const { version, method, url, path: field, cause } = first
    const aliases = [...new Set(paths.map((other) => other.url))].filter((other) => other !== url)
    return { version, method, url, aliases, field, change: changeOf(cause), fix }
  })
  return { fix, findings }
}

function paragraphOf ({ fix, findings }: CauseReport, at: number): string {
  const versions = [...new Set(findings.map(({ version }) => version))]
  const changes = [...new Set(findings.map(({ change }) => change))]
  const all = [...new Set(findings.map(lineOf))]
  const lines = all.slice(0, SHOWN_OPERATIONS)
  if (all.length > lines.length) lines.push(`     and ${all.length - lines.length} more`)
  const heading = `${at + 1}. For ${versions.join(', ')}: ${changes.join('; ')}.`
  const fixes = fix.replace(OR_ELSE, '\n   Or, if it is not the same field: ')
  return [heading, ...lines, `   Fix: ${fixes}`].join('\n')
}

function lineOf ({ version, method, url, aliases, field }: ContractFinding): string {
  const more = aliases.length === 1 ? '1 alias' : `${aliases.length} aliases`
  const operation = `${method} ${url}${aliases.length === 0 ? '' : ` and ${more}`}`
  return `     ${version}  ${operation}  ${field}`.trimEnd()
}
