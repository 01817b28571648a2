import type { Dictionary } from '../model/values.js'

interface Server {
  url: string
  variables?: Dictionary<{ default: string }>
}

/** Turns a path of the app into the one that a document lists under its servers. */
export type Shorten = (path: string) => string

/** Cuts a server's own path off the front, as swagger does, but only as whole segments. */
export function shortener (servers: Server[] = []): Shorten {
  const bases = servers.map(basePathOf).filter((base) => base !== '')
  return (path) => bases.reduce((rest, base) =>
    `${rest}/`.startsWith(`${base}/`) ? rest.slice(base.length) || '/' : rest, path)
}

function basePathOf ({ url, variables = {} }: Server): string {
  const filled = url.replace(/\{([^{}]+)\}/g, (written, name) => variables[name]?.default ?? written)
  const path = URL.canParse(filled) ? new URL(filled).pathname : filled
  return path.replace(/\/+$/, '')
}
