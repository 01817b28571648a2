import type { Where } from '../errors.js'
import type { JsonSchema } from '../model/json-schema.js'
import type { RouteSchema } from '../model/merge-schemas.js'
import { cached, mapValues } from '../model/values.js'
import { findVersion, type Versioning } from '../declare/versioning.js'
import type { ChangelogEntry } from './analysis/changes.js'
import { historyError } from './analysis/site.js'
import { annotationsOf, withoutAnnotations } from './annotations/marks.js'

/** For each status that has changed: the annotations that changed it, oldest first. */
export type StatusRenames = Map<string, { index: number, from: string, note?: string }[]>

const STATUS = /^[1-5]\d\d$/
const withoutRenames = new WeakMap<JsonSchema, JsonSchema>()

/** Takes `renamed` off the root of each response, where it speaks of the status. */
export function takeStatusRenames (where: Where, schema: RouteSchema, versioning?: Versioning) {
  const statusRenames: StatusRenames = new Map()
  const isRenamed = (body: unknown) => annotationsOf(body, 'renamed').length > 0
  if (!Object.values(schema.response ?? {}).some(isRenamed)) return { schema, statusRenames }

  const response = mapValues(schema.response!, (body, status) => {
    const annotations = annotationsOf(body, 'renamed')
    if (annotations.length === 0) return body
    const site = { where, label: `response[${status}]` }
    if (![status, ...annotations.map(({ from }) => from)].every((one) => STATUS.test(one))) {
      throw historyError(site,
        'has renamed() on something that is not a field.',
        "For another status, name single ones: 451: renamed(schema, { in, from: '403' }).")
    }

    const indexOf = (name: string) =>
      versioning ? findVersion(where, versioning, `the history of ${site.label}`, name).index : 0
    const indexed = annotations.map(({ in: name, from, note }) => ({ index: indexOf(name), from, note }))
    statusRenames.set(status, indexed.sort((first, second) => first.index - second.index))
    const marked = body as JsonSchema
    return cached(withoutRenames, marked, () => withoutAnnotations(marked, 'renamed'))
  })
  return { schema: { ...schema, response }, statusRenames }
}

/** From the handler's status to the one that a version sends, where they differ. */
export function statusesAt (statusRenames: StatusRenames, version: number): Map<number, number> {
  return new Map([...statusRenames].flatMap(([status, annotations]) => {
    const undone = annotations.find(({ index }) => index > version)
    return undone === undefined ? [] : [[Number(status), Number(undone.from)]]
  }))
}

export function statusChangesIn (statusRenames: StatusRenames, version: number): ChangelogEntry[] {
  return [...statusRenames].flatMap(([status, annotations]) => annotations.flatMap(({ index, from, note }, at) => {
    const next = annotations[at + 1]?.from ?? status
    return index === version ? { text: `Status ${from} is now ${next}`, note } : []
  }))
}
