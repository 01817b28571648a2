import t from 'tap'
import { startServer } from '../support/server.js'

t.test('calls to the deprecated path are counted by pattern', async (t) => {
  const metrics = await startServer(t, 'examples/deprecation-metrics.ts')
  const series = async () =>
    (await (await fetch(metrics)).text())
      .split('\n')
      .filter((line) => line.startsWith('deprecated'))

  t.strictSame(await series(), ['deprecated_requests_total{method="GET",url="/purchases/:id"} 0'])
  for (const path of ['/purchases/1', '/purchases/2', '/orders/1']) {
    await fetch(new URL(path, metrics))
  }
  t.strictSame(await series(), ['deprecated_requests_total{method="GET",url="/purchases/:id"} 2'])
})
