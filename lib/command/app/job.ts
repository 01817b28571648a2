import { setTimeout } from 'node:timers/promises'
import { registriesOf } from '../../register/registry.js'
import type { CommandName } from '../call.js'
import { check } from '../commands/check.js'
import type { Command } from '../commands/command.js'
import { freeze } from '../commands/freeze.js'
import { openapi } from '../commands/openapi.js'
import { routes } from '../commands/routes.js'
import type { Job, Message, OnProgress } from '../messages.js'
import { CommandError, EXIT, failureOf, type Output } from '../output.js'
import { painter, plainText } from '../text.js'
import { holdApps } from './instances.js'
import { loadApp, type Import } from './load.js'

const COMMANDS: Record<CommandName, Command> = { routes, openapi, freeze, check }

const CLOSE_LIMIT_MS = 10_000

/** The main function of the app's process. */
export function serveJob (load: Import): void {
  const send = (message: Message) => new Promise((resolve) => process.send?.(message, resolve))
  const exit = process.exit.bind(process, undefined)

  process.once('disconnect', exit).once('message', async (job: Job) => {
    // If the app waits for something that cannot come, the process ends, and does not hang.
    process.channel?.unref()
    const output = await runJob(job, (text) => send({ aliasRouterProgress: text }), load)
    await send({ aliasRouterOutput: output })
    exit()
  })
}

/** Starts the app, runs the command on it, and closes it. */
export async function runJob (job: Job, onProgress: OnProgress, load: Import): Promise<Output> {
  const closeApps = holdApps()
  const output = await runCommand(job, onProgress, load).catch(failureOf)

  onProgress('Closing the app')
  const limit = new AbortController()
  const problems = await Promise.race([
    closeApps(),
    setTimeout(CLOSE_LIMIT_MS, ['an onClose hook does not finish.'], { signal: limit.signal })
  ])
  limit.abort()
  // An app that has not started fails to close with the same error.
  if (output.exitCode === EXIT.failed) return output
  const warnings = problems.map((problem) => `The app did not close: ${plainText(problem)}\n`)
  return { ...output, stderr: [output.stderr, ...warnings].join('') }
}

async function runCommand (job: Job, onProgress: OnProgress, load: Import): Promise<Output> {
  const { app } = await loadApp(job.module, load)
  const registries = registriesOf(app)
  if (registries.length === 0) {
    throw new CommandError(`The app of ${job.module} has not registered fastify-alias-router, ` +
      'or has another copy of it than this command. A bundled app has its own: name its source.')
  }
  return COMMANDS[job.command]({ job, app, registries, paint: painter(job.hasColours), onProgress })
}
