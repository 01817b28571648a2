import type { Where } from '../errors.js'
import type { JsonSchema } from '../model/json-schema.js'
import type { RouteSchema } from '../model/merge-schemas.js'
import { cached, mapValues } from '../model/values.js'
import type { Versioning } from '../declare/versioning.js'
import type { ChangelogEntry } from './changes/changes.js'
import { warnOfFirstVersion } from './analysis/pitfalls.js'
import { verifySides } from './analysis/verify.js'
import { versionIndexOf } from './annotations/era.js'
import type { Renamed } from './annotations/kinds.js'
import { formerNamesOf, renamesOf, withoutRenames } from './annotations/marks.js'
import { historyError } from './annotations/site.js'

// `renamed` on the root of a response's schema is about the status, and not about a field.

type StatusRename = Renamed & { index: number }

/** For each status that has been renamed: its renames, oldest first. */
export type StatusRenames = Map<string, StatusRename[]>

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

    if (versioning !== undefined) {
      verifySides(renamesOf(body), site, versioning)
      warnOfFirstVersion(renamesOf(body), site, versioning)
    }
    const renames = renamesOf(body).map((rename) => ({
      ...rename,
      // Without versions, no client is on the other side of a rename.
      index: versioning ? versionIndexOf(site, versioning, rename) : Number(rename.isMirrored)
    }))
    statusRenames.set(status, renames.sort((first, second) => first.index - second.index))
    const marked = body as JsonSchema
    return cached(unrenamed, marked, () => withoutRenames(marked))
  })
  return { schema: { ...schema, response }, statusRenames }
}

function renamedStatusAt (renames: StatusRename[], version: number): string | undefined {
  const undone = renames.findLast(({ index, isMirrored }) => isMirrored && index <= version) ??
    renames.find(({ index, isMirrored }) => !isMirrored && index > version)
  return undone?.from
}

/** From the handler's status to the one that a version sends, where they differ. */
export function statusesAt (statusRenames: StatusRenames, version: number): Map<number, number> {
  return new Map([...statusRenames].flatMap(([status, renames]) => {
    const sent = renamedStatusAt(renames, version)
    return sent === undefined ? [] : [[Number(status), Number(sent)]]
  }))
}

export function statusChangesIn (statusRenames: StatusRenames, version: number): ChangelogEntry[] {
  return [...statusRenames].flatMap(([status, renames]) => {
    const [was, is] = [version - 1, version].map((at) => renamedStatusAt(renames, at) ?? status)
    return renames.filter(({ index }) => index === version)
      .map(({ note }) => ({ text: `Status ${was} is now ${is}`, note }))
  })
}
