import { FSTWRN_ALIAS_UNKNOWN_MEMBER } from '../../warnings.js'
import type { JsonSchema } from '../../model/json-schema.js'
import { show, toList } from '../../model/values.js'
import { AS_WRITTEN, existsIn, undoneValueChangesOf, type Era } from '../annotations/era.js'
import { isChanged, type Annotation } from '../annotations/kinds.js'
import type { Site } from '../annotations/site.js'
import type { SchemaGraph } from './graph.js'
import { possiblePartsOf, propertiesIn } from './parts.js'
import { DEFINITIONS, forEachSubschema, inside, itemsOf } from './subschemas.js'
import { signaturesOf } from './unions.js'

const warned = new Set<Annotation['id']>()

/** Warns of each `changed` that would pass an enum's new member on to clients who lack it. */
export function warnOfUnknownMembers (graph: SchemaGraph, era: Era, root: Site): void {
  const visited = new Set<JsonSchema>()

  function visit (node: JsonSchema, site: Site): void {
    if (visited.has(node) || !graph.reachOf(node).annotations.some(isChanged)) return
    visited.add(node)
    const changes = undoneValueChangesOf(node, era)
    for (const [at, change] of changes.entries()) {
      if (!isChanged(change) || warned.has(change.id)) continue
      const gain = gainOf(graph, [change.from], [changes[at + 1]?.from ?? node], site)
      if (gain === undefined) continue
      warned.add(change.id)
      FSTWRN_ALIAS_UNKNOWN_MEMBER(`${site.where}: ${gain.label}`, gain.member, change.in)
    }

    const next = changes[0]?.from ?? graph.linkOf(node)?.target
    if (next !== undefined) return visit(next, site)
    forEachSubschema(node, (child, keyword, name) => {
      const isSent = !DEFINITIONS.includes(keyword) && existsIn(era, child)
      if (isSent) visit(child, inside(site, keyword, name))
    })
  }

  visit(graph.root, root)
}

/** The first member, at any depth, that the newer schemas have and the older ones lack. */
function gainOf (
  graph: SchemaGraph,
  older: JsonSchema[],
  newer: JsonSchema[],
  site: Site,
  seen = new Set<JsonSchema>()
): { label: string, member: string } | undefined {
  if (newer.length === 0 || older.every((schema) => seen.has(schema))) return undefined
  older.forEach((schema) => seen.add(schema))
  const known = membersOf(graph, older)
  if (known !== undefined) {
    const gained = membersOf(graph, newer)?.filter((member) => !known.includes(member)).map(show)
    const [member] = gained ?? ['any value']
    return member === undefined ? undefined : { label: site.label, member }
  }

  const [olderParts, newerParts] = [possiblePartsOf(graph, older), possiblePartsOf(graph, newer)]
  const newerFields = propertiesIn(newerParts)
  const inFields = [...propertiesIn(olderParts)].map(([name, schemas]) =>
    gainOf(graph, schemas, toList(newerFields.get(name)), inside(site, 'properties', name), seen))
  return inFields.find(Boolean) ??
    gainOf(graph, itemsOf(olderParts).rest, itemsOf(newerParts).rest, inside(site, 'items'), seen)
}

/** All values that any of the schemas allows. Undefined if those are not a list. */
function membersOf (graph: SchemaGraph, schemas: JsonSchema[]): unknown[] | undefined {
  const lists = schemas
    .flatMap((schema) => signaturesOf(graph, AS_WRITTEN, [schema], [], false))
    .map(({ literals, types }) => literals ?? (String(types) === 'null' ? [null] : undefined))
  return lists.includes(undefined) ? undefined : lists.flat()
}
