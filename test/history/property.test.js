import Ajv from 'ajv/dist/2020.js'
import fc from 'fast-check'
import { added, converted, createRouter, removed, renamed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, json } from '../support/app.js'
import { isZod, Type } from '../support/typebox.js'

const ajv = new Ajv({ strict: false })
const NEWEST = 4
const versions = Array.from({ length: NEWEST + 1 }, (_, at) => `v${at}`)
const changeAt = fc.integer({ min: 1, max: NEWEST })
const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 })

// A model is a tree of plain data, from which the schema, a value and the
// reference conversion are made.
const { object: model } = fc.letrec((tie) => ({
  node: fc.oneof(
    { maxDepth: 3, depthIdentifier: 'model' },
    fc.record({
      kind: fc.constant('number'),
      scaledIn: fc.uniqueArray(changeAt, { maxLength: 2 })
    }),
    tie('object'),
    fc.record({
      kind: fc.constantFrom('array', 'record', 'nullable', 'shared'),
      inner: tie('object')
    }),
    fc.record({ kind: fc.constant('union'), branches: fc.tuple(tie('object'), tie('object')) })
  ),
  object: fc.record({
    kind: fc.constant('object'),
    fields: fc.array(
      fc.record({
        node: tie('node'),
        renamedIn: fc.uniqueArray(changeAt, { maxLength: 3 }),
        presence: sometimes(
          fc.record({ change: fc.constantFrom('added', 'removed'), in: changeAt })
        ),
        wrapsInReverse: fc.boolean()
      }),
      { minLength: 1, maxLength: 3 }
    )
  })
}))

const nameAt = ({ renamedIn }, position, version) =>
  `f${position}_${renamedIn.filter((change) => change <= version).length}`

/** @param code the version whose shape the code has. Later changes are written with "to". */
function schemaOf (node, shared, tag, code = NEWEST) {
  const inner = () => schemaOf(node.inner, shared, undefined, code)
  switch (node.kind) {
    case 'number':
      return node.scaledIn.reduce(
        (schema, change) =>
          converted(schema, {
            in: `v${change}`,
            [change > code ? 'to' : 'from']: Type.Integer(),
            up: (n) => (n - 1) / change,
            down: (n) => n * change + 1
          }),
        Type.Integer()
      )
    case 'array':
      return Type.Array(inner())
    case 'record':
      return Type.Record(Type.String(), inner())
    case 'nullable':
      return Type.Union([inner(), Type.Null()])
    case 'union':
      return Type.Union(
        node.branches.map((branch, at) =>
          schemaOf(branch, shared, { tag: Type.Literal(`t${at}`) }, code))
      )
    case 'shared':
      if (isZod) return inner().meta({ id: `S${shared.push(undefined)}` })
      return Type.Ref(`S${shared.push({ ...inner(), $id: `S${shared.length}` }) - 1}`)
  }
  const fields = node.fields.map((field, position) => {
    const wrappers = field.renamedIn.map(
      (change) => (schema) => renamed(schema, change > code
        ? { in: `v${change}`, to: nameAt(field, position, change) }
        : { in: `v${change}`, from: nameAt(field, position, change - 1) })
    )
    const options = { in: `v${field.presence?.in}` }
    if (field.presence?.change === 'added') {
      wrappers.push((schema) => added(schema, { ...options, default: valueOf(field.node) }))
    }
    if (field.presence?.change === 'removed') wrappers.push((schema) => removed(schema, options))
    if (field.wrapsInReverse) wrappers.reverse()
    return [
      nameAt(field, position, code),
      wrappers.reduce((schema, wrap) => wrap(schema), schemaOf(field.node, shared, undefined, code))
    ]
  })
  return Type.Object({ ...tag, ...Object.fromEntries(fields) })
}

function valueOf (node) {
  switch (node.kind) {
    case 'number':
      return 7
    case 'array':
      return [valueOf(node.inner), valueOf(node.inner)]
    case 'record':
      return { key: valueOf(node.inner) }
    case 'nullable':
      return node.inner.fields.length === 1 ? null : valueOf(node.inner)
    case 'shared':
      return valueOf(node.inner)
    case 'union': {
      const at = node.branches[0].fields.length % 2
      return { tag: `t${at}`, ...valueOf(node.branches[at]) }
    }
  }
  return Object.fromEntries(
    node.fields.map((field, position) => [nameAt(field, position, NEWEST), valueOf(field.node)])
  )
}

/** Walks a value beside its model. `onField` gives an object's new entries for one field. */
function walk (node, value, onNumber, onField) {
  const next = (inner, item) => walk(inner, item, onNumber, onField)
  switch (node.kind) {
    case 'number':
      return onNumber(node, value)
    case 'array':
      return value.map((item) => next(node.inner, item))
    case 'record':
      return { key: next(node.inner, value.key) }
    case 'nullable':
    case 'shared':
      return value && next(node.inner, value)
    case 'union':
      return { tag: value.tag, ...next(node.branches[value.tag[1]], value) }
  }
  return Object.fromEntries(
    node.fields.flatMap((field, position) =>
      onField(field, (version) => nameAt(field, position, version), value, next)
    )
  )
}

/** The reference: undo one version at a time, then hide what was already removed. */
function responseIn (version, root) {
  let value = valueOf(root)
  for (let step = NEWEST; step > version; step--) {
    value = walk(
      root,
      value,
      ({ scaledIn }, n) => (scaledIn.includes(step) ? n * step + 1 : n),
      ({ node, presence }, name, object, next) =>
        !(name(step) in object) || (presence?.change === 'added' && presence.in === step)
          ? []
          : [[name(step - 1), next(node, object[name(step)])]]
    )
  }
  return withoutRemoved(root, value, version, version)
}

/** `namesOf` is the version whose names the value has. Only Zod parses a default. */
function withoutRemoved (root, value, version, namesOf) {
  return walk(root, value, (_, n) => n, ({ node, presence }, name, object, next) => {
    const key = name(namesOf)
    if (!(key in object) || (presence?.change === 'removed' && presence.in <= version)) return []
    return [
      [
        key,
        presence?.change === 'added' && presence.in > version && !isZod
          ? object[key]
          : next(node, object[key])
      ]
    ]
  })
}

t.test('a response fits its document, equals a stepwise conversion, and comes back', async (t) => {
  await fc.assert(
    fc.asyncProperty(model, async (root) => {
      const shared = []
      const schema = schemaOf(root, shared)
      const app = await createApp(t, { docs: { ui: false } })
      for (const one of shared) app.addSchema(one)
      const router = createRouter()
        .get('/a', { schema: { response: { 200: schema } } }, async () => valueOf(root))
        .post('/a', { schema: { body: schema } }, async ({ body }) => body)
      await app.register(router, { versioning: { versions, header: 'api-version' } })

      const actual = []
      for (const version of versions) {
        const headers = { 'api-version': version }
        const { paths, components } = await documentOf(app, version)
        const response = await json(app, { url: '/a', headers })
        const fits = ajv.validate(
          { ...paths['/a'].get.responses[200].content['application/json'].schema, components },
          response
        )
        actual.push({
          fits,
          response,
          received: await json(app, { method: 'POST', url: '/a', headers, payload: response })
        })
      }
      return t.strictSame(
        actual,
        versions.map((_, version) => ({
          fits: true,
          response: responseIn(version, root),
          received: withoutRemoved(root, valueOf(root), version, NEWEST)
        }))
      )
    }),
    { seed: 20264, numRuns: 60 }
  )
})

/** The model without `added` and `removed`, which have no form with "to". */
const withoutPresence = (root) => JSON.parse(JSON.stringify(root, (key, value) =>
  key === 'presence' ? undefined : value))

/** Renames the keys of a value, but for that of a record. */
function withKeys (rename, value) {
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.map((item) => withKeys(rename, item))
  return Object.fromEntries(Object.entries(value)
    .map(([key, inner]) => [key === 'key' ? key : rename(key), withKeys(rename, inner)]))
}

const keyChange = sometimes(fc.record({ side: fc.constantFrom('from', 'to'), in: changeAt }))
const shout = (name) => name.toUpperCase()

t.test('the wire is the same wherever the code stands, and renameKeys comes on top', async (t) => {
  await fc.assert(
    fc.asyncProperty(model.map(withoutPresence), fc.nat(NEWEST), keyChange,
      async (root, code, keys) => {
        const shared = []
        const schema = schemaOf(root, shared, undefined, code)
        const inCode = responseIn(code, root)
        const app = await createApp(t, { docs: { ui: false } })
        for (const one of shared) app.addSchema(one)
        const bodies = []
        const options = { schema: { body: schema, response: { 200: schema } } }
        const router = createRouter().post('/a', options, async ({ body }) => {
          bodies.push(body)
          return inCode
        })
        const declared = versions.map((name, at) =>
          at === keys?.in ? { name, renameKeys: { [keys.side]: shout } } : name)
        await app.register(router, { versioning: { versions: declared, header: 'api-version' } })

        const [actual, expected] = [[], []]
        for (const [at, version] of versions.entries()) {
          const isRenamed = keys !== undefined && (at >= keys.in) === (keys.side === 'to')
          const payload = withKeys(isRenamed ? shout : String, responseIn(at, root))
          const headers = { 'api-version': version }
          const response = await json(app, { method: 'POST', url: '/a', headers, payload })
          const { paths, components } = await documentOf(app, version)
          const documented = paths['/a'].post.responses[200].content['application/json'].schema
          const fits = ajv.validate({ ...documented, components }, response)
          const serialized = JSON.parse(app.apiSerializer(schema, version)(inCode))
          actual.push({ fits, response, serialized, received: bodies.pop() })
          expected.push({ fits: true, response: payload, serialized: payload, received: inCode })
        }
        return t.strictSame(actual, expected)
      }),
    { seed: 20265, numRuns: Number(process.env.RUNS ?? 40) }
  )
})
