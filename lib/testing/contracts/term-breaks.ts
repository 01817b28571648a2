import { toList } from '../../model/values.js'
import { broken, type Break } from '../breaks.js'
import { beforeSunset, hasPassed } from './served.js'
import type { Retirement, Terms } from './terms.js'

const FREEZE_AGAIN = 'If its clients have been told, freeze again.'

const advised = (change: string, advice: string) =>
  broken('other', change, { advice: `${advice} ${FREEZE_AGAIN}` })

/** What a client of an operation could rely on, and no longer can. */
export function compareTerms (was: Terms, is: Terms, now: number): Break[] {
  if (hasPassed(was.sunset, now)) return []
  // Without a deprecation of their own, the requests that name no version have the version's.
  const ofUnnamed = is.unnamed && !hasPassed(was.unnamed?.sunset, now)
    ? compareRetirements('a request that names no version', was.unnamed ?? was, is.unnamed, now)
    : []
  const ofNamed = compareRetirements('it', was, is, now)
  return [...compareAccess(was, is), ...ofNamed.length > 0 ? ofNamed : ofUnnamed]
}

function compareAccess (was: Terms, is: Terms): Break[] {
  const breaks = was.ways.filter((way) => !is.ways.includes(way))
    .map((way) => advised(`it can no longer be reached by ${way}`, 'Restore that.'))

  for (const [name, condition] of Object.entries({ ...is.conditions })) {
    if (was.conditions?.[name] === condition) continue
    breaks.push(advised(`the ${name} must now match ${condition}`, 'Restore what it had to match.'))
  }
  if (was.supplied !== undefined && was.supplied !== is.supplied) {
    breaks.push(advised(`it no longer supplies ${was.supplied}`, 'Restore those values.'))
  }
  if (Number(is.bodyLimit) < Number(was.bodyLimit)) {
    const change = `bodyLimit was ${was.bodyLimit}, and is now ${is.bodyLimit}`
    breaks.push(advised(change, 'Lower it only in a route with "since".'))
  }
  return breaks
}

/** To announce a sunset is no break. To answer 410 before the one in the file is. */
function compareRetirements (subject: string, was: Retirement, is: Retirement, now: number) {
  const breaks: Break[] = []
  if (is.isEnforced && hasPassed(is.sunset, now)) {
    breaks.push(advised(`${subject} answers 410 ${beforeSunset(was.sunset)}`, 'Remove "enforce".'))
  } else if (Date.parse(is.sunset!) < Date.parse(was.sunset!)) {
    const change = `the sunset for ${subject} was ${was.sunset}, and is now ${is.sunset}`
    breaks.push(advised(change, 'Keep the later date.'))
  }

  for (const span of toList(is.brownouts).filter((one) => !was.brownouts?.includes(one))) {
    const [from, to] = span.split('/')
    if (hasPassed(to, now) || hasPassed(was.sunset, Date.parse(from!))) continue
    breaks.push(advised(`${subject} answers 410 from ${from} to ${to}`, 'Remove that brownout.'))
  }
  return breaks
}
