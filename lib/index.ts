import * as errors from './errors.js'
import { added, changed, converted, removed, renamed } from './history/helpers.js'
import { aliasRouter } from './plugin.js'
import { isBefore } from './register/versions/api-version.js'
import { versionedUrl } from './register/versions/versioned-url.js'
import { createRouter } from './router.js'

export type * from '../types/deprecation.js'
export type * from '../types/history.js'
export type * from '../types/plugin.js'
export type * from '../types/route.js'
export type * from '../types/router.js'
export type * from '../types/versioning.js'

/** Every error that this plugin raises, by code. */
const errorCodes = { ...errors }

export { aliasRouter, aliasRouter as default, createRouter, errorCodes }
export { added, changed, converted, isBefore, removed, renamed, versionedUrl }
