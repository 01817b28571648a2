import type { AliasRouterOptions } from '../../types/plugin.js'
import { toBasePath } from '../model/base-path.js'
import type { UrlFor } from './served-route.js'

/** Gives a request's base path. Where the app's function fails there is none, and so no link. */
export function basePathReader ({ basePath }: AliasRouterOptions): UrlFor | undefined {
  if (basePath === undefined) return undefined
  if (typeof basePath === 'string') {
    const fixed = toBasePath(basePath)
    return () => fixed
  }

  return (request) => {
    try {
      return toBasePath(String(basePath(request) ?? ''))
    } catch (err) {
      request.log.error({ err }, 'The basePath function failed')
      return undefined
    }
  }
}
