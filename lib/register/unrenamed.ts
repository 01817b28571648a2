import { FSTWRN_ALIAS_KEYS_NOT_RENAMED } from '../warnings.js'
import { versionsOf } from '../plan/planned-route.js'
import type { ServedRoute } from '../serve/served-route.js'

/** `renameKeys` leaves a response without a schema as it is, which an app can easily overlook. */
export function warnOfUnrenamedResponses (routes: ServedRoute[]): void {
  const names = routes
    .filter((route) => versionsOf(route).some(({ renameKey }) => renameKey) && lacksSchema(route))
    .map(({ method, key }) => `${method} ${key}`)
  if (names.length > 0) FSTWRN_ALIAS_KEYS_NOT_RENAMED([...new Set(names)].join(', '))
}

function lacksSchema ({ method, redirect, schema, alias }: ServedRoute): boolean {
  const sendsBody = !['HEAD', 'OPTIONS'].includes(method) && alias.settings.statusCode !== 204
  const hasSchema = Object.keys(schema.response ?? {}).some((status) => !/^[45]/.test(status))
  return sendsBody && redirect === undefined && !hasSchema
}
