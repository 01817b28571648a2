import { executionAsyncResource } from 'node:async_hooks'

// A full garbage collection while no tick is queued can leave `process.nextTick` on a slow path for
// good, which costs a server about 20%. Whether one happens depends on what a process loaded, and
// not on its routes. Keeping one tick's object alive puts every side on the fast path.
export const tick = await new Promise((resolve) =>
  process.nextTick(() => resolve(executionAsyncResource()))
)
