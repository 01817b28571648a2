import { createHash } from 'node:crypto'
import { toUrl, WILDCARD, type Parameter, type Path } from '../model/path.js'
import { pathOfRouteUnder } from './forms.js'
import type { PlannedRoute } from './planned-route.js'
import { pathUnder } from './versions/segment.js'

/** Hands out the ids of one document. They are not numbered, so a new route renames no other. */
export class OperationIds {
  /** For each id, the method and URL that it belongs to. */
  readonly #owners = new Map<string, string>()

  /** Keeps an id free for a route that has it already, such as a plain Fastify route. */
  reserve (id: string): void {
    this.#owners.set(id, '')
  }

  claim (route: PlannedRoute): string {
    return this.#claim(route, route.path)
  }

  /** For a version's own document, where ids leave the version out and so stay the same. */
  claimInVersion (route: PlannedRoute): string {
    return this.#claim(route, pathOfRouteUnder(route, ''))
  }

  /** @param named the path that an alias's id is derived from */
  #claim (
    { alias, canonicalAlias, method, path, form, isCanonical, schema }: PlannedRoute,
    named: Path
  ): string {
    const owner = `${method} ${toUrl(path)}`
    const plain = schema.operationId ?? derive(method, pathUnder(canonicalAlias, ''))
    const hasOwnId = alias.entry.options.schema?.operationId !== undefined
    const deservesPlain = form === 'full' && (isCanonical || hasOwnId)
    const isFree = (id: string) => (this.#owners.get(id) ?? owner) === owner

    const takesPlain = deservesPlain && isFree(plain)
    let id = takesPlain ? plain : aliasIdOf(plain, method, named)
    // Paths that differ only in punctuation derive the same words.
    if (!isFree(id)) id += '_' + createHash('sha256').update(owner).digest('hex').slice(0, 6)
    this.#owners.set(id, owner)
    return id
  }
}

/** The id of a further URL of the operation that has the id `plain`. */
export function aliasIdOf (plain: string, method: string, path: Path): string {
  return `${toIdentifier(plain)}_${derive(method, path)}`
}

/** `GET /users/:id` becomes `getUsersById`. */
function derive (method: string, path: Path): string {
  const spell = ({ name }: Parameter) => ` by ${name === WILDCARD ? 'wildcard' : name} `
  const text = path.map((part) => typeof part === 'string' ? part : spell(part)).join('')
  const words = text.match(/[a-z\d]+/gi) ?? ['root']
  const capitalized = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1))
  return toIdentifier(method.toLowerCase()) + capitalized.join('')
}

export function toIdentifier (text: string): string {
  return text.replace(/\W/g, '_').replace(/^\d/, '_$&')
}
