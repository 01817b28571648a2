import { FST_ALIAS_INVALID_VERSIONING } from '../errors.js'
import { parsePrefix, type Path } from '../model/path.js'
import type { Declaration } from '../declare/declaration.js'
import { isGroup, type Group } from '../declare/group.js'
import { readVersioning, type Versioning } from '../declare/versioning.js'
import type { Environment } from './planned-route.js'
import { mergeSettings, NO_SETTINGS, type Settings } from './settings.js'
import { VERSION_SLOT } from './versions/segment.js'

/** What a declaration inherits from the mounts and routers around it. */
export interface Inherited {
  prefix: Path
  settings: Settings
  versioning?: Versioning
}

export interface Placement {
  declaration: Declaration
  inherited: Inherited
}

/** Every declaration under `root`, once for each way that leads to it. */
export function place (root: Declaration | Group, environment: Environment): Placement[] {
  function visit (member: Declaration | Group, inherited: Inherited): Placement[] {
    if (!isGroup(member)) return [{ declaration: member, inherited }]
    const inside = enter(member, inherited, environment)
    return member.members.flatMap((inner) => visit(inner, inside))
  }
  const prefix = parsePrefix('The scope', environment.prefix)
  return visit(root, { prefix, settings: NO_SETTINGS })
}

function enter (
  { where, prefix, options }: Group,
  outer: Inherited,
  { getSchema }: Environment
): Inherited {
  const joined = [...outer.prefix, ...parsePrefix(where, prefix)]
  const ownSpan = { start: outer.prefix.length, end: joined.length }
  const settings = mergeSettings(where, outer.settings, options, getSchema, ownSpan)
  if (options.versioning === undefined) {
    return { prefix: joined, settings, versioning: outer.versioning }
  }

  if (outer.versioning !== undefined) {
    throw new FST_ALIAS_INVALID_VERSIONING(where,
      'it is already inside a versioned router or mount.',
      'Keep "versioning" at one level.')
  }
  const segmentSpan = { start: joined.length, end: joined.length + 1 }
  const versioning = readVersioning(where, options.versioning, segmentSpan)
  return { prefix: [...joined, VERSION_SLOT], settings, versioning }
}
