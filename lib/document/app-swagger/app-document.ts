import { filterValues, mapValues, toList, type Dictionary } from '../../model/values.js'
import { operationsIn, toPathKey, type Document, type Operation } from '../openapi.js'
import { shortener, type Shorten } from '../servers.js'

const INHERITED = ['info', 'servers', 'security', 'tags', 'components']
const DESCRIPTIVE = ['summary', 'tags', 'security', 'externalDocs', 'deprecated']
const OAUTH_FLOWS: Dictionary<string> = {
  application: 'clientCredentials',
  accessCode: 'authorizationCode'
}

/** The document of an app's own @fastify/swagger, which ours follow. */
export class AppDocument {
  /** The keys that our documents inherit: `info`, `servers` and so on. */
  readonly base: Dictionary
  readonly #operations = new Map<string, Operation>()
  readonly #shorten: Shorten

  constructor (document: Document) {
    this.base = structuredClone(filterValues(document, (_, key) => INHERITED.includes(key)))
    const definitions = Reflect.get(document, 'securityDefinitions') as Dictionary<Dictionary>
    if (definitions) this.base.components = { securitySchemes: mapValues(definitions, toScheme) }

    this.#shorten = shortener(document.servers)
    for (const [template, item] of Object.entries({ ...document.paths })) {
      for (const [method, operation] of operationsIn(item)) {
        this.#operations.set(`${method} ${toPathKey(template)}`, operation)
      }
    }
  }

  /** True if it lists no operation without tags, as with `hideUntagged`. */
  get isAllTagged (): boolean {
    return [...this.#operations.values()].every(({ tags }) => toList(tags).length > 0)
  }

  find (method: string, template: string): Operation | undefined {
    return this.#operations.get(`${method.toLowerCase()} ${toPathKey(this.#shorten(template))}`)
  }

  /** The summary, tags and the like of an operation, which the app's `transform` may have set. */
  describe (method: string, template: string): Dictionary {
    return filterValues(this.find(method, template) ?? {}, (_, name) => DESCRIPTIVE.includes(name))
  }
}

/** A security scheme of Swagger 2, in OpenAPI 3. */
function toScheme ({ flow, authorizationUrl, tokenUrl, scopes = {}, ...scheme }: Dictionary) {
  if (scheme.type === 'basic') return { ...scheme, type: 'http', scheme: 'basic' }
  if (scheme.type !== 'oauth2') return scheme
  const name = OAUTH_FLOWS[flow as string] ?? flow as string
  return { ...scheme, flows: { [name]: { authorizationUrl, tokenUrl, scopes } } }
}
