import { filterValues, toList, type Dictionary } from '../../model/values.js'
import { foldName, type Version, type Versioning } from '../../declare/versioning.js'
import { vendorTypeOf } from '../../serve/versions/media-types.js'
import { addParagraph, type Operation, type ParameterObject } from '../openapi.js'

/** Makes "Try it out" and generated clients ask for `version`, by one of its sources. */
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
    const parameters = toList(operation.parameters)
    const written = parameters.find(isSame)
    const isRequired = version !== versioning.default || versioning.pinned !== undefined
    const { type = 'string' } = { ...written?.schema as Dictionary }
    // The app may have declared a number, which a client sends without the "v".
    const value = type === 'string' ? version.name : Number(foldName(version.name))
    // What the app wrote stays. Only the default is ours: a form has to send this version.
    operation.parameters = [...parameters.filter((other) => other !== written), {
      in: location,
      name,
      description: 'The API version',
      ...filterValues({ ...written }, (_, key) => key !== 'name'),
      required: isRequired || written?.required === true,
      schema: { type, enum: [value], ...written?.schema as Dictionary, default: value }
    }]
  } else if (mediaType !== undefined) {
    documentMediaTypes(operation, vendorTypeOf(mediaType, version.name), version)
  } else {
    addParagraph(operation, `As served in version ${version.name}.`)
  }
}

// OpenAPI ignores an Accept parameter: clients take that header from a response's media types.
function documentMediaTypes (operation: Operation, vendorType: string, { name }: Version): void {
  const { responses, requestBody } = operation
  if (requestBody !== undefined) operation.requestBody = withJsonAs(vendorType, requestBody)

  // Responses are labelled as JSON, so this names the version with a parameter of that type.
  for (const [status, response] of Object.entries(responses)) {
    const isSuccess = /^[2d]/.test(status)
    if (isSuccess) responses[status] = withJsonAs(`application/json; version=${name}`, response)
  }
  operation['x-accept'] = vendorType
  addParagraph(operation, `Ask for this version with \`Accept: ${vendorType}\`.`)
}

function withJsonAs<Described extends { content?: Dictionary }> (
  type: string,
  described: Described
) {
  const json = described.content?.['application/json']
  return json ? { ...described, content: { [type]: json, ...described.content } } : described
}
