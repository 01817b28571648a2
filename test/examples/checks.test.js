import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import t from 'tap'

t.test("the shop's own checks pass, under node:test", async (t) => {
  const env = { PATH: process.env.PATH, _TAPJS_PROCESSINFO_COVERAGE_: '0' }
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--import', 'tsx', '--test-reporter=tap', 'examples/shop/checks.ts'],
    { env }
  )
  t.match(stdout, /# pass 2\n# fail 0/)
})
