import type { ContractFinding } from '../../../types/testing.js'
import { groupBy, type NonEmpty } from '../../model/values.js'
import type { VersionBreak } from '../breaks.js'
import { fixFor, type AppFacts } from './fixes.js'

const SHOWN_OPERATIONS = 8

interface CauseReport {
  change: string
  fix: string
  findings: ContractFinding[]
}

/** One finding for each operation and cause, and one paragraph for each cause. */
export function reportBreaks (breaks: VersionBreak[], app: AppFacts) {
  const byCause = groupBy(breaks, causeKeyOf)
  const groups = [...byCause.values()].map((group) => reportCause(group, app))
  const count = groups.length === 1 ? '1 change breaks' : `${groups.length} changes break`
  const report = [`${count} clients of frozen versions.`, ...groups.map(paragraphOf)].join('\n\n')
  return { findings: groups.flatMap(({ findings }) => findings), report }
}

// A field that a request and a response share has one cause, and takes one annotation.
function causeKeyOf ({ cause }: VersionBreak): string {
  return JSON.stringify([cause.kind, cause.change, cause.owner?.schema])
}

function reportCause (group: NonEmpty<VersionBreak>, app: AppFacts): CauseReport {
  const newest = app.versionNames.findLast((name) => group.some(({ version }) => version === name))
  const fix = fixFor(group, newest ?? '', app)

  const byOperation = groupBy(group, ({ version, method, canonical, path }) =>
    JSON.stringify([version, method, canonical, path]))
  const findings = [...byOperation.values()].map((paths): ContractFinding => {
    const first = paths.find(({ url, canonical }) => url === canonical) ?? paths[0]
    const { version, method, url, path: field, cause: { change } } = first
    const aliases = [...new Set(paths.map((other) => other.url))].filter((other) => other !== url)
    return { version, method, url, aliases, field, change, fix }
  })
  return { change: group[0].cause.change, fix, findings }
}

function paragraphOf ({ change, fix, findings }: CauseReport, at: number): string {
  const versions = [...new Set(findings.map(({ version }) => version))]
  const lines = findings.slice(0, SHOWN_OPERATIONS).map(lineOf)
  if (findings.length > lines.length) lines.push(`     and ${findings.length - lines.length} more`)
  const heading = `${at + 1}. For ${versions.join(', ')}: ${change}.`
  return [heading, ...lines, `   Fix: ${fix}`].join('\n')
}

function lineOf ({ version, method, url, aliases, field }: ContractFinding): string {
  const more = aliases.length === 1 ? '1 alias' : `${aliases.length} aliases`
  const operation = `${method} ${url}${aliases.length === 0 ? '' : ` and ${more}`}`
  return `     ${version}  ${operation}  ${field}`.trimEnd()
}
