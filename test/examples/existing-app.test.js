import t from 'tap'
import { valid } from '../support/app.js'
import { startServer } from '../support/server.js'

const headers = { authorization: 'Bearer demo', 'content-type': 'application/json' }
const create = (name) => ['/tasks', { method: 'POST', headers, body: JSON.stringify({ name }) }]
const REQUESTS = [
  ['/health'],
  ['/tasks'],
  ['/tasks/1'],
  ['/tasks/1/x'],
  create('a'),
  create(''),
  create('b'),
  create('c'),
  ['/tasks/', { headers }],
  ['/tasks/2', { headers }],
  ['/tasks/x', { headers }],
  ['/tasks/9', { headers }],
  ['/tasks/1/x', { headers }],
  ['/tasks/1', { method: 'HEAD', headers }]
]

async function answers (origin, prefixAt) {
  const seen = []
  for (const [at, [path, init]] of REQUESTS.entries()) {
    const response = await fetch(new URL(prefixAt(at) + path, origin), init)
    const {
      date,
      'x-ratelimit-reset': reset,
      'retry-after': retry,
      ...sent
    } = Object.fromEntries(response.headers)
    sent.location &&= sent.location.replace(prefixAt(at), '<prefix>')
    seen.push([response.status, sent, response.status === 429 ? undefined : await response.text()])
  }
  return seen
}

t.test('the app answers the same with versions as without, under every prefix', async (t) => {
  const [plain, versioned] = await Promise.all(
    [{ PLAIN: '1' }, {}].map((env) => startServer(t, 'examples/existing-app/server.ts', env))
  )
  const expected = await answers(plain, () => '/api')
  t.strictSame(
    expected.map(([status]) => status),
    [200, 401, 401, 401, 201, 400, 201, 429, 200, 200, 400, 404, 404, 200]
  )
  t.strictSame(await answers(versioned, (at) => ['/api/v1', '/api/v2', '/api'][at % 3]), expected)

  const document = await valid(
    await (await fetch(new URL('/docs/versions/v2/json', versioned))).json()
  )
  t.strictSame(
    [document.info.title, Object.keys(document.paths)],
    ['Tasks', ['/api/v2/tasks', '/api/v2/tasks/{id}']]
  )
})
