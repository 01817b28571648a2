import { toTemplate } from '../../model/path.js'
import { show } from '../../model/values.js'
import { versionsOf } from '../../plan/planned-route.js'
import type { Registry } from '../../register/registry.js'
import { broken, type VersionBreak } from '../breaks.js'
import { CONTRACT_KEY, type Contract } from './contract.js'
import { beforeSunset, defaultVersionOf, hasPassed, operationKeyOf } from './served.js'

/** Finds the requests that name no version, and now get another one or none. */
export function compareDefaults (frozen: Contract, registry: Registry, now: number) {
  const { version, defaults } = frozen[CONTRACT_KEY]
  const keyOf = (method: string, url: string) => operationKeyOf(`${method} ${url}`)
  const today = new Map<string, string>()
  const inVersion = new Set<string>()
  for (const route of registry.routes) {
    const key = keyOf(route.method, toTemplate(route.path))
    const served = defaultVersionOf(route)?.name
    if (served !== undefined && today.get(key) !== version) today.set(key, served)
    if (versionsOf(route).some(({ name }) => name === version)) inVersion.add(key)
  }

  return defaults.flatMap(({ method, url, named, sunset }): VersionBreak[] => {
    const served = today.get(keyOf(method, url))
    // An operation that is gone altogether has a finding of its own.
    const isGone = named !== undefined && !inVersion.has(keyOf(method, named))
    if (served === version || isGone || hasPassed(sunset, now)) return []

    const found = served === undefined && named === undefined
      ? broken('route', `${method} ${url} is gone ${beforeSunset(sunset)}`)
      : broken('other', `a request that names no version now gets ${served ?? 'none'}`, {
        advice: `Keep default: ${show(version)}, until a sunset that the frozen file knows of.`
      })
    return [{ ...found, version, method, url, canonical: url }]
  })
}
