const library = require('../../dist/index.cjs')

// Like any Fastify plugin, `require()` returns the function itself, with the named exports on it.
module.exports = Object.assign(library.aliasRouter, library)
module.exports.default = library.aliasRouter
