// Usage: node run.js [in-process | http | start-up | load | junk] [case]
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { cpus } from 'node:os'
import autocannon from 'autocannon'
import { Fastify } from './libraries.js'
import { loadCases } from './load.js'
import { requestCases } from './request-cases.js'
import { startupCases } from './startup-cases.js'
import { assertSameResponse, interleave, median, quantile, ratiosOf } from './statistics.js'

const [onlySection, onlyCase] = process.argv.slice(2)
const chosen = (cases) =>
  Object.entries(cases).filter(([name]) => onlyCase === undefined || name === onlyCase)
const progress = () => process.stderr.write('.')

async function startWorker (...args) {
  const child = fork(new URL('worker.js', import.meta.url), args, {
    execArgv: ['--expose-gc', '--import', new URL('steady.js', import.meta.url).href]
  })
  const exited = once(child, 'exit')
  const result = await Promise.race([once(child, 'message'), exited.then(() => [])]).then(
    ([message]) => message
  )
  if (result === undefined) throw new Error(`${args.join(' ')} failed`)
  const stop = () => {
    child.disconnect()
    return exited
  }
  return { child, result, stop }
}

async function runWorker (...args) {
  const { result, stop } = await startWorker(...args)
  await stop()
  progress()
  return result
}

/** The median, its quartiles, and whether the target holds. */
function figure (ratios, target, direction = '>=') {
  const [low, middle, high] = [0.25, 0.5, 0.75].map((share) => quantile(ratios, share))
  const isMet = direction === '>=' ? middle >= target : middle <= target
  const measured = `${middle.toFixed(3)} (${low.toFixed(2)}-${high.toFixed(2)})`
  if (target === undefined) return measured
  return `${measured}  ${direction} ${target} ${isMet ? 'met' : 'MISSED'}`
}

const baselineOf = (rounds, key) => median(rounds.map(({ baseline }) => baseline[key]))
const row = ({ title, against }, ...figures) =>
  console.log(`\n${title}, against ${against}\n    ${figures.join('\n    ')}`)

async function assertSidesAgree ({ request, baselineRequest, subject, baseline }) {
  if (baselineRequest !== undefined) return
  assertSameResponse(
    await (await subject()).inject(request),
    await (await baseline()).inject(request)
  )
}

async function loadOverHttp (name, { method = 'GET', url, headers, payload: body }) {
  const servers = {
    subject: await startWorker('serve', name, 'subject'),
    baseline: await startWorker('serve', name, 'baseline')
  }
  const rounds = (count) =>
    interleave(count, async (side) => {
      const { child, result: origin } = servers[side]
      const cpuTime = async () => {
        child.send('cpu')
        const [{ user, system }] = await once(child, 'message')
        return user + system
      }
      const cpuBefore = await cpuTime()
      const start = performance.now()
      const load = await autocannon({
        url: origin + url,
        method,
        headers,
        body,
        connections: 20,
        pipelining: 10,
        duration: 0.25,
        sampleInt: 250
      })
      if (load.errors + load.non2xx > 0) throw new Error(`${name}: ${side} gave errors`)
      return {
        rate: (load['2xx'] / (performance.now() - start)) * 1000,
        perCpu: load['2xx'] / ((await cpuTime()) - cpuBefore)
      }
    })

  try {
    await rounds(4)
    return await rounds(10)
  } finally {
    await Promise.all(Object.values(servers).map(({ stop }) => stop()))
    progress()
  }
}

async function repeat (count, measure) {
  const rounds = []
  for (let at = 0; at < count; at++) rounds.push(...(await measure(at)))
  return rounds
}

const sections = {
  async 'in-process' () {
    for (const [name, benchmark] of chosen(requestCases)) {
      await assertSidesAgree(benchmark)
      const rounds = await repeat(8, (at) =>
        runWorker('inProcess', name, at % 2 === 0 ? 'subject' : 'baseline')
      )
      const target = benchmark.isTargetOverHttpOnly ? undefined : benchmark.target
      row(
        benchmark,
        `throughput ${figure(ratiosOf(rounds, 'rate'), target)}`,
        `baseline   ${Math.round(baselineOf(rounds, 'rate'))} requests/s`
      )
    }
  },

  async http () {
    for (const [name, benchmark] of chosen(requestCases)) {
      if (benchmark.baselineRequest !== undefined) continue
      await assertSidesAgree(benchmark)
      const rounds = await repeat(6, () => loadOverHttp(name, benchmark.request))
      row(
        benchmark,
        `throughput ${figure(ratiosOf(rounds, 'rate'), benchmark.target)}`,
        `per CPU    ${figure(ratiosOf(rounds, 'perCpu'))}`,
        `baseline   ${Math.round(baselineOf(rounds, 'rate'))} requests/s`
      )
    }
  },

  async 'start-up' () {
    for (const [name, benchmark] of chosen(startupCases)) {
      const rounds = await interleave(benchmark.rounds ?? 8, (side) =>
        runWorker('startUp', name, side)
      )
      const megabytes = baselineOf(rounds, 'heap') / 1e6
      row(
        benchmark,
        ...['time', 'heap'].map(
          (key) => `${key}       ${figure(ratiosOf(rounds, key), benchmark.targets?.[key], '<=')}`
        ),
        `baseline   ${Math.round(baselineOf(rounds, 'time'))} ms, ${megabytes.toFixed(1)} MB`
      )
    }
  },

  async load () {
    for (const [, benchmark] of chosen(loadCases)) {
      const rounds = await interleave(40, (side) => benchmark[side]())
      row(
        benchmark,
        `time       ${figure(ratiosOf(rounds, 'time'), benchmark.target, '<=')}`,
        `baseline   ${Math.round(baselineOf(rounds, 'time'))} ms`
      )
    }
  },

  async junk () {
    const heaps = await runWorker('junk')
    console.log('\nheap in MB after each 100,000 requests with distinct junk versions')
    console.log(`    ${heaps.map((heap) => (heap / 1e6).toFixed(2)).join(' ')}`)
  }
}

if (onlySection !== undefined && !Object.hasOwn(sections, onlySection)) {
  throw new Error(`Choose one of: ${Object.keys(sections).join(', ')}`)
}
const machine = `${cpus().length} x ${cpus()[0].model}`
console.log(`Node ${process.version}, Fastify ${Fastify().version}, ${machine}`)
console.log('Each figure is a median ratio, with its quartiles.')
for (const [name, section] of Object.entries(sections)) {
  if (onlySection !== undefined && name !== onlySection) continue
  console.log(`\n== ${name}`)
  await section()
}
