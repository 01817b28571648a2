import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { answering, command, lines, workspace } from '../support/command.js'

const RELEASED = answering('name: Type.String()')
const BROKEN = answering('id: Type.Integer()')
const ALIASES = "app.aliasRoute(['/admin', '/old'], 'GET', ok)"
const GUARDED = `
  app.addHook('onRequest', async (request, reply) => {
    const isCustomer = request.headers.authorization === 'Bearer a:b' && request.headers['x-id']
    if (isCustomer && request.url === '/admin') return reply.code(403).send()
  })
  ${ALIASES}
`
const AS_CUSTOMER = ['--header', 'Authorization: Bearer a:b', '--header', 'x-id:1']
const UNREACHABLE = "app.aliasRoute('/codes/:id(^x-y$)', 'GET', { schema: { hide: true } }, ok)"

/** `run` starts a new app with these routes, and uses one directory of contracts. */
function project (t) {
  const { app, directory, write } = workspace(t)
  return {
    directory,
    write,
    run: (name, routes, ...flags) =>
      command([name, app(routes), '--directory', directory, ...flags]),
    read: (name) => readFileSync(join(directory, name), 'utf8')
  }
}

t.test('freeze writes one version, by its name or alias, or all of them', async (t) => {
  const { run, directory } = project(t)
  const stdout = lines(`Froze ${join(directory, 'v2.json')}`)
  const result = await run('freeze', RELEASED, '--api-version', 'latest')
  t.strictSame(result, { code: 0, stdout, stderr: '' })
  t.strictSame(readdirSync(directory), ['v2.json'])

  t.equal((await run('freeze', RELEASED + UNREACHABLE)).code, 0)
  t.strictSame(readdirSync(directory), ['v1.json', 'v2.json'])
})

t.test('the routes outside any version are frozen and checked too', async (t) => {
  const { run, directory } = project(t)
  t.equal((await run('freeze', RELEASED + ALIASES)).code, 0)
  t.strictSame(readdirSync(directory), ['@unversioned.json', 'v1.json', 'v2.json'])
  t.notMatch((await run('check', RELEASED + ALIASES)).stdout, /Not frozen/)

  const withoutAlias = `${RELEASED}; app.aliasRoute('/admin', 'GET', ok)`
  t.equal((await run('check', withoutAlias)).code, 1)
  t.equal((await run('freeze', withoutAlias, '--api-version', '@unversioned')).code, 1)
})

t.test('freeze changes nothing if the app breaks a file, unless told to', async (t) => {
  const { run, read, directory } = project(t)
  await run('freeze', RELEASED, '--api-version', 'v2')
  const before = read('v2.json')

  const refused = await run('freeze', BROKEN)
  t.strictSame([refused.code, refused.stdout], [1, ''])
  t.match(refused.stderr, /For v2: name is gone.*Nothing was frozen.*--accept-breaks/s)
  t.strictSame(readdirSync(directory), ['v2.json'])
  t.equal(read('v2.json'), before)

  t.equal((await run('freeze', BROKEN, '--api-version', 'v1')).code, 0, 'another file is free')
  t.equal((await run('freeze', BROKEN, '--accept-breaks')).code, 0)
  t.equal((await run('check', BROKEN)).code, 0)
})

t.test('freeze keeps a damaged file, unless told otherwise', async (t) => {
  const { run, read, write } = project(t)
  write('contracts/v1.json', '<<<<<<<')
  const { code, stderr } = await run('freeze', RELEASED)
  t.equal(code, 2)
  t.match(stderr, /^FST_ALIAS_CONTRACT_FILE: .*v1\.json/)
  t.equal(read('v1.json'), '<<<<<<<')
  t.equal((await run('freeze', RELEASED, '--accept-breaks')).code, 0)
})

t.test('freeze says when there is nothing to freeze', async (t) => {
  const stderr = 'There is nothing to freeze: the plugin serves no documented route.\n'
  t.strictSame(await project(t).run('freeze', ''), { code: 2, stdout: '', stderr })
})

t.test('freeze takes an app that has only plain routes', async (t) => {
  const { run, read } = project(t)
  t.equal((await run('freeze', "app.get('/plain', async () => ({}))")).code, 0)
  t.strictSame(Object.keys(JSON.parse(read('@unversioned.json')).paths), ['/plain'])
})

t.test('freeze takes the routes that have got versions out of the unversioned file', async (t) => {
  const { run, read } = project(t)
  const health = "app.get('/health', ok)\n"
  await run('freeze', `${health}app.get('/a', ok)`)
  const versioning = "{ versions: ['v1'], default: 'v1' }"
  const versioned = `await app.register(createRouter({ versioning: ${versioning} }).get('/a', ok))`
  t.equal((await run('freeze', health + versioned)).code, 0)
  t.strictSame(Object.keys(JSON.parse(read('@unversioned.json')).paths), ['/health'])

  await run('freeze', versioned, '--accept-breaks')
  t.equal((await run('check', versioned)).code, 0, 'the file may be left without a route')
})

t.test('check passes, and names what it has not seen', async (t) => {
  const { run } = project(t)
  await run('freeze', RELEASED, '--api-version', 'v1')
  const stdout = lines(
    'Contracts: nothing breaks in v1.',
    '',
    'Guards: checked only in part, in 5 requests.',
    '',
    'Not frozen, and so not checked: v2, @unversioned. Run freeze when you release one.',
    '',
    'The guards of 1 URL were not checked:',
    '  /codes/:id(^x-y$)',
    'Add examples to the schemas, or pass --header, so that a request gets through.'
  )
  const routes = [RELEASED, GUARDED, UNREACHABLE].join(';')
  t.strictSame(await run('check', routes), { code: 0, stdout, stderr: '' })
})

t.test('check exits with 1 for a break or an open alias, and reports both', async (t) => {
  const { run } = project(t)
  await run('freeze', RELEASED)
  t.equal((await run('check', BROKEN)).code, 1)
  t.equal((await run('check', RELEASED + GUARDED, ...AS_CUSTOMER)).code, 1)

  const { stdout } = await run('check', BROKEN + GUARDED, ...AS_CUSTOMER)
  t.match(stdout, /^Contracts: 1 change breaks clients/)
  t.match(stdout, /\nGuards: a guard can be walked around\.\n\n1\. GET \/admin answers 403/)
})

t.test('check --format json has every finding', async (t) => {
  const { run } = project(t)
  await run('freeze', RELEASED, '--api-version', 'v1')
  const { stdout } = await run('check', BROKEN + GUARDED, '--format', 'json', ...AS_CUSTOMER)
  const { contracts: { findings, ...contracts }, guards } = JSON.parse(stdout)

  t.strictSame(findings.map(({ field }) => field), ['response[200].name'])
  t.strictSame(contracts, { frozen: ['v1'], notFrozen: ['v2', '@unversioned'] })
  t.strictSame(guards, {
    findings: [{ method: 'GET', url: '/old', guarded: { url: '/admin', statusCode: 403 } }],
    checked: 5,
    unchecked: []
  })
})

t.test("check --format github makes one annotation a line, whatever a field's name", async (t) => {
  const { run } = project(t)
  await run('freeze', answering("'5%\\n::stop-commands::x': Type.String()"), '--api-version', 'v1')
  const routes = [BROKEN, GUARDED, UNREACHABLE].join(';')
  const { code, stdout } = await run('check', routes, '--format', 'github', ...AS_CUSTOMER)

  t.equal(code, 1)
  t.strictSame(stdout.trimEnd().split('\n').map((line) => line.split('::')[1]), [
    'error title=Breaking change',
    'error title=Unguarded URL',
    'warning title=Not frozen',
    'warning title=Guards not checked'
  ])
  t.match(stdout, '5%25')
  t.match(stdout, '::GET /old is open, but GET /admin answers 403.%0AFix: ')
  t.notMatch((await run('check', routes)).stdout, /^\s*::/m, 'nor does the text give a command')
})

t.test('check never passes without contracts, and still checks the guards', async (t) => {
  const { run, write } = project(t)
  const missing = await run('check', RELEASED)
  t.equal(missing.code, 2)
  t.match(missing.stdout, /^Contracts: ".*" does not exist\. Run freeze.*not checked: v1, v2\./s)
  t.equal((await run('check', GUARDED, ...AS_CUSTOMER)).code, 1)

  write('contracts/v1.json', '{}')
  const damaged = await run('check', RELEASED, '--format', 'github')
  t.equal(damaged.code, 2)
  t.match(damaged.stdout, /^::error title=Contracts not checked::FST_ALIAS_CONTRACT_FILE/)
})
