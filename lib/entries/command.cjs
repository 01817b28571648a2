#!/usr/bin/env node
const { inOwnProcess, main } = require('../../dist/command.cjs')

// A reader such as `head` may leave before the output ends.
process.stdout.on('error', (error) => {
  if (error.code !== 'EPIPE') throw error
})

main(process.argv.slice(2), process, inOwnProcess(require.resolve('./command-app.cjs')))
  .then((exitCode) => { process.exitCode = exitCode })
