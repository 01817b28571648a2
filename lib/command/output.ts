import { show } from '../model/values.js'
import { plainText } from './text.js'

export const EXIT = { fine: 0, findings: 1, failed: 2 } as const

/** What a command prints, and how it ends. */
export interface Output {
  exitCode: typeof EXIT[keyof typeof EXIT]
  stdout?: string
  stderr?: string
}

/** A failure of the command itself. Its message is all that there is to say. */
export class CommandError extends Error {}

export function failureOf (error: unknown): Output {
  return { exitCode: EXIT.failed, stderr: `${plainText(errorText(error))}\n` }
}

/** An error with its code and its causes, and without a stack. */
export function errorText (error: unknown, outer: unknown[] = []): string {
  if (error instanceof CommandError) return error.message
  if (!(error instanceof Error)) return typeof error === 'string' ? error : show(error)

  const { code, name, message, cause } = error as NodeJS.ErrnoException
  const text = `${code ?? name}: ${message}${code === undefined ? placeOf(error) : ''}`
  const seen = [...outer, error]
  const isTold = seen.includes(cause) || (cause instanceof Error && message.includes(cause.message))
  return cause === undefined || isTold ? text : `${text}\nCaused by ${errorText(cause, seen)}`
}

/** "x is not a function" is of no use without the line of the app's code that it comes from. */
function placeOf ({ stack }: Error): string {
  const frames = String(stack).matchAll(/^ +at (?:.*? \(|async )?(.+:\d+:\d+)\)?$/gm)
  const place = [...frames].map(([, file]) => String(file))
    .find((file) => !/^node:|node_modules/.test(file))
  return place === undefined ? '' : `\n  in ${place}`
}
