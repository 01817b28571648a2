export default async function (app) {
  app.get('/open', async () => ['open'])
}
