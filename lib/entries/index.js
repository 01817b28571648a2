// `import` is given the CommonJS build too. Annotations and routers live in module state, so a
// second build would not know those that were made through `require()`.
import library from './index.cjs'

export const { aliasRouter, createRouter, errorCodes } = library
export const { added, changed, converted, isBefore, removed, renamed, versionedUrl } = library

export default aliasRouter
