export default async function (app) {
  app.addHook('onRequest', async (request, reply) =>
    request.headers.token ? undefined : reply.code(401).send()
  )
}
