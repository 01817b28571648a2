import { errorCodes } from './errors.js'
import { aliasRouter } from './plugin.js'

export type * from '../types/plugin.js'
export type * from '../types/route.js'
export { aliasRouter, aliasRouter as default, errorCodes }

// `require()` returns this function itself, so it carries the named exports too.
const commonJs = Object.assign(aliasRouter, { aliasRouter, errorCodes })
export { commonJs as 'module.exports' }
