// Paths, field names and error messages come from the app. Whatever they hold, a terminal or a CI
// runner must show them, and not obey them.

/** Control characters but the line feed and the tab, and those that reverse the text's order. */
const UNSAFE = /(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu

/** GitHub's runner takes a line that starts with `::`, or that has `##[`, for a command. */
const RUNNER_COMMAND = /:(?=:)(?<=^\s*:)|(?<=##)\[/gm

const COLOURS = { bold: 1, red: 31, green: 32, yellow: 33 }

export type Colour = keyof typeof COLOURS

/** Gives `plainText`, in that colour where the output is a terminal. */
export type Paint = (colour: Colour | undefined, text: string) => string

function toEscape (character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
}

export function plainText (text: string): string {
  return text.replaceAll('\r\n', '\n').replace(UNSAFE, toEscape).replace(RUNNER_COMMAND, toEscape)
}

export function plainLine (text: string): string {
  return plainText(text.replace(/[\n\t]/g, toEscape))
}

/** JSON reads each escape back as its character. */
export function jsonText (value: unknown): string {
  return `${plainText(JSON.stringify(value, undefined, 2))}\n`
}

export function painter (hasColours: boolean): Paint {
  return (colour, text) => hasColours && colour !== undefined
    ? `\x1b[${COLOURS[colour]}m${plainText(text)}\x1b[0m`
    : plainText(text)
}

/** A line that GitHub Actions shows as an annotation. */
export function annotation (level: 'error' | 'warning', title: string, message: string): string {
  const escaped = plainText(message).replace(/[%\n]/g, encodeURIComponent)
  return `::${level} title=${title}::${escaped}\n`
}

export function counted (count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}
