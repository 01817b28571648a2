import { FST_ALIAS_INVALID_HISTORY, type Where } from '../../errors.js'

/** Where in a route a schema stands, for error messages. */
export interface Site {
  where: Where
  /** The way to the schema, such as `body.items[].title`. */
  label: string
}

export function historyError ({ where, label }: Site, ...text: string[]): Error {
  return new FST_ALIAS_INVALID_HISTORY(where, label, ...text)
}
