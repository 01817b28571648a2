import { FST_ALIAS_INVALID_VERSIONING } from '../errors.js'
import type { GetSchema } from '../model/json-schema.js'
import { parsePrefix, type Path } from '../model/path.js'
import type { Declaration } from '../declare/declaration.js'
import { isGroup, type Group, type IncludedPlugin, type Member } from '../declare/group.js'
import { readVersioning, type Versioning } from '../declare/versioning.js'
import { mergeSettings, type Settings } from './settings.js'
import { VERSION_SLOT } from './versions/segment.js'

/** What a declaration inherits from the scope, mounts and routers around it. */
export interface Inherited {
  prefix: Path
  settings: Settings
  versioning?: Versioning
}

/** A declaration or plugin in one place. A router that is mounted twice places its own twice. */
export interface Placement<Placed = Declaration> {
  member: Placed
  inherited: Inherited
}

export interface Placements {
  declarations: Placement[]
  plugins: Placement<IncludedPlugin>[]
}

/** Flattens a tree of routers and mounts. */
export function place (root: Member, outermost: Inherited, getSchema: GetSchema): Placements {
  const placements: Placements = { declarations: [], plugins: [] }

  function visit (member: Member, inherited: Inherited): void {
    if (isGroup(member)) {
      const inside = enter(member, inherited, getSchema)
      for (const inner of member.members) visit(inner, inside)
    } else if ('plugin' in member) {
      placements.plugins.push({ member, inherited })
    } else {
      placements.declarations.push({ member, inherited })
    }
  }
  visit(root, outermost)
  return placements
}

function enter (group: Group, outer: Inherited, getSchema: GetSchema): Inherited {
  const { where, options } = group
  const prefix = [...outer.prefix, ...parsePrefix(where, group.prefix)]
  const ownSpan = { start: outer.prefix.length, end: prefix.length }
  const settings = mergeSettings(where, outer.settings, options, getSchema, ownSpan)
  if (options.versioning === undefined) return { prefix, settings, versioning: outer.versioning }

  if (outer.versioning !== undefined) {
    throw new FST_ALIAS_INVALID_VERSIONING(where,
      'it is already inside a versioned router or mount.',
      'Keep "versioning" at one level.')
  }
  const segmentSpan = { start: prefix.length, end: prefix.length + 1 }
  const versioning = readVersioning(where, options.versioning, segmentSpan)
  return { prefix: [...prefix, VERSION_SLOT], settings, versioning }
}
