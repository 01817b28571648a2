import fc from 'fast-check'
import { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, json, mark, trail } from '../support/app.js'

const slashes = fc.constantFrom('', '/')
const piece = fc.record({
  lead: slashes,
  trail: slashes,
  kind: fc.constantFrom('none', 'word', 'parameter')
})
const { tree } = fc.letrec((tie) => ({
  tree: fc.record({
    prefix: piece,
    aliases: fc.array(slashes, { maxLength: 2 }),
    children: fc.oneof(
      { maxDepth: 2 },
      fc.constant([]),
      fc.array(
        fc.record({ child: tie('tree'), mounts: fc.array(piece, { minLength: 1, maxLength: 2 }) }),
        { maxLength: 2 }
      )
    )
  })
}))

/**
 * Builds the routers and, beside them, the model: each URL's segments and the guards on the way to
 * it.
 */
function build ({ prefix, aliases, children }, name) {
  const segmentsOf = ({ kind }, label) =>
    ({ none: [], word: [label], parameter: [label, `:${label}`] })[kind]
  const textOf = (given, label) => given.lead + segmentsOf(given, label).join('/') + given.trail

  const router = createRouter({ prefix: textOf(prefix, name), onRequest: mark(name) })
  router.get([`/${name}r`, ...aliases.map((lead, at) => `${lead}${name}a${at}`)], trail)
  const inside = [`${name}r`, ...aliases.map((_, at) => `${name}a${at}`)].map((last) => ({
    segments: [last],
    guards: []
  }))

  children.forEach(({ child, mounts }, at) => {
    const built = build(child, `${name}c${at}`)
    mounts.forEach((given, number) => {
      // A second mount without a prefix would clash with the first.
      const mount = number > 0 && given.kind === 'none' ? { ...given, kind: 'word' } : given
      const label = `${name}m${at}x${number}`
      router.include(built.router, { prefix: textOf(mount, label), onRequest: mark(label) })
      inside.push(
        ...built.model.map(({ segments, guards }) => ({
          segments: [...segmentsOf(mount, label), ...segments],
          guards: [label, ...guards]
        }))
      )
    })
  })

  const model = inside.map(({ segments, guards }) => ({
    segments: [...segmentsOf(prefix, name), ...segments],
    guards: [name, ...guards]
  }))
  return { router, model }
}

t.test("a tree of routers serves the model's URLs, each behind all its ancestors", async (t) => {
  await fc.assert(
    fc.asyncProperty(tree, async (shape) => {
      const { router, model } = build(shape, 'n')
      const app = await createApp(t, { docs: { ui: false } })
      const registered = []
      app.addHook('onRoute', ({ method, url }) => {
        if (method === 'GET') registered.push(url)
      })
      await app.register(router)

      const urls = model.map(({ segments }) => `/${segments.join('/')}`)
      const actual = {
        registered,
        listed: app.listAliases().map(({ url }) => url),
        documented: Object.keys((await documentOf(app)).paths),
        guards: await Promise.all(urls.map((url) => json(app, url.replace(/:\w+/g, '1'))))
      }
      return t.strictSame(actual, {
        registered: urls,
        listed: urls,
        documented: urls.map((url) => url.replace(/:(\w+)/g, '{$1}')),
        guards: model.map(({ guards }) => guards)
      })
    }),
    { seed: 20261, numRuns: 60 }
  )
})
