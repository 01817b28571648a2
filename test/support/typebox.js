// The history tests run twice. The second time, this gives them `typebox` 1.x under the same names.
export const isTypeBox1 = process.env.TYPEBOX === '1'

function withOldNames ({ Type: One }) {
  return {
    ...One,
    Composite: (objects) => One.Evaluate(One.Intersect(objects)),
    Module: (definitions) => ({ Import: (name) => One.Cyclic(definitions, name) }),
    Recursive: (build, { $id }) => One.Object(build(One.Ref($id)).properties, { $id })
  }
}

export const Type = isTypeBox1
  ? withOldNames(await import('typebox'))
  : (await import('@sinclair/typebox')).Type
export const { TypeBoxValidatorCompiler } = await import(
  isTypeBox1 ? 'type-provider-typebox-6' : '@fastify/type-provider-typebox'
)
