import { fork } from 'node:child_process'
import { once } from 'node:events'
import type { Job, Message, OnProgress } from './messages.js'
import { CommandError, EXIT, type Output } from './output.js'
import { plainText } from './text.js'
import { loaderFlagsFor } from './typescript.js'

// The app runs in a process of its own. Its logger may write straight to the file descriptor of
// stdout, even from a thread, and only so can that be kept out of a document. The process can also
// be given a TypeScript loader, and be ended whatever the app leaves open.

export type Launch = (job: Job, onProgress: OnProgress) => Promise<Output>

/** How much of the end of the app's own output is kept. */
const KEPT_CHARACTERS = 16_000

/** @param entry the file that calls `serveJob` */
export function inOwnProcess (entry: string): Launch {
  return async (job, onProgress) => {
    const execArgv = [...process.execArgv, ...loaderFlagsFor(job.module)]
    const child = fork(entry, { execArgv, stdio: ['ignore', 'pipe', 'pipe', 'ipc'] })
    const pipes = [child.stdout, child.stderr].filter((pipe) => pipe !== null)

    let everything = ''
    let warnings = ''
    for (const pipe of pipes) {
      pipe.setEncoding('utf8').on('data', (text: string) => {
        everything = (everything + text).slice(-KEPT_CHARACTERS)
        if (pipe === child.stderr) warnings = (warnings + text).slice(-KEPT_CHARACTERS)
      })
      // A process that the app has started may hold the pipe open for good.
      child.once('exit', () => setTimeout(pipe.destroy.bind(pipe, undefined), 1000).unref())
    }

    let output: Output | undefined
    child.on('message', (message: Message | null) => {
      if (message?.aliasRouterProgress) onProgress(message.aliasRouterProgress)
      output ??= message?.aliasRouterOutput
    })
    child.send(job)

    const [code, signal] = await once(child, 'close')
    if (output === undefined) {
      const problem = `The app's process ended before the command was done (${signal ?? code}).`
      throw new CommandError(`${everything}${problem}`)
    }
    if (output.exitCode === EXIT.failed) return output
    return { ...output, stderr: [plainText(warnings), output.stderr].join('') }
  }
}
