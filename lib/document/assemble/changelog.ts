import { toTemplate } from '../../model/path.js'
import { cached, present } from '../../model/values.js'
import type { ChangelogEntry } from '../../history/route-history.js'
import type { Alias } from '../../plan/planned-route.js'
import { includes } from '../../plan/versions/ranges.js'
import { pathUnder } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../../serve/served-route.js'
import type { RouteOperation } from '../describe/operations.js'

function titleOf (method: string, alias: Alias): string {
  return `\`${method} ${toTemplate(pathUnder(alias, ''))}\``
}

/** What a version changed, in its routes and in their fields, as Markdown. Undefined if nothing. */
export function changelogOf (operations: RouteOperation[], name: string): string | undefined {
  // The routes of the version before this one and of this one, by their titles.
  const before = new Map<string, ServedRoute>()
  const after = new Map<string, ServedRoute & { index: number }>()
  const descriptions = new Set<string | undefined>()

  for (const { route, method } of operations) {
    const { versions } = route
    if (versions === undefined) continue
    const version = versions.versioning.versions.find((one) => one.name === name)
    const { index = 0, description } = version ?? {}
    descriptions.add(description || undefined)
    if (index === 0 || route.form !== 'full' || method === 'head') continue
    // Under path versioning an absolute alias serves one version for good, so it never changes.
    if (route.alias.entry.isAbsolute && !versions.isNegotiated) continue

    const title = titleOf(route.method, route.alias)
    if (includes(versions, index - 1)) before.set(title, route)
    if (includes(versions, index)) after.set(title, { ...route, index })
  }

  const gone = [...before.keys()].filter((title) => !after.has(title))
  const lines = gone.map((title) => `${title} is removed.`)
  const fieldChanges = new Map<string, ChangelogEntry & { titles: Set<string> }>()
  for (const [title, { method, alias, canonicalAlias, adapter, index }] of after) {
    const earlier = before.get(title)
    if (earlier === undefined) lines.push(`${title} is added.`)
    else if (earlier.alias !== alias) lines.push(`${title} is replaced.`)
    if (earlier?.alias !== alias) continue

    for (const change of adapter?.describeChangesIn(index) ?? []) {
      const key = `${change.text} ${change.note}`
      const { titles } = cached(fieldChanges, key, () => ({ ...change, titles: new Set<string>() }))
      // An alias is named only for a change that its canonical path does not have.
      if (!titles.has(titleOf(method, canonicalAlias))) titles.add(title)
    }
  }
  for (const { text, note, titles } of fieldChanges.values()) {
    lines.push(present([`${text}, in ${[...titles].join(', ')}.`, note]).join(' '))
  }

  const list = lines.map((line) => `- ${line}`).join('\n') || undefined
  const paragraphs = present([...descriptions, list])
  return paragraphs.length > 0 ? [`## Changes in ${name}`, ...paragraphs].join('\n\n') : undefined
}
