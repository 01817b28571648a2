import type { Where } from '../errors.js'
import type { JsonSchema } from '../model/json-schema.js'
import type { RouteSchema } from '../model/merge-schemas.js'
import { cached, mapValues } from '../model/values.js'
import type { Versioning } from '../declare/versioning.js'
import type { ChangelogEntry } from './analysis/changes.js'
import { versionIndexOf } from './annotations/era.js'
import { formerNamesOf, renamesOf, withoutRenames } from './annotations/marks.js'
import { historyError } from './annotations/site.js'

// `renamed` on the root of a response's schema is about the status, and not about a field.

/** For each status that has been renamed: its renames, oldest first. */
export type StatusRenames = Map<string, { index: number, from: string, note?: string }[]>

const STATUS = /^[1-5]\d\d$/
const unrenamed = new WeakMap<JsonSchema, JsonSchema>()

/** Takes `renamed` off the root of each response, and returns those renames beside the rest. */
export function takeStatusRenames (where: Where, schema: RouteSchema, versioning?: Versioning) {
  const statusRenames: StatusRenames = new Map()
  const { response: written = {} } = schema
  const hasRename = (body: unknown) => renamesOf(body).length > 0
  if (!Object.values(written).some(hasRename)) return { schema, statusRenames }

  const response = mapValues(written, (body, status) => {
    if (!hasRename(body)) return body
    const site = { where, label: `response[${status}]` }
    if (![status, ...formerNamesOf(body)].every((one) => STATUS.test(one))) {
      throw historyError(site,
        'has renamed() on something that is not a field.',
        "For another status, name single ones: 451: renamed(schema, { in, from: '403' }).")
    }

    const renames = renamesOf(body).map((rename) => ({
      index: versioning ? versionIndexOf(site, versioning, rename) : 0,
      from: rename.from,
      note: rename.note
    }))
    statusRenames.set(status, renames.sort((first, second) => first.index - second.index))
    const marked = body as JsonSchema
    return cached(unrenamed, marked, () => withoutRenames(marked))
  })
  return { schema: { ...schema, response }, statusRenames }
}

/** From the handler's status to the one that a version sends, where they differ. */
export function statusesAt (statusRenames: StatusRenames, version: number): Map<number, number> {
  return new Map([...statusRenames].flatMap(([status, renames]) => {
    const undone = renames.find(({ index }) => index > version)
    return undone === undefined ? [] : [[Number(status), Number(undone.from)]]
  }))
}

export function statusChangesIn (statusRenames: StatusRenames, version: number): ChangelogEntry[] {
  return [...statusRenames].flatMap(([status, renames]) =>
    renames.flatMap(({ index, from, note }, at) => {
      const next = renames[at + 1]?.from ?? status
      return index === version ? { text: `Status ${from} is now ${next}`, note } : []
    }))
}
