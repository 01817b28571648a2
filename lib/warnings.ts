import processWarning from 'process-warning'

const { createWarning } = processWarning

// Each caller warns once for each declaration, so that no route hides behind another.
const warning = (code: string, message: string) =>
  createWarning({ name: 'FastifyAliasRouterWarning', code, message, unlimited: true })

export const FSTWRN_ALIAS_NOT_INHERITED = warning('FSTWRN_ALIAS_NOT_INHERITED',
  '%s: it lacks %s, which the first entry sets. ' +
  'Move that to the route\'s options, or set it on this alias too.')

export const FSTWRN_ALIAS_HISTORY_NOT_SHARED = warning('FSTWRN_ALIAS_HISTORY_NOT_SHARED',
  '%s changes in %s, but the "from" of %s has that field without this history. ' +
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
