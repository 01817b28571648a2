import { FST_ALIAS_INVALID_OPTION, FST_ALIAS_INVALID_PATH, type Where } from '../errors.js'
import { assertNoDotSegment } from '../model/path.js'
import { isDictionary, isThenable, show, toList, type Dictionary } from '../model/values.js'
import type { Declaration } from './declaration.js'
import { readOptions, type Options } from './options.js'

/** A router, or a mount around one: options that apply to everything inside. */
export interface Group {
  /** Names the group in an error. */
  where: Where
  prefix: string
  options: Options
  members: Member[]
}

/** An ordinary Fastify plugin, as the only member of its mount. `options` are passed to it. */
export interface IncludedPlugin {
  plugin: unknown
  options: Dictionary
}

export type Member = Declaration | Group | IncludedPlugin

export function readGroup (
  kind: 'router' | 'mount',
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

  assertNoDotSegment(where, prefix)

  const schema = { ...options.schema, tags: [...toList(tags), ...toList(options.schema?.tags)] }
  return { where, prefix, options: { ...options, schema }, members }
}

/** A mount around whatever `register` takes: a function, a module or the promise of one. */
export function readPluginMount (where: Where, plugin: unknown, mountOptions: unknown): Group {
  const isModule = isDictionary(plugin) && typeof plugin.default === 'function'
  if (typeof plugin !== 'function' && !isModule && !isThenable(plugin)) {
    throw new FST_ALIAS_INVALID_OPTION(where,
      `cannot include ${show(plugin)}.`,
      'Pass a Fastify plugin, or a router made by createRouter().')
  }
  const mount = suggestingWrapper(() => readGroup('mount', mountOptions))
  const { prefix, ...options } = { ...mountOptions as Dictionary }
  mount.members.push({ plugin, options })
  return mount
}

/** The options of `include` go to the mount and to the plugin, and may be meant for the latter. */
function suggestingWrapper (read: () => Group): Group {
  try {
    return read()
  } catch (error) {
    (error as Error).message += ' If the option is the plugin\'s own, wrap the register call: ' +
      'include(async (scope) => { scope.register(plugin, options) }).'
    throw error
  }
}

export function isGroup (member: Member): member is Group {
  return 'members' in member
}

/** The group and all groups inside it. */
export function groupsIn (group: Group): Group[] {
  return [group, ...group.members.filter(isGroup).flatMap(groupsIn)]
}
