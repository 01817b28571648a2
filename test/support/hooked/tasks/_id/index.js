export default async function (app) {
  app.get('/', async ({ params, apiVersion }) => [params.id, apiVersion])
}
