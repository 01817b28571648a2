import { code, html, text } from '../../model/markdown.js'
import { toRouterKey } from '../../model/path.js'
import { cached, groupBy, present, toList, type Dictionary } from '../../model/values.js'
import type { ChangelogEntry } from '../../history/route-history.js'
import { versionShownBy, type Alias } from '../../plan/planned-route.js'
import { pathUnder } from '../../plan/versions/segment.js'
import type { RouteOperation } from '../describe/operations.js'
import { sentStatusOf } from '../describe/statuses.js'

/** With more lines than this, each group is folded, so that the operations stay within reach. */
const MOST_UNFOLDED = 25

const PARTS: Dictionary<string> = { body: 'body', querystring: 'query', callbacks: 'callbacks' }

interface Group {
  title: string
  /** The operations that have these changes, where the title does not say so. */
  where?: string
  lines: string[]
}

/** One change, with the operations and the parts of theirs that have it. */
interface Change extends ChangelogEntry {
  titles: Map<Alias, Set<string>>
  parts: Set<string>
}

/** What a version changed, as a guide in Markdown. Undefined if nothing. */
export function changelogOf (operations: RouteOperation[], name: string): string | undefined {
  // The operations of the version before this one and of this one, by method and declared path.
  const before = new Map<string, RouteOperation>()
  const after = new Map<string, RouteOperation & { index: number }>()
  const descriptions = new Set<string | undefined>()

  for (const operation of operations) {
    const { route, method } = operation
    const versions = toList(route.versions?.versioning.versions)
    const { index = 0, description } = versions.find((one) => one.name === name) ?? {}
    descriptions.add(description || undefined)
    if (index === 0 || route.form !== 'full' || method === 'head') continue

    const key = `${route.method} ${toRouterKey(pathUnder(route.alias, ''))}`
    if (versionShownBy(route, versions[index - 1]!.name)) before.set(key, operation)
    if (versionShownBy(route, name)) after.set(key, { ...operation, index })
  }

  const gone = [...before].filter(([key]) => !after.has(key))
  const lines = gone.map(([, operation]) => removalOf(operation, [...after.values()]))
  const changes = new Map<string, Change>()
  for (const [key, operation] of after) {
    const earlier = before.get(key)?.route.alias
    if (earlier === operation.route.alias) noteChanges(operation, changes)
    else lines.push(`${code(titleOf(operation))} is ${earlier ? 'replaced' : 'added'}.`)
  }

  const groups = [{ title: 'Operations', lines }, ...groupsOf([...changes.values()])]
    .filter((group) => group.lines.length > 0)
  const isLong = groups.flatMap((group) => group.lines).length > MOST_UNFOLDED
  const paragraphs = present([...descriptions, ...groups.map(isLong ? folded : unfolded)])
  return paragraphs.length > 0 ? [`## Changes in ${name}`, ...paragraphs].join('\n\n') : undefined
}

function titleOf ({ route, template }: RouteOperation): string {
  return `${route.method} ${template}`
}

/** A path that ends while its route goes on is named with the path that the route has now. */
function removalOf (gone: RouteOperation, current: RouteOperation[]): string {
  const heir = current.find(({ route: { alias, method } }) =>
    alias.declaration === gone.route.alias.declaration && method === gone.route.method)
  return `${code(titleOf(gone))} is removed.${heir ? ` Use ${code(titleOf(heir))}.` : ''}`
}

function noteChanges (operation: RouteOperation & { index: number }, changes: Map<string, Change>) {
  const { route, index } = operation
  for (const entry of toList(route.adapter?.describeChangesIn(index))) {
    const key = JSON.stringify([entry.object, entry.text, entry.note])
    const create = (): Change => ({ ...entry, titles: new Map(), parts: new Set() })
    const change = cached(changes, key, create)
    const { part } = entry
    if (part !== undefined) {
      change.parts.add(PARTS[part] ?? `response ${sentStatusOf(route, Number(part)) || part}`)
    }
    // An alias is named only for a change that its canonical path does not have.
    if (!change.titles.has(route.canonicalAlias) || route.alias === route.canonicalAlias) {
      cached(change.titles, route.alias, () => new Set()).add(titleOf(operation))
    }
  }
}

/** A named schema has one group. The other changes are grouped by the operations that have them. */
function groupsOf (changes: Change[]): Group[] {
  const titlesOf = ({ titles }: Change) => [...titles.values()].flatMap((some) => [...some])
  const keyOf = (change: Change) => JSON.stringify(change.object ?? titlesOf(change))
  return [...groupBy(changes, keyOf).values()].map((alike) => {
    const { object } = alike[0]
    const [first = '', ...others] = new Set(alike.flatMap(titlesOf))
    const lines = alike.map(lineOf)
    if (object === undefined && others.length === 0) return { title: first, lines }
    const where = `In ${[first, ...others].map(code).join(', ')}.`
    return { title: object ?? `${first} and ${others.length} more`, where, lines }
  })
}

function lineOf ({ text: words, note, object, parts }: Change): string {
  const place = object === undefined && parts.size > 0 ? ` *(${[...parts].join(', ')})*` : ''
  return present([`${words}.`, note && text(note)]).join(' ') + place
}

function bodyOf ({ where, lines }: Group): string {
  return present([where, lines.map((line) => `- ${line}`).join('\n')]).join('\n\n')
}

function unfolded (group: Group): string {
  return `### ${text(group.title)}\n\n${bodyOf(group)}`
}

function folded (group: Group): string {
  const { title, lines: { length } } = group
  const summary = `<b>${html(title)}</b>: ${length} ${length === 1 ? 'change' : 'changes'}`
  return `<details><summary>${summary}</summary>\n\n${bodyOf(group)}\n\n</details>`
}
