import t from 'tap'
import { command, lines } from '../support/command.js'

t.test('--help names every command and option, with examples', async (t) => {
  const { code, stdout, stderr } = await command(['--help'])
  t.strictSame([code, stderr], [0, ''])
  t.strictSame(stdout.match(/^[a-z]+(?= {3})/gm), ['routes', 'openapi', 'freeze', 'check'])
  t.match(stdout, /Examples:\n {2}fastify-alias-router routes/)
  t.equal((await command(['check', '-h'])).stdout, stdout)
})

t.test('a wrong call exits with 2 and says what is wrong, before any app starts', async (t) => {
  const badHeader = "--header takes name:value, as in --header 'authorization: Bearer customer'."
  const calls = [
    [[], 'Name a command: routes, openapi, freeze, check.'],
    [['toString', 'a.js'], '"toString" is no command. Use one: routes, openapi, freeze, check.'],
    [['routes'], "Name the app's module, as in: fastify-alias-router routes app.js"],
    [['routes', 'a.js', 'b.js'], 'routes takes one module, but "b.js" follows.'],
    [['routes', 'a.js', '--yaml'], 'routes has no --yaml. It takes --json.'],
    [['freeze', 'a.js', '--api-version='], '--api-version is empty.'],
    [['check', 'a.js', '--format', 'xml'], '--format is "xml". Use one of: text, github, json.'],
    [['check', 'a.js', '--header', 'Bearer secret'], badHeader],
    [['check', 'a.js', '--header', 'a b: c'], badHeader]
  ]
  const launch = () => t.fail('an app started')
  for (const [args, problem] of calls) {
    const stderr = lines(problem, 'See fastify-alias-router --help.')
    t.strictSame(await command(args, { launch }), { code: 2, stdout: '', stderr }, args.join(' '))
  }

  const unknown = await command(['routes', 'a.js', '--jsno'], { launch })
  t.equal(unknown.code, 2)
  t.match(unknown.stderr, /^Unknown option '--jsno'\.?\nSee /)
})
