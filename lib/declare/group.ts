import { FST_ALIAS_INVALID_OPTION, FST_ALIAS_INVALID_PATH, type Where } from '../errors.js'
import { isDictionary, show, toList } from '../model/values.js'
import type { Declaration } from './declaration.js'
import { readOptions, type Options } from './options.js'

/** A router, or a mount around one: options that apply to everything inside. */
export interface Group {
  /** Names the group in an error. */
  where: Where
  prefix: string
  options: Options
  members: (Declaration | Group)[]
}

export function readGroup (
  kind: string,
  given: unknown = {},
  members: Group['members'] = []
): Group {
  const hasPrefix = isDictionary(given) && typeof given.prefix === 'string'
  const where = hasPrefix ? `The ${kind} at "${given.prefix}"` : `A ${kind}`
  const { prefix = '', tags, ...options } = readOptions(where, 'group', given)
  if (typeof prefix !== 'string') {
    throw new FST_ALIAS_INVALID_PATH(where,
      `the prefix is ${show(prefix)}.`,
      'Pass a string such as \'/api\'.')
  }
  if (toList(tags).some((tag) => typeof tag !== 'string')) {
    throw new FST_ALIAS_INVALID_OPTION(where, `"tags" is ${show(tags)}. Pass a list of strings.`)
  }

  const schema = { ...options.schema, tags: [...toList(tags), ...toList(options.schema?.tags)] }
  return { where, prefix, options: { ...options, schema }, members }
}

export function isGroup (member: Declaration | Group): member is Group {
  return 'members' in member
}

/** The group and all groups inside it. */
export function groupsIn (group: Group): Group[] {
  return [group, ...group.members.filter(isGroup).flatMap(groupsIn)]
}
