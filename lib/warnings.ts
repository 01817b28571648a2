import processWarning from 'process-warning'

const { createWarning } = processWarning

// Each caller warns once for each declaration, so that no route hides behind another.
const warning = (code: string, message: string) =>
  createWarning({ name: 'FastifyAliasRouterWarning', code, message, unlimited: true })

export const FSTWRN_ALIAS_NOT_INHERITED = warning('FSTWRN_ALIAS_NOT_INHERITED',
  '%s: it lacks %s, which the first entry sets. ' +
  'Move that to the route\'s options, or set it on this alias too.')
