import { parse } from 'content-type'
import type { FastifyInstance, preParsingHookHandler } from 'fastify'
import { toList, type Dictionary } from '../../model/values.js'
import { isVersioned } from '../../plan/planned-route.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { selectorOf } from '../../serve/versions/selector.js'
import { takesBody } from '../environment.js'

const JSON_TYPE = 'application/json'

const kPatterns = Symbol('fastify-alias-router.parser-patterns')

type WithPatterns = FastifyInstance & { [kPatterns]?: (RegExp | '*')[] }

/**
 * Records the RegExp and `'*'` parsers that the app adds from now on. `hasContentTypeParser` finds
 * a parser only by the exact value that it was added with, and not by a type that it would match.
 */
export function watchParserPatterns (app: FastifyInstance): void {
  const add = app.addContentTypeParser
  app.addContentTypeParser = function (this: WithPatterns, ...given: Parameters<typeof add>) {
    const patterns = toList(given[0]).filter((type) => type === '*' || type instanceof RegExp)
    if (patterns.length > 0) this[kPatterns] = [...this[kPatterns] ?? [], ...patterns]
    return add.apply(this, given)
  } as typeof add
}

function hasParserFor (scope: WithPatterns, type: string, header: string): boolean {
  const matches = (pattern: RegExp | '*') =>
    pattern === '*' || (header.search(pattern) !== -1 && scope.hasContentTypeParser(pattern))
  return [type, header].some((name) => scope.hasContentTypeParser(name)) ||
    toList(scope[kPatterns]).some(matches)
}

/**
 * Lets the scope's JSON parser take a body whose `Content-Type` is the vendor type. Fastify chooses
 * the parser by that header, synchronously, inside the `done` of the last `preParsing` hook. So
 * this must be the last such hook, and it says `application/json` for the length of that call.
 */
export function vendorBodyHook (route: ServedRoute): preParsingHookHandler | undefined {
  if (!isVersioned(route)) return undefined
  const { scope, versions, method, peers = [route], schema } = route
  const vendor = versions.versioning.mediaType?.toLowerCase()
  const hasNoBody = peers.length === 1 && (method === 'GET' || method === 'HEAD')
  if (vendor === undefined || (hasNoBody && !takesBody(scope, method))) return undefined

  const selector = selectorOf(route)
  // With a body schema for each media type, the header also chooses the schema, later on. It has to
  // stay `application/json` then, or the body would not be validated.
  const schemas = (schema.body as { content?: Dictionary } | undefined)?.content

  return function parseAsJson ({ raw }, _reply, payload, done) {
    const header = raw.headers['content-type']
    if (header === undefined || !selector.select(raw).isLabelled) return done(null, payload)
    const { type } = parse(header)
    const isOurs = type.startsWith(`application/vnd.${vendor}`) && type.endsWith('+json')
    const isValidatedAsJson = schemas === undefined || (JSON_TYPE in schemas && !(type in schemas))
    if (!isOurs || !isValidatedAsJson || hasParserFor(scope, type, header)) {
      return done(null, payload)
    }

    raw.headers['content-type'] = header.replace(/^[^;]*/, JSON_TYPE)
    done(null, payload)
    if (schemas === undefined) raw.headers['content-type'] = header
  }
}
