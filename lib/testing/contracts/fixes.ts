import { show, type NonEmpty } from '../../model/values.js'
import type { VersionBreak } from '../breaks.js'
import type { Spelling } from './spellings.js'

/** What a fix has to know of the app. */
export interface AppFacts {
  versionNames: string[]
  spelling: Spelling
}

// Field history does not reach these.
const WITHOUT_HISTORY = /^(params|headers|cookies|response\[\w+\] headers)/

/** What mends the breaks of one cause. `newest` is the newest version that has them. */
export function fixFor (breaks: NonEmpty<VersionBreak>, newest: string, app: AppFacts) {
  const { versionNames, spelling } = app
  const { cause } = breaks[0]
  if (cause.advice !== undefined) return cause.advice
  if (cause.kind === 'route') {
    return `Keep it with until: ${show(newest)}. To end it, give it a sunset and freeze again.`
  }

  const following = versionNames[versionNames.indexOf(newest) + 1]
  const next = show(following ?? nameAfter(newest))
  const isReached = breaks.some(({ path }) => !WITHOUT_HISTORY.test(path))
  const fix = (isReached && annotationFor(breaks, next, spelling)) ||
    `Restore it, and declare the changed route with since: ${next}`
  return following === undefined ? `${fix}, after adding ${next} to "versions"` : fix
}

function nameAfter (name: string): string {
  return /^v?\d+$/.test(name) ? name.replace(/\d+/, (number) => `${Number(number) + 1}`) : 'next'
}

function annotationFor (breaks: NonEmpty<VersionBreak>, next: string, spelling: Spelling) {
  const { kind, from, owner } = breaks[0].cause
  const isSent = breaks.some(({ path }) => !/^(body|querystring)/.test(path))
  const needsValue = isSent && !owner?.isOptional
  const old = owner === undefined ? '…' : spelling.schema(owner.schema)
  const field = owner?.isOptional ? spelling.optional(old) : old

  switch (kind) {
    case 'renamed':
    case 'status':
      return `renamed(…, { in: ${next}, from: ${show(from)} })`
    case 'gone':
      return `removed(${field}, { in: ${next}${needsValue ? ', value: …' : ''} })`
    case 'required':
      return owner === undefined
        ? `added(…, { in: ${next}, default: … })`
        : `changed(…, { in: ${next}, from: ${spelling.optionalWithDefault(old)} })`
    case 'rules':
      return `changed(…, { in: ${next}, from: ${field} })`
    case 'shape':
      return `converted(…, { in: ${next}, from: ${field}, up: …, down: … })`
    case 'other':
    case 'route':
      return undefined
  }
}
