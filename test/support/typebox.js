// The history tests run three times. This gives them `typebox` 1.x or Zod under the same names.
export const isTypeBox1 = process.env.TYPEBOX === '1'
export const isZod = process.env.TYPEBOX === 'zod'

function withOldNames ({ Type: One }) {
  return {
    ...One,
    Composite: (objects) => One.Evaluate(One.Intersect(objects)),
    Module: (definitions) => ({ Import: (name) => One.Cyclic(definitions, name) }),
    Recursive: (build, { $id }) => One.Object(build(One.Ref($id)).properties, { $id })
  }
}

async function loadType () {
  if (isTypeBox1) return withOldNames(await import('typebox'))
  return (await import(isZod ? './zod-type.js' : '@sinclair/typebox')).Type
}

export const Type = await loadType()
export const { TypeBoxValidatorCompiler } = await import(
  isTypeBox1 ? 'type-provider-typebox-6' : '@fastify/type-provider-typebox'
)
