import { groupBy } from '../../model/values.js'
import { includesDefault } from '../../plan/versions/ranges.js'
import { isAsDeclared } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../../serve/served-route.js'

/** Sets `original` and `hasSlashTwin`, by which the app's own document shows a route as before. */
export function linkToOriginals (routes: ServedRoute[]): void {
  const ofApp = routes.filter(({ alias }) => alias.declaration.plain || 'declaredSegment' in alias)
  for (const ofAlias of groupBy(ofApp, ({ alias }) => alias).values()) {
    for (const copies of groupBy(ofAlias, ({ method }) => method).values()) link(copies)
  }
}

function servesDefault ({ versions }: ServedRoute): boolean {
  return versions !== undefined && includesDefault(versions, versions.versioning)
}

function link (copies: ServedRoute[]): void {
  const declared = copies.filter((route) => route.form === 'full' && isAsDeclared(route))
  // Where the request chooses the version, one URL has a route for each shape.
  const original = declared.find(servesDefault) ?? declared.at(-1)
  const slashed = copies.filter(({ form }) => form === 'slash')

  for (const route of copies) {
    route.original = original
    route.hasSlashTwin = route.form === 'full' &&
      slashed.some(({ versions }) => versions?.segment === route.versions?.segment)
  }
}
