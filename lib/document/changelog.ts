import { toTemplate } from '../plan/path.js'
import { includes } from '../versions/ranges.js'
import { pathUnder } from '../versions/segment.js'
import type { ServedRoute } from '../serve/registry.js'
import type { RouteOperation } from './operations.js'

/** What a version changed, in its routes and in their fields, as Markdown. Undefined if nothing. */
export function changelogOf (operations: RouteOperation[], name: string): string | undefined {
  const before = new Map<string, ServedRoute>()
  const after = new Map<string, ServedRoute & { index: number }>()

  for (const { route, method } of operations) {
    const { versions } = route
    const index = versions?.versioning.versions.findIndex((version) => version.name === name) ?? -1
    if (index < 1 || route.form !== 'full' || method === 'head') continue
    const title = `\`${route.method} ${toTemplate(pathUnder(route.alias, ''))}\``
    if (includes(versions!, index - 1)) before.set(title, route)
    if (includes(versions!, index)) after.set(title, { ...route, index })
  }

  const lines = [...before.keys()].filter((title) => !after.has(title)).map((title) => `${title} is removed.`)
  const fieldChanges = new Map<string, Set<string>>()
  for (const [title, { alias, conversions, index }] of after) {
    const earlier = before.get(title)
    if (earlier === undefined) lines.push(`${title} is added.`)
    else if (earlier.alias !== alias) lines.push(`${title} is replaced.`)
    else for (const change of conversions?.describeChangesIn(index) ?? []) fieldChanges.set(change, (fieldChanges.get(change) ?? new Set()).add(title))
  }
  for (const [change, titles] of fieldChanges) lines.push(`${change}, in ${[...titles].join(', ')}.`)

  return lines.length === 0 ? undefined : `## Changes in ${name}\n\n${lines.map((line) => `- ${line}`).join('\n')}`
}
