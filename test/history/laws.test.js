import Ajv from 'ajv/dist/2020.js'
import fc from 'fast-check'
import { added, changed, converted, createRouter, removed, renamed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf } from '../support/app.js'
import { isZod, Type } from '../support/typebox.js'

const ajv = new Ajv({ strict: false })
const versions = ['v0', 'v1', 'v2', 'v3']
const changeAt = fc.integer({ min: 1, max: 3 }).map((index) => `v${index}`)
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 })

const { object: model } = fc.letrec((tie) => ({
  node: fc.oneof(
    { maxDepth: 2, depthIdentifier: 'model' },
    fc.record({
      kind: fc.constantFrom('number', 'converted', 'changed'),
      in: changeAt,
      hasDefault: fc.boolean(),
      wasOptional: fc.boolean(),
      hadDefault: fc.boolean(),
      hasValue: fc.boolean()
    }),
    tie('object'),
    fc.record({ kind: fc.constantFrom('array', 'wrapped'), in: changeAt, inner: tie('object') })
  ),
  object: fc.record({
    kind: fc.constant('object'),
    isPartial: fc.integer({ min: 0, max: 3 }).map((roll) => roll === 2),
    fields: fc.array(
      fc.record({
        node: tie('node'),
        isOptional: fc.boolean(),
        renamedIn: maybe(changeAt),
        presence: maybe(
          fc.record({ change: fc.constantFrom('added', 'removed', 'moved'), in: changeAt })
        )
      }),
      { minLength: 1, maxLength: 3 }
    )
  })
}))

/** Builds a schema, a value for it, and without history the schema that the handler may rely on. */
function build (node, { prefix, isOptional, self }) {
  const optional = (schema) => (isOptional ? Type.Optional(schema) : schema)
  if (node.kind === 'object') {
    const { schema, plain, value } = buildObject(node, prefix, self)
    return { schema: optional(schema), plain: optional(plain), value }
  }
  if (node.kind === 'array' || node.kind === 'wrapped') {
    const { schema, plain, value } = buildObject(node.inner, prefix)
    const list = optional(Type.Array(schema))
    const wrapping = { in: node.in, from: schema, up: (one) => [one], down: ([one]) => one }
    return {
      schema: node.kind === 'array' ? list : converted(list, wrapping),
      plain: optional(Type.Array(plain)),
      value: [value]
    }
  }

  const plain = optional(Type.Integer({ minimum: 0, ...(node.hasDefault && { default: 3 }) }))
  const old = (schema) => (node.wasOptional ? Type.Optional(schema) : schema)
  const schema = {
    number: () => plain,
    converted: () =>
      converted(plain, {
        in: node.in,
        from: old(Type.String({ pattern: '^x*$', ...(node.hadDefault && { default: 'xx' }) })),
        value: node.hasValue ? () => 'x' : undefined,
        up: (text = '') => text.length,
        down: (n) => 'x'.repeat(n)
      }),
    changed: () =>
      changed(plain, {
        in: node.in,
        value: node.hasValue ? () => 1 : undefined,
        from: old(
          Type.Integer({
            minimum: 0,
            maximum: 9,
            ...((node.hadDefault || node.wasOptional) && { default: 5 })
          })
        )
      })
  }[node.kind]()
  // Where `value` stands in, the handler leaves an optional field out.
  const isLeftOut = isOptional && node.hasValue && node.kind !== 'number'
  return { schema, plain, value: 7, isLeftOut }
}

function buildObject ({ fields, isPartial }, prefix, self) {
  const [schemas, plains, value] = [{}, {}, {}]
  for (const [at, { node, isOptional, renamedIn, presence }] of fields.entries()) {
    const name = `${prefix}${at}`
    const built = build(node, { prefix: name, isOptional })
    let schema = renamedIn
      ? renamed(built.schema, { in: renamedIn, from: `${name}_old` })
      : built.schema
    if (presence?.change === 'added') {
      schema = added(schema, { in: presence.in, default: built.value })
    }
    if (presence?.change === 'removed') {
      schema = removed(schema, { in: presence.in, value: () => built.value })
    }
    if (presence?.change === 'moved') {
      const box = (inner) =>
        isOptional ? Type.Optional(Type.Object({ inner })) : Type.Object({ inner })
      const required = Type.Optional(built.plain, false)
      schemas[`${name}_box`] = added(box(required), { in: presence.in })
      plains[`${name}_box`] = box(required)
      value[`${name}_box`] = { inner: built.value }
      schemas[name] = removed(built.plain, {
        in: presence.in,
        value: (parent) => parent[`${name}_box`]?.inner,
        into: (inner) => ({ [`${name}_box`]: { inner } })
      })
      continue
    }
    schemas[name] = schema
    plains[name] = presence?.change === 'removed' ? Type.Optional(built.plain) : built.plain
    if (presence?.change !== 'removed' && !built.isLeftOut) value[name] = built.value
  }
  if (self) {
    ;[schemas.child, plains.child] = [
      Type.Optional(renamed(self, { in: 'v2', from: 'kid' })),
      Type.Optional(isZod ? Type.Ref('Plain') : { $ref: '#' })
    ]
  }
  const shape = (properties) =>
    isPartial ? Type.Partial(Type.Object(properties)) : Type.Object(properties)
  return { schema: shape(schemas), plain: shape(plains), value }
}

/** A value that the documented schema allows. `roll` decides which optional fields it has. */
function sampleOf (given, components, roll, depth = 0) {
  const schema = resolve(given, components)
  if (schema.type === 'array') return [sampleOf(schema.items, components, roll, depth + 1)]
  if (schema.type !== 'object') return schema.type === 'string' ? 'xxx' : 4
  const sent = Object.entries(schema.properties).filter(
    ([name]) => schema.required?.includes(name) || (depth < 4 && roll())
  )
  return Object.fromEntries(
    sent.map(([name, inner]) => [name, sampleOf(inner, components, roll, depth + 1)])
  )
}

function resolve (schema, components) {
  const inner = schema.$ref ? components.schemas[schema.$ref.split('/').at(-1)] : schema.allOf?.[0]
  return inner ? resolve(inner, components) : schema
}

const keysIn = (value) =>
  typeof value === 'object'
    ? Object.entries(value).flatMap(([key, inner]) => [
      ...(Array.isArray(value) ? [] : [key]),
      ...keysIn(inner)
    ])
    : []

/** Adds, to each object, every name that any version has but that this one lacks there. */
function withForeignNames (value, given, components, names) {
  const schema = resolve(given, components)
  if (Array.isArray(value)) {
    return value.map((item) => withForeignNames(item, schema.items, components, names))
  }
  if (typeof value !== 'object') return value
  const own = Object.entries(value).map(([key, inner]) => [
    key,
    withForeignNames(inner, schema.properties[key], components, names)
  ])
  const [sibling] = Object.keys(schema.properties).filter((name) => name.startsWith('f'))
  const level = sibling?.match(/^f\d*/)[0].slice(0, -1)
  const foreign = names.filter(
    (name) =>
      !(name in schema.properties) &&
      name.match(/^f\d*/)?.[0].slice(0, -1) === level &&
      level !== undefined
  )
  return {
    ...Object.fromEntries(own),
    ...Object.fromEntries(foreign.map((name) => [name, 'FOREIGN']))
  }
}

function checkerOf (plain) {
  if (!isZod) return ajv.compile(JSON.parse(JSON.stringify(plain)))
  const named = Type.Object(plain.shape, { $id: 'Plain' })
  return (value) => named.safeParse(value).success
}

t.test('requests reach the handler valid, responses are valid, no name leaks', async (t) => {
  await fc.assert(
    fc.asyncProperty(
      model,
      fc.boolean(),
      fc.infiniteStream(fc.boolean()),
      async (root, isRecursive, rolls) => {
        let built = isRecursive ? undefined : buildObject(root, 'f')
        const schema =
          built?.schema ??
          Type.Recursive((Self) => (built = buildObject(root, 'f', Self)).schema, { $id: 'Root' })
        const value = isRecursive ? { ...built.value, child: built.value } : built.value
        const app = await createApp(t, { docs: { ui: false } })
        const router = createRouter()
          .get('/a', { schema: { response: { 200: schema } } }, async () => value)
          .post('/a', { schema: { body: schema } }, async ({ body }) => body)
        await app.register(router, { versioning: { versions, header: 'v' } })

        await app.ready()
        const names = [
          ...new Set(
            JSON.stringify(versions.map((version) => app.apiDocument(version))).match(
              /(?<=")f\d+(_old|_box)?(?=":)/g
            )
          )
        ]
        const isNewest = checkerOf(built.plain)
        const broken = []
        for (const version of versions) {
          const {
            paths: {
              '/a': { get, post }
            },
            components
          } = await documentOf(app, version)
          const [responseSchema, requestSchema] = [get.responses[200], post.requestBody].map(
            ({ content }) => content['application/json'].schema
          )
          const headers = { v: version }

          const response = await app.inject({ url: '/a', headers })
          const documented = JSON.stringify([responseSchema, components])
          const isValid =
            response.statusCode === 200 &&
            ajv.validate({ ...responseSchema, components }, response.json())
          if (
            !isValid ||
            keysIn(response.json()).some((key) => !documented.includes(`"${key}":`))
          ) {
            broken.push([version, 'response', response.body])
          }

          for (const roll of [() => false, () => true, () => rolls.next().value]) {
            const payload = sampleOf(requestSchema, components, roll)
            const plain = await app.inject({ method: 'POST', url: '/a', headers, payload })
            if (plain.statusCode !== 200 || !isNewest(plain.json())) {
              broken.push([version, payload, plain.body])
            }
            const noisy = await app.inject({
              method: 'POST',
              url: '/a',
              headers,
              payload: withForeignNames(payload, requestSchema, components, names)
            })
            if (noisy.body !== plain.body) broken.push([version, 'foreign', noisy.body])
          }
        }
        await app.close()
        return t.strictSame(broken, [])
      }
    ),
    {
      seed: Number(process.env.SEED ?? 1417),
      numRuns: Number(process.env.RUNS ?? 40),
      endOnFailure: !process.env.SHRINK
    }
  )
})
