import type { Declaration } from '../declare/declaration.js'
import { isGroup, type Group } from '../declare/group.js'
import { errorCodes } from '../errors.js'
import { VERSION_SLOT } from '../versions/segment.js'
import { readVersioning, type Versioning } from '../versions/versioning.js'
import { parsePrefix, type Path } from './path.js'
import type { Environment } from './planned-route.js'
import { mergeSettings, NO_SETTINGS, type Settings } from './settings.js'

/** What a declaration inherits from the mounts and routers around it. */
export interface Surroundings {
  prefix: Path
  settings: Settings
  versioning?: Versioning
}

export interface Placement {
  declaration: Declaration
  surroundings: Surroundings
}

/** Every declaration under `root`, once for each way that leads to it. */
export function place (root: Declaration | Group, environment: Environment): Placement[] {
  function visit (member: Declaration | Group, surroundings: Surroundings): Placement[] {
    if (!isGroup(member)) return [{ declaration: member, surroundings }]
    const inside = enter(member, surroundings, environment)
    return member.members.flatMap((inner) => visit(inner, inside))
  }
  return visit(root, { prefix: parsePrefix('The scope', environment.prefix), settings: NO_SETTINGS })
}

function enter ({ where, prefix, options }: Group, outer: Surroundings, { getSchema }: Environment): Surroundings {
  const joined = [...outer.prefix, ...parsePrefix(where, prefix)]
  const settings = mergeSettings(where, outer.settings, options, getSchema, { start: outer.prefix.length, end: joined.length })
  if (options.versioning === undefined) return { prefix: joined, settings, versioning: outer.versioning }

  if (outer.versioning !== undefined) {
    throw new errorCodes.FST_ALIAS_INVALID_VERSIONING(where, 'it is already inside a versioned router or mount. Keep "versioning" at one level.')
  }
  const versioning = readVersioning(where, options.versioning, { start: joined.length, end: joined.length + 1 })
  return { prefix: [...joined, VERSION_SLOT], settings, versioning }
}
