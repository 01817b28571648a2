import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'

/** Starts a script on a free loopback port, and resolves with the first URL that it prints. */
export async function startServer (t, script, env = {}, { cwd } = {}) {
  const loader = script.endsWith('.ts') ? ['--import', 'tsx'] : []
  const child = spawn(process.execPath, [...loader, script], {
    cwd,
    // tsx compiles the library again, so this process's coverage would not line up with the tests'.
    env: { PATH: process.env.PATH, PORT: '0', _TAPJS_PROCESSINFO_COVERAGE_: '0', ...env },
    stdio: ['ignore', 'pipe', 'inherit']
  })
  const exited = once(child, 'exit')
  t.teardown(async () => {
    child.kill()
    await exited
  })

  for await (const line of createInterface(child.stdout)) {
    const [url] = /http:\/\/\S+/.exec(line) ?? []
    if (url === undefined) continue
    child.stdout.resume()
    return new URL(url)
  }
  throw new Error(`${script} ended without printing a URL`)
}
