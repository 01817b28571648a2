import LinkHeader from 'http-link-header'

/** A response's links by relation, as an independent parser reads them. */
export function linksOf ({ headers }) {
  return Object.fromEntries(
    LinkHeader.parse([headers.link ?? []].flat().join(', ')).refs.map(({ rel, uri }) => [rel, uri])
  )
}

export async function successorOf (app, request) {
  return linksOf(await app.inject(request))['successor-version']
}
