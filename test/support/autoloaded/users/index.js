import { createRouter } from 'fastify-alias-router'

export default createRouter({
  onRequest: async (request, reply) => {
    reply.header('x-users', 'yes')
  }
}).get(['/', '/all'], async () => ['users'])
