import t from 'tap'
import { command, forking, workspace } from '../support/command.js'

const LONG = { timeout: 120_000 }
const run = (...args) => command(args, { launch: forking })

t.test('a noisy TypeScript app gives a clean document, and its process ends', LONG, async (t) => {
  const file = workspace(t).module(`
    import { writeSync } from 'node:fs'
    enum Noise { log = 'noise' }
    const app = Fastify({ logger: true })
    await app.register(aliasRouter, { docs: { ui: false } })
    app.aliasRoute('/a', 'GET', ok)
    app.log.info(Noise.log)
    console.log(Noise.log)
    writeSync(1, Noise.log)
    console.error('a warning\\x07')
    process.send?.('ready')
    process.send?.(null)
    setInterval(() => {}, 1000)
    export default app
  `, 'mts')
  const { code, stdout, stderr } = await run('openapi', file)
  t.equal(code, 0)
  t.strictSame(Object.keys(JSON.parse(stdout).paths), ['/a'])
  t.match(stderr, 'a warning\\u0007\n')
  t.notMatch(stderr, 'noise')
})

t.test("an app's logs do not bury the error with which it fails", LONG, async (t) => {
  const file = workspace(t).write('app.mjs', "console.error('noise'); throw 'no database'")
  t.strictSame(await run('routes', file), { code: 2, stdout: '', stderr: 'no database\n' })
})

t.test('an app that ends its process is no pass, and its last words are shown', LONG, async (t) => {
  const file = workspace(t).write('app.mjs', "console.log('no secret is set'); process.exit(0)")
  const stderr = "no secret is set\nThe app's process ended before the command was done (0).\n"
  t.strictSame(await run('check', file), { code: 2, stdout: '', stderr })
})

t.test('nor is one that a signal ends', LONG, async (t) => {
  const file = workspace(t).write('app.mjs', "process.kill(process.pid, 'SIGKILL')")
  const stderr = "The app's process ended before the command was done (SIGKILL).\n"
  t.strictSame(await run('check', file), { code: 2, stdout: '', stderr })
})
