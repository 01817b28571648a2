import type { ContractFinding } from '../../../types/testing.js'
import { cached } from '../../model/values.js'
import type { VersionBreak } from '../breaks.js'
import { fixFor } from './fixes.js'

const SHOWN_OPERATIONS = 8

/** One finding for each operation and cause, and one paragraph for each cause. */
export function reportBreaks (breaks: VersionBreak[], versionNames: string[]) {
  const byCause = new Map<string, VersionBreak[]>()
  for (const one of breaks) cached(byCause, causeKeyOf(one), () => []).push(one)

  const groups = [...byCause.values()].map((group) => findingsOf(group, versionNames))
  const count = groups.length === 1 ? '1 change breaks' : `${groups.length} changes break`
  const report = [`${count} clients of frozen versions.`, ...groups.map(paragraphOf)].join('\n\n')
  return { findings: groups.flat(), report }
}

// A field that a request and a response share has one cause, and takes one annotation.
function causeKeyOf ({ cause }: VersionBreak): string {
  return JSON.stringify([cause.kind, cause.change, cause.owner?.schema])
}

function findingsOf (group: VersionBreak[], versionNames: string[]): ContractFinding[] {
  const newest = versionNames.findLast((name) => group.some(({ version }) => version === name))
  const fix = fixFor(group, newest ?? '', versionNames)

  const byOperation = new Map<string, VersionBreak[]>()
  for (const one of group) {
    const key = JSON.stringify([one.version, one.method, one.canonical, one.path])
    cached(byOperation, key, () => []).push(one)
  }
  return [...byOperation.values()].map((paths) => {
    const first = paths.find(({ url, canonical }) => url === canonical) ?? paths[0]!
    const { version, method, url, path: field, cause: { change } } = first
    const aliases = [...new Set(paths.map((other) => other.url))].filter((other) => other !== url)
    return { version, method, url, aliases, field, change, fix }
  })
}

function paragraphOf (findings: ContractFinding[], at: number): string {
  const { change, fix } = findings[0]!
  const versions = [...new Set(findings.map(({ version }) => version))]
  const lines = findings.slice(0, SHOWN_OPERATIONS).map(({ version, method, url, aliases, field }) => {
    const more = aliases.length === 1 ? '1 alias' : `${aliases.length} aliases`
    const operation = `${method} ${url}${aliases.length === 0 ? '' : ` and ${more}`}`
    return `     ${version}  ${operation}  ${field}`.trimEnd()
  })
  if (findings.length > lines.length) lines.push(`     and ${findings.length - lines.length} more`)
  return [`${at + 1}. For ${versions.join(', ')}: ${change}.`, ...lines, `   Fix: ${fix}`].join('\n')
}
