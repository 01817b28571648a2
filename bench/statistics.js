import assert from 'node:assert/strict'

export function quantile (values, share) {
  const sorted = values.toSorted((a, b) => a - b)
  const at = (sorted.length - 1) * share
  return (sorted[Math.floor(at)] + sorted[Math.ceil(at)]) / 2
}

export const median = (values) => quantile(values, 0.5)

/**
 * Measures the two sides back to back, `count` times. They take turns to go first, so that drift
 * favours neither.
 */
export async function interleave (count, measure) {
  const rounds = []
  for (let at = 0; at < count; at++) {
    const round = {}
    for (const side of at % 2 === 0 ? ['subject', 'baseline'] : ['baseline', 'subject']) {
      round[side] = await measure(side)
    }
    rounds.push(round)
  }
  return rounds
}

export const ratiosOf = (rounds, key) =>
  rounds.map(({ subject, baseline }) => subject[key] / baseline[key])

export function assertSameResponse (first, second) {
  const essence = ({ statusCode, headers: { date, ...headers }, body }) => ({
    statusCode,
    headers,
    body
  })
  assert.equal(first.statusCode, 200)
  assert.deepEqual(essence(first), essence(second))
}
