module.exports = require('../../dist/lib/testing.js')
