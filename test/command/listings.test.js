import t from 'tap'
import { parse } from 'yaml'
import { valid } from '../support/app.js'
import { answering, command, lines, workspace } from '../support/command.js'

const ROUTES = `
  const old = { path: '/customers/:id', deprecated: { date: '2026-01-01', sunset: '2027-06-30' } }
  app.aliasRoute(['/users/:id', old, { path: '/u/:id', deprecated: true }], ['GET', 'PUT'], ok)
  const v1 = { name: 'v1', deprecated: { sunset: '2027-01-31T12:00:00Z' } }
  app.register(createRouter().get('/stock', ok), {
    versioning: { versions: [v1, 'v2'], header: 'api-version' }
  })
  app.register(createRouter().get('/notes', ok), {
    versioning: { versions: [v1, 'v2'], default: 'v2' }
  })
`

t.test('routes prints a table, with each alias under its canonical URL', async (t) => {
  const stdout = lines(
    'METHOD  URL               VERSIONS  DEPRECATED  SUNSET',
    'GET     /users/:id',
    'GET       /customers/:id            yes         2027-06-30',
    'GET       /u/:id                    yes',
    'PUT     /users/:id',
    'PUT       /customers/:id            yes         2027-06-30',
    'PUT       /u/:id                    yes',
    'GET     /stock            v1, v2    v1          2027-01-31T12:00:00.000Z (v1)',
    'GET     /v1/notes         v1        yes         2027-01-31T12:00:00.000Z',
    'GET     /v2/notes         v2',
    'GET       /notes          v2'
  )
  t.strictSame(await command(['routes', workspace(t).app(ROUTES)]), { code: 0, stdout, stderr: '' })
})

t.test('routes --json has the rows of listAliases, and their dates', async (t) => {
  const file = workspace(t).app(ROUTES)
  const rows = JSON.parse((await command(['routes', file, '--json'])).stdout)
  const listed = (await import(file)).default.listAliases()
  const rowAt = (list, url) => list.find((row) => row.url === url)

  t.equal(rows.length, listed.length)
  t.strictSame(rowAt(rows, '/customers/:id'), {
    ...rowAt(listed, '/customers/:id'),
    sunset: '2027-06-30T00:00:00.000Z',
    deprecations: [{ date: '2026-01-01T00:00:00.000Z', sunset: '2027-06-30T00:00:00.000Z' }]
  })
  t.strictSame(rowAt(rows, '/stock'), {
    ...rowAt(listed, '/stock'),
    deprecations: [{ version: 'v1', sunset: '2027-01-31T12:00:00.000Z' }]
  })
})

t.test('a terminal gets colours, and progress that is wiped away', async (t) => {
  const slow = 'await new Promise((resolve) => setTimeout(resolve, 300))'
  const { app } = workspace(t)
  const { stdout, stderr } = await command(['routes', app(slow + ROUTES)], { isTTY: true })
  const [headings, live, deprecated] = stdout.split('\n')

  t.ok(headings.startsWith('\x1b[1mMETHOD'))
  t.equal(live, 'GET     /users/:id')
  t.ok(deprecated.startsWith('\x1b[33mGET'))
  t.ok(stderr.startsWith('\r\x1b[KStarting the app'))
  t.ok(stderr.endsWith('\r\x1b[K'))
  t.equal((await command(['routes', app(slow + ROUTES)])).stderr, '', 'a pipe gets none')
})

t.test('openapi prints the whole document or a version, as JSON or YAML', async (t) => {
  const { app } = workspace(t)
  const print = async (...flags) =>
    (await command(['openapi', app(answering('name: Type.String()')), ...flags])).stdout

  const whole = await valid(JSON.parse(await print()))
  t.ok('/v1/users' in whole.paths && '/v2/users' in whole.paths)
  const latest = await valid(JSON.parse(await print('--api-version', 'latest')))
  t.strictSame(Object.keys(latest.paths), ['/v2/users'])
  t.strictSame(parse(await print('--api-version', 'v2', '--yaml')), latest)
})

t.test("the app's text cannot command a terminal or a runner, and reads back whole", async (t) => {
  const { app } = workspace(t)
  const description = 'a\x1b[2J\x9b\u202e\r\n::error::b ##[error]c'
  const routes = `app.aliasRoute('/a', 'GET', ${JSON.stringify({ schema: { description } })}, ok)`

  for (const flags of [[], ['--yaml']]) {
    const { stdout } = await command(['openapi', app(routes), ...flags])
    t.notMatch(stdout, /[^\n -~]|^\s*::|##\[/m)
    t.equal(parse(stdout).paths['/a'].get.description, description)
  }

  const { stdout } = await command(['routes', app("app.aliasRoute('/a\\u202e', 'GET', ok)")])
  t.equal(stdout.split('\n')[1], 'GET     /a\\u202e')
})

t.test('an unknown version, or docs that are off, exit with 2', async (t) => {
  const { app } = workspace(t)
  const failed = (stderr) => ({ code: 2, stdout: '', stderr })

  t.strictSame(
    await command(['openapi', app(answering('')), '--api-version', 'v9']),
    failed('--api-version is "v9", but the app\'s versions are: v1, v2.\n')
  )
  t.strictSame(
    await command(['openapi', app(''), '--api-version', 'v1']),
    failed('--api-version is "v1", but the app\'s versions are: none.\n')
  )
  const { code, stderr } = await command(['openapi', app('', '{}')])
  t.equal(code, 2)
  t.match(stderr, /^FST_ALIAS_DOCS_UNAVAILABLE: openapi: the docs are off/)
})
