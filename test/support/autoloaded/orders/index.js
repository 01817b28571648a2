import { createRouter } from 'fastify-alias-router'

export default createRouter({
  onRequest: async (request, reply) => {
    reply.header('x-orders', 'yes')
  }
}).get(['/', '/all'], async () => ['orders'])
