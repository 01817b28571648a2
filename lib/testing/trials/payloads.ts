import { isRequestPart, type RouteSchema } from '../../model/merge-schemas.js'
import { ANY_MEDIA } from '../../model/slots.js'
import { isJsonSchema } from '../../model/json-schema.js'
import { isDictionary, type Dictionary } from '../../model/values.js'
import { isZod } from '../../model/zod.js'
import { sentStatusOf } from '../../document/describe/statuses.js'
import type { Located } from '../contracts/documents.js'
import { parameterListOf, querySchemaOf } from '../contracts/parameters.js'
import type { Served } from '../contracts/served.js'
import { dereference } from '../schemas/keywords.js'

/** The query, a body or a response of one operation, both as it is served and as it was frozen. */
export interface Payload extends Served {
  /** `querystring`, `body` or the handler's status. */
  part: string
  media: string
  /** As a finding names it, such as `response[200]`. */
  place: string
  /** The version's schema, and the one that the app wrote. */
  shape: unknown
  written: unknown
  /** The frozen media type object, and the document that it stands in. */
  frozen: Dictionary
  document: object
}

export function payloadsOf (served: Served, located: Located): Payload[] {
  const { route } = served
  const { document, operation, url } = located
  const { entry, settings } = route.alias
  const written = schemasIn(settings.schema)

  function frozenAt (part: string, media: string): Dictionary | undefined {
    if (part === 'querystring') {
      // The document of an entry that renames or supplies keys differs from what is validated.
      if (entry.query !== undefined || entry.rename.query.size > 0) return undefined
      return { schema: querySchemaOf(parameterListOf(document, operation, url, url)) }
    }
    const holder = part === 'body' ? operation.requestBody : operation.responses[statusOf(part)]
    const { content } = dereference<{ content?: Dictionary<Dictionary> }>(document, holder)
    return content?.[media === ANY_MEDIA ? 'application/json' : media]
  }

  const statusOf = (part: string) =>
    String(sentStatusOf(route, Number(part)) || part.replace('xx', 'XX'))
  return [...schemasIn(route.schema)].flatMap(([key, { part, media, schema }]) => {
    const frozen = frozenAt(part, media)
    if (frozen?.schema === undefined) return []
    const place = isRequestPart(part) ? part : `response[${statusOf(part)}]`
    const schemas = { shape: schema, written: written.get(key)!.schema }
    return { ...served, ...schemas, part, media, place, frozen, document }
  })
}

function schemasIn ({ querystring, body, response }: RouteSchema) {
  const slots = Object.entries({ querystring, body, ...response }).flatMap(([part, given]) => {
    const { content, properties } = isJsonSchema(given) ? given : {} as Dictionary
    // fastify-type-provider-zod also takes a response as `{ description, properties: schema }`.
    const byMedia = isDictionary(content)
      ? content as Dictionary<Dictionary>
      : { [ANY_MEDIA]: { schema: isZod(properties) ? properties : given } }
    return Object.entries(byMedia).map(([media, { schema }]) => ({ part, media, schema }))
  })
  return new Map(slots.filter(({ schema }) => schema !== undefined)
    .map((slot) => [`${slot.part} ${slot.media}`, slot]))
}

/** A made-up value that did not get through. */
export interface Failure {
  /** Stays the same for as long as the same value fails in the same place. */
  key: string
  path: string
  change: string
  /** What to do, where the usual advice does not fit. */
  advice?: string
}

export function messageOf (error: unknown): string {
  return String(Object([error].flat()[0]).message).replace(/\.$/, '')
}
