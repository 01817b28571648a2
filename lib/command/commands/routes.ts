import { EXIT, type Output } from '../output.js'
import { jsonText, plainLine, type Colour, type Paint } from '../text.js'
import type { Context } from './command.js'
import { isAlias, routeRowsOf, type RouteRow } from './route-rows.js'

const HEADINGS = ['METHOD', 'URL', 'VERSIONS', 'DEPRECATED', 'SUNSET']

interface Line {
  cells: string[]
  colour?: Colour
}

export async function routes ({ job, registries, paint }: Context): Promise<Output> {
  const rows = registries.flatMap(routeRowsOf)
  const stdout = job.format === 'json'
    ? jsonText(rows)
    : table([{ cells: HEADINGS, colour: 'bold' }, ...rows.map(lineOf)], paint)
  return { exitCode: EXIT.fine, stdout }
}

function lineOf (row: RouteRow): Line {
  const url = isAlias(row) ? `  ${row.url}` : row.url
  const cells = [row.method, url, row.versions.join(', '), deprecatedIn(row), sunsetsOf(row)]
  return { cells: cells.map(plainLine), colour: row.deprecated ? 'yellow' : undefined }
}

function deprecatedIn ({ versions, deprecations }: RouteRow): string {
  const isEverywhere = deprecations.length >= Math.max(versions.length, 1)
  return isEverywhere ? 'yes' : deprecations.map(({ version }) => version).join(', ')
}

/** One date if all the URL's versions share it, and else each version's own. */
function sunsetsOf ({ versions, deprecations }: RouteRow): string {
  const dated = deprecations.flatMap(({ version, sunset }) =>
    sunset === undefined ? [] : { version, day: sunset.replace('T00:00:00.000Z', '') })
  const days = new Set(dated.map(({ day }) => day))
  if (days.size === 1 && dated.length >= versions.length) return [...days].join()
  return dated.map(({ version, day }) => `${day} (${version})`).join(', ')
}

function table (lines: Line[], paint: Paint): string {
  const widths = HEADINGS.map((_heading, column) =>
    lines.reduce((width, { cells }) => Math.max(width, String(cells[column]).length), 0))
  return lines.map(({ cells, colour }) => {
    const padded = cells.map((cell, column) => cell.padEnd(Number(widths[column])))
    return `${paint(colour, padded.join('  ').trimEnd())}\n`
  }).join('')
}
