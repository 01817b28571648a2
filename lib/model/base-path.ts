const UNSAFE_IN_SEGMENT = /%(?![\da-f]{2})|[^\w%!$&'()*+.=@~-]/giu
const EMPTY_OR_DOTS = /^(\.|%2e){0,2}$/i

/** The `basePath` option, if it is the same for every request. Otherwise empty. */
export function fixedBasePathOf ({ basePath }: { basePath?: unknown }): string {
  return typeof basePath === 'string' ? toBasePath(basePath) : ''
}

/** Makes any text a path without a trailing slash, which cannot name a host or a parent. */
export function toBasePath (text: string): string {
  return text.toWellFormed()
    .split('/')
    .filter((segment) => !EMPTY_OR_DOTS.test(segment))
    .map((segment) => `/${segment.replace(UNSAFE_IN_SEGMENT, encodeURIComponent)}`)
    .join('')
}
