import type { Dictionary } from '../model/values.js'

interface Server {
  url: string
  variables?: Dictionary<{ default: string }>
}

/** Turns a path of the app into the one that a document lists under its servers. */
export type Shorten = (path: string) => string

/**
 * Cuts a server's own path off the front, as swagger does, but only as whole segments.
 * `stripped` is what a proxy takes off a server's path, and so is in no path of the app.
 */
export function shortener (servers: Server[] = [], stripped = ''): Shorten {
  const bases = servers.map((server) => without(basePathOf(server), stripped))
  return (path) => bases.reduce(without, path) || '/'
}

/** The part of the app's paths that a document leaves to its first server. */
export function rootPathOf ([server]: Server[] = [], stripped = ''): string {
  return server === undefined ? '' : without(basePathOf(server), stripped)
}

function without (path: string, start: string): string {
  return `${path}/`.startsWith(`${start}/`) ? path.slice(start.length) : path
}

function basePathOf ({ url, variables = {} }: Server): string {
  const fillIn = (written: string, name: string) => variables[name]?.default ?? written
  const filled = url.replace(/\{([^{}]+)\}/g, fillIn)
  const path = URL.canParse(filled) ? new URL(filled).pathname : filled
  return path.replace(/\/+$/, '')
}
