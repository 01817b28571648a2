export const PROGRAM = 'fastify-alias-router'

export const HELP = `Usage: ${PROGRAM} <command> <module> [options]

The module's default export is a Fastify app, a function that returns one, or a
plugin. The app never listens, and is closed afterwards.

routes                   List each route with its aliases, versions and sunset
  --json                 For programs

openapi                  Print the OpenAPI document
  --api-version <name>   Only that version's
  --yaml                 As YAML, and not JSON

freeze                   Record what clients may rely on, in every version
  --api-version <name>   Only in that version
  --directory <path>     Where the files go (default: contracts)
  --accept-breaks        Overwrite a file even if the app breaks it

check                    Find breaks of frozen versions, and ways around a guard
  --directory <path>     Where the files are (default: contracts)
  --header <name:value>  Sent with each request to the guards; can be repeated
  --format <name>        text (default), github or json

Examples:
  ${PROGRAM} routes src/app.ts
  ${PROGRAM} openapi app.js --api-version v1 --yaml > v1.yaml
  ${PROGRAM} freeze app.js --api-version v1
  ${PROGRAM} check app.js --header 'authorization: Bearer customer'

Exit code: 0, or 1 for findings, or 2 for a wrong call or an app that does not start.
`
