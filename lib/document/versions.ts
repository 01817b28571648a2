import { toList } from '../model/values.js'
import type { Version, Versioning } from '../declare/versioning.js'
import {
  addParagraph, type Operation, type ParameterObject, type ResponseObject
} from './openapi.js'

/**
 * Makes "Try it out" and generated clients ask for `version`. One source is enough, so only one is
 * listed.
 */
export function documentVersionSource (
  operation: Operation,
  versioning: Versioning,
  version: Version
): void {
  const { header, query, mediaType } = versioning
  const name = header ?? query

  if (name !== undefined) {
    const location = header === undefined ? 'query' : 'header'
    const isSame = (other: ParameterObject) =>
      other.in === location && other.name.toLowerCase() === name.toLowerCase()
    const others = toList(operation.parameters).filter((other) => !isSame(other))
    operation.parameters = [...others, {
      in: location,
      name,
      description: 'The API version',
      required: version !== versioning.default,
      schema: { type: 'string', enum: [version.name], default: version.name }
    }]
  } else if (mediaType !== undefined) {
    // OpenAPI ignores an Accept parameter: clients take the header from the response's media type.
    const type = `application/vnd.${mediaType}.${version.name}+json`
    for (const [status, response] of Object.entries(operation.responses)) {
      operation.responses[status] = withMediaType(response, type)
    }
  } else {
    addParagraph(operation, `As served in version ${version.name}.`)
  }
}

function withMediaType (response: ResponseObject, type: string): ResponseObject {
  const { 'application/json': json = {}, ...others } = response.content ?? {}
  return { ...response, content: { [type]: json, ...others } }
}
