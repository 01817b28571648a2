import { validateHeaderName } from 'node:http'
import { parseArgs, type ParseArgsConfig } from 'node:util'
import type { Dictionary } from '../model/values.js'
import { PROGRAM } from './help.js'
import { CommandError } from './output.js'

const OPTIONS = {
  json: { type: 'boolean' },
  yaml: { type: 'boolean' },
  'api-version': { type: 'string' },
  directory: { type: 'string' },
  'accept-breaks': { type: 'boolean' },
  header: { type: 'string', multiple: true },
  format: { type: 'string' },
  help: { type: 'boolean', short: 'h' }
} satisfies ParseArgsConfig['options']

const OPTIONS_OF = {
  routes: ['json'],
  openapi: ['api-version', 'yaml'],
  freeze: ['api-version', 'directory', 'accept-breaks'],
  check: ['directory', 'header', 'format']
} satisfies Dictionary<(keyof typeof OPTIONS)[]>

const FORMATS = ['text', 'github', 'json'] as const

export type CommandName = keyof typeof OPTIONS_OF

/** A command line that has been checked. It is plain data, which can be sent to a process. */
export interface Call {
  command: CommandName
  module: string
  format: typeof FORMATS[number] | 'yaml'
  apiVersion?: string
  directory: string
  acceptsBreaks: boolean
  /** By their names in lower case. */
  headers: Dictionary<string>
}

export function readCall (args: string[]): Call | 'help' {
  const { values, positionals: [command, module, extra] } = parse(args)
  if (values.help) return 'help'

  if (!isCommandName(command)) {
    const problem = command === undefined ? 'Name a command' : `"${command}" is no command. Use one`
    throw wrongCall(`${problem}: ${Object.keys(OPTIONS_OF).join(', ')}.`)
  }
  if (!module) throw wrongCall(`Name the app's module, as in: ${PROGRAM} ${command} app.js`)
  if (extra !== undefined) throw wrongCall(`${command} takes one module, but "${extra}" follows.`)

  const allowed: string[] = OPTIONS_OF[command]
  for (const [name, value] of Object.entries(values)) {
    if (!allowed.includes(name)) {
      throw wrongCall(`${command} has no --${name}. It takes --${allowed.join(', --')}.`)
    }
    if (value === '') throw wrongCall(`--${name} is empty.`)
  }

  return {
    command,
    module,
    format: values.yaml ? 'yaml' : readFormat(values.json ? 'json' : values.format),
    apiVersion: values['api-version'],
    directory: values.directory ?? 'contracts',
    acceptsBreaks: values['accept-breaks'] === true,
    headers: Object.fromEntries(values.header?.map(readHeader) ?? [])
  }
}

function parse (args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true })
  } catch (error) {
    // Node goes on to explain how to pass a file whose name starts with a dash.
    throw wrongCall((error as Error).message.replace(/ To specify a positional.*/s, ''))
  }
}

function isCommandName (name: string | undefined): name is CommandName {
  return Object.hasOwn(OPTIONS_OF, String(name))
}

function readFormat (given = 'text'): Call['format'] {
  const format = FORMATS.find((name) => name === given)
  if (format !== undefined) return format
  throw wrongCall(`--format is "${given}". Use one of: ${FORMATS.join(', ')}.`)
}

function readHeader (text: string): [name: string, value: string] {
  const name = text.slice(0, Math.max(text.indexOf(':'), 0))
  try {
    validateHeaderName(name)
  } catch {
    // The text may be a token, so it is not repeated into a CI log.
    throw wrongCall("--header takes name:value, as in --header 'authorization: Bearer customer'.")
  }
  return [name.toLowerCase(), text.slice(name.length + 1).trim()]
}

function wrongCall (problem: string): Error {
  return new CommandError(`${problem}\nSee ${PROGRAM} --help.`)
}
