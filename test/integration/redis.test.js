import t from 'tap'
import { startServer } from '../support/server.js'
import { freePort, startProgram, temporaryFolder } from './support/system.js'

t.test("on one Redis, two processes share one budget for each route's aliases", async (t) => {
  const port = await freePort()
  await startProgram(t, 'redis-server', [
    '--bind',
    '127.0.0.1',
    '--port',
    String(port),
    '--save',
    '',
    '--dir',
    await temporaryFolder(t)
  ], port)
  const start = () =>
    startServer(t, 'test/integration/support/limited-server.js', { REDIS_PORT: String(port) })
  const [first, second] = await Promise.all([start(), start()])

  const requests = [
    [first, '/login', 200],
    [second, '/v1/signin', 200],
    [first, '/v2/signin', 200],
    [second, '/v2/login', 429],
    [first, '/signin', 429],
    [second, '/find', 200],
    [first, '/v2/search', 200],
    [first, '/own', 200],
    [second, '/v2/own', 429]
  ]
  for (const [server, path, status] of requests) {
    t.equal((await fetch(new URL(path, server))).status, status, path)
  }
})
