import { toDayOrTime } from '../../model/dates.js'
import { code, text } from '../../model/markdown.js'
import { toTemplate } from '../../model/path.js'
import { groupBy, present, type NonEmpty } from '../../model/values.js'
import type { Deprecation } from '../../declare/deprecation.js'
import type { Version } from '../../declare/versioning.js'
import { encodeReference } from '../../plan/deprecation/fill.js'
import { prefixBeforeVersion } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../../serve/served-route.js'
import type { Shorten } from '../servers.js'

interface InVersion {
  route: ServedRoute
  version?: Version
}

/**
 * What a deprecated version's document opens with, as Markdown. Routers that share the version's
 * name may retire it differently, and then each has a paragraph that names its prefix.
 * @param basePath what a proxy strips from the front of a link
 */
export function noticeOf (listed: InVersion[], shorten: Shorten, basePath: string) {
  const byVersion = groupBy(listed, ({ version }) => version)
  const byText = groupBy(byVersion.values(), (routes) => sentencesFor(routes[0], basePath))
  const paragraphs = [...byText].flatMap(([sentences, routers]) => {
    if (sentences === undefined) return []
    const where = byText.size > 1 ? ` under ${prefixesOf(routers, shorten)}` : ''
    const { name } = routers[0][0].version!
    return `> **${text(name)} is deprecated${where}.** ${sentences}`.trimEnd()
  })
  return paragraphs.join('\n>\n') || undefined
}

function prefixesOf (routers: NonEmpty<InVersion>[], shorten: Shorten): string {
  const prefixes = routers.map(([{ route }]) =>
    shorten(toTemplate(prefixBeforeVersion(route.alias.prefix))))
  return [...new Set(prefixes)].map(code).join(', ')
}

function sentencesFor ({ route, version }: InVersion, basePath: string): string | undefined {
  if (version?.deprecation === undefined) return undefined
  const { deprecation, index } = version
  const later = route.alias.versioning!.versions.slice(index + 1)
  return present([
    ...datesOf(deprecation),
    destinationOf(deprecation, later),
    deprecation.link && `See ${linkTo(deprecation.link, basePath)}.`
  ]).join(' ')
}

/** The version's `successor`, or else the newest version that is not deprecated. */
function destinationOf ({ successor }: Deprecation, later: Version[]): string | undefined {
  const url = successor && successor.origin + toTemplate(successor.path)
  const version = later.findLast(({ name, deprecation }) =>
    url === undefined ? deprecation === undefined : url.endsWith(`/${name}`))
  if (version === undefined) return url && `Move to ${code(url)}.`
  return `Move to **${text(version.name)}**. Each later version's page lists its own changes.`
}

function datesOf ({ sunset, goneAt, brownouts }: Deprecation): (string | undefined)[] {
  const spans = brownouts.map(({ from, to }) => `from ${toDayOrTime(from)} to ${toDayOrTime(to)}`)
  const outcome = goneAt === undefined ? 'may stop answering' : 'answers 410'
  return [
    sunset === undefined ? undefined : `From its sunset, ${toDayOrTime(sunset)}, it ${outcome}.`,
    spans.length > 0 ? `Its brownouts, when it answers 410: ${spans.join(', ')}.` : undefined
  ]
}

/** Any other scheme, such as `javascript:`, is only shown. */
function linkTo (link: string, basePath: string): string {
  const isPath = /^\/(?!\/)/.test(link)
  if (!isPath && !/^https?:\/\//i.test(link)) return code(link)
  const target = encodeReference(isPath ? basePath + link : link)
  return `[${text(link)}](${target.replaceAll('(', '%28').replaceAll(')', '%29')})`
}
