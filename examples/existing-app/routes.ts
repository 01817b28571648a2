// An ordinary app: nothing in this file knows of aliases or versions.
import rateLimit from '@fastify/rate-limit'
import type { FastifyInstance } from 'fastify'
import Type, { type Static } from 'typebox'

const Task = Type.Object({ id: Type.Integer(), name: Type.String({ minLength: 1 }) })
const NewTask = Type.Omit(Task, ['id'])
const Id = Type.Pick(Task, ['id'])

const documented = { tags: ['tasks'], security: [{ token: [] }] }

async function tasks (app: FastifyInstance): Promise<void> {
  const all: Static<typeof Task>[] = []

  app.setNotFoundHandler(async (_request, reply) => reply.code(404).send({ error: 'No such task' }))

  app.get('/', { schema: { ...documented, response: { 200: Type.Array(Task) } } }, async () => all)

  app.get<{ Params: Static<typeof Id> }>('/:id', {
    schema: { ...documented, params: Id, response: { 200: Task } }
  }, async ({ params }, reply) => all[params.id - 1] ?? reply.callNotFound())

  app.post<{ Body: Static<typeof NewTask> }>('/', {
    schema: { ...documented, body: NewTask, response: { 201: Task } },
    config: { rateLimit: { max: 3 } }
  }, async ({ body }, reply) => {
    all.push({ id: all.length + 1, name: body.name })
    return reply.code(201).header('location', `/api/tasks/${all.length}`).send(all.at(-1))
  })
}

export async function routes (app: FastifyInstance): Promise<void> {
  await app.register(rateLimit, { global: false })
  app.get('/health', async () => ({ ok: true }))
  await app.register(tasks, { prefix: '/tasks' })
}
