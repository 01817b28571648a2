import processWarning from 'process-warning'

const { createWarning } = processWarning

// Each caller warns once for each declaration, so that no route hides behind another.
const warning = (code: string, message: string) =>
  createWarning({ name: 'FastifyAliasRouterWarning', code, message, unlimited: true })

export const FSTWRN_ALIAS_NOT_INHERITED = warning('FSTWRN_ALIAS_NOT_INHERITED',
  '%s: it lacks %s, which the first entry sets. ' +
  'Move that to the route\'s options, or set it on this alias too.')

export const FSTWRN_ALIAS_HISTORY_NOT_SHARED = warning('FSTWRN_ALIAS_HISTORY_NOT_SHARED',
  '%s changes in %s, but the %s has that field without this history. ' +
  'Use the same field in both, or check that "up" and "down" convert it.')

export const FSTWRN_ALIAS_NOT_LISTED = warning('FSTWRN_ALIAS_NOT_LISTED',
  '%s: served, but not in the documents, because %s. %s')

export const FSTWRN_ALIAS_OPTION_IGNORED = warning('FSTWRN_ALIAS_OPTION_IGNORED',
  '"%s" cannot be honoured: %s.')

export const FSTWRN_ALIAS_TWO_SEGMENTS = warning('FSTWRN_ALIAS_TWO_SEGMENTS',
  '%s begins with the name of a version, so it is served as %s. ' +
  'Pass "versioning" to the plugin instead, which carries such routes forward.')

export const FSTWRN_ALIAS_NOTHING_VERSIONED = warning('FSTWRN_ALIAS_NOTHING_VERSIONED',
  'No route is under "%s", so "versioning" has no effect. Check its "prefix".')

export const FSTWRN_ALIAS_SHADOWED = warning('FSTWRN_ALIAS_SHADOWED',
  '%s is served by the route %s, and no longer by %s. ' +
  'Declare that URL yourself, with the handler that should answer it.')

export const FSTWRN_ALIAS_VERSION_ORDER = warning('FSTWRN_ALIAS_VERSION_ORDER',
  '%s: the versions %s look newest first, so the newest would get the oldest shapes. ' +
  'List them oldest first.')

export const FSTWRN_ALIAS_FIRST_VERSION = warning('FSTWRN_ALIAS_FIRST_VERSION',
  '%s changes in %s, but that is the first version, so no client has what came before. ' +
  'Name the first version after the change, or delete history that is no longer needed.')

export const FSTWRN_ALIAS_HEADER_HISTORY = warning('FSTWRN_ALIAS_HEADER_HISTORY',
  '%s has field history, but headers are not converted. Use an onSend hook that asks isBefore().')

export const FSTWRN_ALIAS_UNKNOWN_MEMBER = warning('FSTWRN_ALIAS_UNKNOWN_MEMBER',
  '%s may be sent as %s, which clients before %s do not know. ' +
  'Use converted() in place of changed(), with a "down" that picks a member that they know.')

export const FSTWRN_ALIAS_KEYS_NOT_RENAMED = warning('FSTWRN_ALIAS_KEYS_NOT_RENAMED',
  '"renameKeys" renames only what a schema declares, so these routes answer with the code\'s ' +
  'names in every version: %s. Give each a response schema.')

export const FSTWRN_ALIAS_NOT_TRIED = warning('FSTWRN_ALIAS_NOT_TRIED',
  '%s: some made-up values already fail to convert, so the check will ignore them: in %s. ' +
  'The file lists them under "failing". Mend the conversion, or give each pattern an example.')
