// Names and notes come from the app, and must not be read as Markdown or HTML in a document.

const onOneLine = (given: string) => given.replace(/\s*[\r\n]\s*/g, ' ')

// The last three begin a link of their own accord, in which ReDoc would show the other escapes.
const MARKUP = /[\\`*_[\]<>&~|]|:(?=\/\/)|(?<=www)\.|@/g

export function text (given: string): string {
  return onOneLine(given).replace(MARKUP, '\\$&')
}

/** A code span, whose fence is longer than any run of backticks inside it. */
export function code (given: string): string {
  const runs = given.match(/`+/g) ?? []
  const fence = '`'.repeat(Math.max(0, ...runs.map(({ length }) => length)) + 1)
  const padding = runs.length > 0 ? ' ' : ''
  return `${fence}${padding}${onOneLine(given)}${padding}${fence}`
}

/** For text inside a block of HTML, where Markdown's escapes do not work. */
export function html (given: string): string {
  return onOneLine(given).replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`)
}
