import { filterValues, isDictionary, show, type NonEmpty } from '../../model/values.js'
import type { VersionBreak } from '../breaks.js'
import { printValue } from '../schemas/keywords.js'

const LONGEST_SCHEMA = 160

// Field history does not reach these.
const WITHOUT_HISTORY = /^(params|headers|cookies|response\[\w+\] headers)/

/** What mends the breaks of one cause. `newest` is the newest version that has them. */
export function fixFor (breaks: NonEmpty<VersionBreak>, newest: string, versionNames: string[]) {
  const { cause } = breaks[0]
  if (cause.advice !== undefined) return cause.advice
  if (cause.kind === 'route') {
    return `Keep it with until: ${show(newest)}. To end it, give it a sunset and freeze again.`
  }

  const following = versionNames[versionNames.indexOf(newest) + 1]
  const next = show(following ?? nameAfter(newest))
  const isReached = breaks.some(({ path }) => !WITHOUT_HISTORY.test(path))
  const fix = (isReached && annotationFor(breaks, next)) ||
    `Restore it, and declare the changed route with since: ${next}`
  return following === undefined ? `${fix}, after adding ${next} to "versions"` : fix
}

function nameAfter (name: string): string {
  return /^v?\d+$/.test(name) ? name.replace(/\d+/, (number) => `${Number(number) + 1}`) : 'next'
}

function annotationFor (breaks: NonEmpty<VersionBreak>, next: string): string | undefined {
  const { kind, from, owner } = breaks[0].cause
  const isSent = breaks.some(({ path }) => !/^(body|querystring)/.test(path))
  const needsValue = isSent && !owner?.isOptional
  const old = owner === undefined ? '…' : printSchema(owner.schema)
  const field = owner?.isOptional ? `Type.Optional(${old})` : old

  switch (kind) {
    case 'renamed':
    case 'status':
      return `renamed(…, { in: ${next}, from: ${show(from)} })`
    case 'gone':
      return `removed(${field}, { in: ${next}${needsValue ? ', value: …' : ''} })`
    case 'required':
      return owner === undefined
        ? `added(…, { in: ${next}, default: … })`
        : `changed(…, { in: ${next}, from: Type.Optional(${withDefault(old)}) })`
    case 'rules':
      return `changed(…, { in: ${next}, from: ${field} })`
    case 'shape':
      return `converted(…, { in: ${next}, from: ${field}, up: …, down: … })`
    case 'other':
    case 'route':
      return undefined
  }
}

function withDefault (printed: string): string {
  const keywords = /^\{ (.*) \}$/.exec(printed)?.[1] ?? `...${printed}`
  return `{ ${keywords}, default: … }`
}

function printSchema (schema: unknown): string {
  const isKept = (_: unknown, key: string) => key !== 'description' && key !== 'title'
  const text = printValue(isDictionary(schema) ? filterValues(schema, isKept) : schema)
  return text.length > LONGEST_SCHEMA || text.includes('$ref') ? 'oldSchema' : text
}
