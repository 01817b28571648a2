import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { connect, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { setTimeout } from 'node:timers/promises'

/** The full path of a program. Debian keeps nginx outside an ordinary user's PATH. */
export function findProgram (name) {
  const path = [...process.env.PATH.split(delimiter), '/usr/sbin']
    .map((folder) => join(folder, name))
    .find(existsSync)
  if (path === undefined) {
    throw new Error(`This test needs ${name} on the PATH. On Debian: apt-get install ${name}`)
  }
  return path
}

export async function temporaryFolder (t) {
  const folder = await mkdtemp(join(tmpdir(), 'alias-router-'))
  t.teardown(() => rm(folder, { recursive: true, force: true }))
  return folder
}

export async function freePort () {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Runs a program until the test ends, and waits until it listens on a loopback port. */
export async function startProgram (t, name, args, port) {
  const child = spawn(findProgram(name), args, { stdio: ['ignore', 'ignore', 'inherit'] })
  const exited = once(child, 'exit')
  t.teardown(async () => {
    child.kill()
    await exited
  })

  for (let tries = 0; tries < 200 && child.exitCode === null; tries++) {
    const socket = connect(port, '127.0.0.1')
    const isListening = await once(socket, 'connect').then(() => socket.destroy(), () => false)
    if (isListening) return
    await setTimeout(50)
  }
  throw new Error(`${name} did not start`)
}
