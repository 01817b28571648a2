// Runs one measurement in a fresh process, and sends the result to run.js.
import { dispatch } from './dispatch.js'
import { aliasRouter, Fastify } from './libraries.js'
import { requestCases } from './request-cases.js'
import { startupCases } from './startup-cases.js'
import { assertSameResponse, interleave } from './statistics.js'

function heapUsed () {
  global.gc()
  global.gc()
  return process.memoryUsage().heapUsed
}

const jobs = {
  async inProcess (name, first) {
    const { request, baselineRequest = request, count = 2000, ...sides } = requestCases[name]
    const requests = { subject: request, baseline: baselineRequest }
    const apps = {}
    for (const side of new Set([first, 'subject', 'baseline'])) {
      apps[side] = await (await sides[side]()).ready()
    }

    const rounds = (length) =>
      interleave(length, async (side) => {
        const start = performance.now()
        await dispatch(apps[side], () => requests[side], count)
        return { rate: (count / (performance.now() - start)) * 1000 }
      })
    await rounds(20)
    const measured = await rounds(80)

    // Afterwards, so that inject's mock objects do not shape the compiled code;
    // run.js checks before timing.
    if (baselineRequest === request) {
      assertSameResponse(
        ...(await Promise.all(Object.values(apps).map((app) => app.inject(request))))
      )
    }
    return measured
  },

  async serve (name, side) {
    const app = await requestCases[name][side]()
    process.on('message', () => process.send(process.cpuUsage()))
    return app.listen({ host: '127.0.0.1', port: 0 })
  },

  async startUp (name, side) {
    // Loading code is the same for every size of app, and would hide how the rest grows.
    const warmUp = Fastify()
    await warmUp.register(aliasRouter, { docs: true })
    await warmUp
      .get(
        '/:id',
        { schema: { params: { type: 'object' }, response: { 200: { type: 'object' } } } },
        () => {}
      )
      .ready()

    const prepared = await startupCases[name].prepare?.(side)
    const before = heapUsed()
    const start = performance.now()
    const app = await startupCases[name][side](prepared)
    const time = performance.now() - start
    const heap = heapUsed() - before
    await app.close()
    return { time, heap }
  },

  async junk () {
    const app = await (await requestCases.unrelated.subject()).ready()
    const sources = [
      (junk) => ({ url: '/users/7', headers: { 'api-version': junk } }),
      (junk) => ({ url: `/users/7?v=${junk}` }),
      (junk) => ({ url: '/users/7', headers: { accept: `application/vnd.shop.${junk}+json` } })
    ]
    const heaps = []
    for (let round = 0; round < 10; round++) {
      await dispatch(app, (at) => sources[at % sources.length](`junk-${round}-${at}`), 100_000, 400)
      heaps.push(heapUsed())
    }
    return heaps
  }
}

const [job, ...args] = process.argv.slice(2)
process.on('disconnect', () => process.exit())
process.send(await jobs[job](...args))
