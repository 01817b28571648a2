import createError from '@fastify/error'

/** What a start-up error is about, such as `GET /users/:id`. */
export type Where = string

// A start-up error reads "GET /users/:id: what is wrong. How to fix it."
const atStartUp = <Code extends string>(code: Code, message = '%s') =>
  createError<Code, 500, [where: Where, ...details: unknown[]]>(code, `%s: ${message}`, 500)

const forRequest = <Code extends string, Status extends number>(
  code: Code,
  message: string,
  status: Status
) => createError<Code, Status, unknown[]>(code, message, status)

export const FST_ALIAS_INVALID_PATH = atStartUp('FST_ALIAS_INVALID_PATH')
export const FST_ALIAS_INVALID_METHOD = atStartUp('FST_ALIAS_INVALID_METHOD')
export const FST_ALIAS_INVALID_HANDLER = atStartUp('FST_ALIAS_INVALID_HANDLER')
export const FST_ALIAS_INVALID_OPTION = atStartUp('FST_ALIAS_INVALID_OPTION')
export const FST_ALIAS_INVALID_DATE = atStartUp('FST_ALIAS_INVALID_DATE')
export const FST_ALIAS_INVALID_RENAME = atStartUp('FST_ALIAS_INVALID_RENAME')
export const FST_ALIAS_INVALID_VERSIONING = atStartUp('FST_ALIAS_INVALID_VERSIONING')
export const FST_ALIAS_INVALID_HISTORY = atStartUp('FST_ALIAS_INVALID_HISTORY', '%s %s')
export const FST_ALIAS_MISSPELT_OPTION = atStartUp('FST_ALIAS_MISSPELT_OPTION',
  '"%s" would be ignored. Write "%s".')
export const FST_ALIAS_PARAMS_UNMATCHED = atStartUp('FST_ALIAS_PARAMS_UNMATCHED',
  'cannot tell how its parameters (%s) match the canonical ones (%s). ' +
  'Add rename: { params: { aliasName: \'canonicalName\' } }.')
export const FST_ALIAS_PARAM_MISSING = atStartUp('FST_ALIAS_PARAM_MISSING',
  'it never provides the required parameter "%s". ' +
  'Put it in the path, supply it with "params", or make it optional in schema.params.')
export const FST_ALIAS_SCHEMA_MERGE = atStartUp('FST_ALIAS_SCHEMA_MERGE',
  'two levels give schema.%s, and the two cannot be merged by property. ' +
  'Write one schema at one level, or make both plain object schemas ' +
  '(added with addSchema before the route, if they are shared).')
export const FST_ALIAS_ROUTE_CLASH = atStartUp('FST_ALIAS_ROUTE_CLASH',
  'the same method and URL are already claimed by %s. %s')
export const FST_ALIAS_TOO_MANY_SHAPES = atStartUp('FST_ALIAS_TOO_MANY_SHAPES',
  'it has more than %d different shapes, which is all that the router holds for one method and ' +
  'path. Retire old versions, or version by path alone.')
export const FST_ALIAS_ROUTE_REFUSED = atStartUp('FST_ALIAS_ROUTE_REFUSED',
  'Fastify refused the route. Correct what it reports: %s')

export const FST_ALIAS_NOT_ATTACHED = atStartUp('FST_ALIAS_NOT_ATTACHED')

export const FST_ALIAS_PLUGIN_MISSING = atStartUp('FST_ALIAS_PLUGIN_MISSING',
  'a router needs the plugin. Register fastify-alias-router first, in this scope or one around it.')
export const FST_ALIAS_PLUGIN_TOO_LATE = atStartUp('FST_ALIAS_PLUGIN_TOO_LATE',
  'it was declared before fastify-alias-router, so "versioning" cannot reach it. ' +
  'Register the plugin first, with `await`. Where you cannot await, declare the route in ' +
  'app.after(). Or choose a "prefix" that leaves this route out.')
export const FST_ALIAS_ROUTER_CYCLE = atStartUp('FST_ALIAS_ROUTER_CYCLE',
  'a router would include itself. Move the routes that both need into a router of their own.')
export const FST_ALIAS_ROUTER_LOADED = atStartUp('FST_ALIAS_ROUTER_LOADED',
  'its router has already been loaded, so it would never be served. ' +
  'Add it before the router is registered.')

export const FST_ALIAS_DOCS_UNAVAILABLE = atStartUp('FST_ALIAS_DOCS_UNAVAILABLE')

export const FST_ALIAS_CONTRACT_FILE = atStartUp('FST_ALIAS_CONTRACT_FILE')
export const FST_ALIAS_CONTRACT_BROKEN = atStartUp('FST_ALIAS_CONTRACT_BROKEN')
export const FST_ALIAS_GUARD_BYPASSED = atStartUp('FST_ALIAS_GUARD_BYPASSED')

export const FST_ALIAS_INVALID_SUPPLIED_VALUES = forRequest('FST_ALIAS_INVALID_SUPPLIED_VALUES',
  'The "%s" function of %s must return an object.', 500)
export const FST_ALIAS_PARAM_TOO_LONG = forRequest('FST_ALIAS_PARAM_TOO_LONG',
  'A path parameter is longer than %d characters.', 414)
export const FST_ALIAS_GONE = forRequest('FST_ALIAS_GONE',
  '%s was retired at %s.%s', 410)
export const FST_ALIAS_BROWNOUT = forRequest('FST_ALIAS_BROWNOUT',
  '%s is switched off until %s, to rehearse its retirement.%s', 410)
export const FST_ALIAS_VERSION_REQUIRED = forRequest('FST_ALIAS_VERSION_REQUIRED',
  'An API version is required in %s. Use one of: %s.', 400)
export const FST_ALIAS_VERSION_UNKNOWN = forRequest('FST_ALIAS_VERSION_UNKNOWN',
  'The API version "%s" is unknown. Use one of: %s.', 400)
export const FST_ALIAS_VERSION_CONFLICT = forRequest('FST_ALIAS_VERSION_CONFLICT',
  'The request names two API versions, %s and %s. Send only one.', 400)
export const FST_ALIAS_RESOLVE_FAILED = forRequest('FST_ALIAS_RESOLVE_FAILED',
  'The "resolve" function must return a string or undefined, or throw an Error.', 500)
export const FST_ALIAS_PINNED_FAILED = forRequest('FST_ALIAS_PINNED_FAILED',
  'The "pinned" function %s.', 500)
export const FST_ALIAS_SEGMENT_NOT_HIDDEN = forRequest('FST_ALIAS_SEGMENT_NOT_HIDDEN',
  'The version segment could not be hidden from the hooks, so the request is not served.', 500)
export const FST_ALIAS_CONVERSION_INVALID = forRequest('FST_ALIAS_CONVERSION_INVALID',
  '%s is not valid once converted to the current format: %s', 400)
export const FST_ALIAS_CONVERSION_FAILED = forRequest('FST_ALIAS_CONVERSION_FAILED',
  'The "%s" function of %s %s.', 500)
export const FST_ALIAS_TOO_DEEP = forRequest('FST_ALIAS_TOO_DEEP',
  'The request is nested too deeply: the limit is %d levels.', 400)
export const FST_ALIAS_ASYNC_VALIDATOR = forRequest('FST_ALIAS_ASYNC_VALIDATOR',
  'The validator returned a promise, so the request cannot be converted.', 500)
