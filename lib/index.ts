import { errorCodes } from './errors.js'
import { aliasRouter } from './plugin.js'
import { createRouter } from './router.js'

export type * from '../types/deprecation.js'
export type * from '../types/plugin.js'
export type * from '../types/route.js'
export type * from '../types/router.js'
export type * from '../types/versioning.js'
export { aliasRouter, aliasRouter as default, createRouter, errorCodes }

// `require()` returns this function itself, so it carries the named exports too.
const commonJs = Object.assign(aliasRouter, { aliasRouter, createRouter, errorCodes })
export { commonJs as 'module.exports' }
