import { toDayOrTime, toTimestamp } from '../../model/dates.js'
import { toTemplate } from '../../model/path.js'
import { code } from '../../model/markdown.js'
import type { Dictionary } from '../../model/values.js'
import { withMethod } from '../../plan/planned-route.js'
import { canRefuse } from '../../serve/deprecation/retirement.js'
import type { DeprecationNotice } from '../../serve/served-route.js'
import { addParagraph, type Operation } from '../openapi.js'
import type { Shorten } from '../servers.js'

const header = (description: string) => ({ description, schema: { type: 'string' } })

/** Flags an operation, or the route schema that it will be made from. */
export function flagDeprecated (
  described: Dictionary & { description?: string },
  { deprecation, successor, successorMethod }: DeprecationNotice,
  shorten: Shorten = String
): void {
  const sentences = ['**Deprecated.**']
  described.deprecated = true

  if (deprecation.sunset !== undefined) {
    described['x-sunset'] = toTimestamp(deprecation.sunset)
    sentences.push(`Sunset: ${toDayOrTime(deprecation.sunset)}.`)
  }
  if (successor !== undefined) {
    const path = toTemplate(successor.path)
    const template = (successor.origin ? successor.origin + path : shorten(path)) + successor.search
    described['x-successor'] = template
    sentences.push(`Use ${code(withMethod(successorMethod, template))} instead.`)
  }
  if (deprecation.link !== undefined) sentences.push(`See ${code(deprecation.link)}.`)
  addParagraph(described, sentences.join(' '))
}

/** Flags an operation, and adds its 410 and the headers that it sends. */
export function documentNotice (operation: Operation, notice: DeprecationNotice, shorten: Shorten) {
  const { deprecation, deprecationHeader, sunsetHeader, pageLink, successor } = notice
  const { responses } = operation
  flagDeprecated(operation, notice, shorten)

  if (canRefuse(deprecation)) {
    const gone = { description: 'Gone: past its sunset, or in a brownout', ...responses[410] }
    if (deprecation.brownouts.length > 0) {
      gone.headers = { 'Retry-After': header('Seconds until the brownout ends'), ...gone.headers }
    }
    responses[410] = gone
  }

  const headers: Dictionary = {
    Deprecation: header(`When this was deprecated (RFC 9745): \`${deprecationHeader}\``)
  }
  if (sunsetHeader !== undefined) {
    headers.Sunset = header(`When this may stop answering (RFC 8594): \`${sunsetHeader}\``)
  }
  if (pageLink !== undefined || successor !== undefined) {
    headers.Link = header('The `successor-version` and `deprecation` links (RFC 8288)')
  }
  for (const [status, response] of Object.entries(responses)) {
    responses[status] = { ...response, headers: { ...headers, ...response.headers } }
  }
}

export function documentRedirect ({ responses }: Operation, statusCode: number): void {
  for (const status of Object.keys(responses)) {
    if (status.startsWith('2')) delete responses[status]
  }
  const headers = { Location: header('The canonical URL') }
  responses[statusCode] = { description: 'Redirects to the canonical path', headers }
}
