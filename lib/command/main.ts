import type { WriteStream } from 'node:tty'
import { readCall } from './call.js'
import { HELP } from './help.js'
import type { Launch } from './launch.js'
import { EXIT, failureOf, type Output } from './output.js'
import { showProgress } from './progress.js'

export { inOwnProcess } from './launch.js'

interface Terminal {
  stdout: WriteStream
  stderr: WriteStream
}

/** Runs a command line, and resolves with its exit code. */
export async function main (args: string[], terminal: Terminal, launch: Launch): Promise<number> {
  const { exitCode, stdout, stderr } = await outputOf(args, terminal, launch).catch(failureOf)
  if (stderr) terminal.stderr.write(stderr)
  if (stdout) terminal.stdout.write(stdout)
  return exitCode
}

async function outputOf (args: string[], terminal: Terminal, launch: Launch): Promise<Output> {
  const call = readCall(args)
  if (call === 'help') return { exitCode: EXIT.fine, stdout: HELP }

  // `hasColors` also heeds NO_COLOR.
  const hasColours = terminal.stdout.isTTY && terminal.stdout.hasColors()
  const progress = showProgress(terminal.stderr, 'Starting the app')
  try {
    return await launch({ ...call, hasColours }, progress.update)
  } finally {
    progress.stop()
  }
}
