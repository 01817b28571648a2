import { Type } from '@sinclair/typebox'
import t from 'tap'
import { createApp, deny, echo, json, statuses } from '../support/app.js'

const params = Type.Object({ id: Type.Integer() })

t.test('a single unknown name is matched, before even an app-wide hook', async (t) => {
  const app = await createApp(t)
  const seen = []
  app.addHook('onRequest', async (request) => {
    seen.push({ ...request.params })
  })
  app.aliasRoute(['/items/:id', '/products/:pid'], 'GET', { schema: { params } }, echo)

  t.strictSame((await json(app, '/products/7')).params, { id: 7 })
  t.strictSame(seen, [{ id: '7' }])
  t.strictSame(await statuses(app, ['/products/x']), [400])
})

t.test('equal names match in any order, and rename settles the rest', async (t) => {
  const app = await createApp(t)
  app.aliasRoute([
    '/users/:user/posts/:post',
    '/by-post/:post/:user',
    { path: '/u/:a/p/:b', rename: { params: { a: 'user', b: 'post' } } },
    { path: '/half/:a/:b', rename: { params: { b: 'post' } } },
    { path: '/swapped/:post/:user', rename: { params: { post: 'user', user: 'post' } } }
  ], 'GET', echo)

  for (const url of ['/users/1/posts/2', '/by-post/2/1', '/u/1/p/2', '/half/1/2', '/swapped/1/2']) {
    t.strictSame((await json(app, url)).params, { user: '1', post: '2' }, url)
  }
})

t.test('the canonical path can be renamed too', async (t) => {
  const app = await createApp(t)
  app.aliasRoute([{ path: '/a/:key', rename: { params: { key: 'id' } } }, '/b/:other'], 'GET', echo)
  for (const url of ['/a/1', '/b/1']) t.strictSame((await json(app, url)).params, { id: '1' })
})

t.test('an optional or defaulted parameter may be absent, and an alias may add one', async (t) => {
  const app = await createApp(t)
  app.aliasRoute(
    ['/catalog/:id', '/catalog'],
    'GET',
    { schema: { params: Type.Partial(params) } },
    echo
  )
  app.aliasRoute(
    ['/pages/:n', '/first'],
    'GET',
    { schema: { params: Type.Object({ n: Type.Integer({ default: 1 }) }) } },
    echo
  )
  app.aliasRoute(['/notes/:id?', '/memos'], 'GET', echo)
  app.aliasRoute(['/about', '/:locale/about'], 'GET', echo)

  t.strictSame((await json(app, '/catalog')).params, {})
  t.strictSame((await json(app, '/first')).params, { n: 1 })
  t.strictSame((await json(app, '/memos')).params, {})
  t.strictSame((await json(app, '/de/about')).params, { locale: 'de' })
})

t.test('a parameter inherits the canonical regex unless it has its own', async (t) => {
  const app = await createApp(t)
  app.aliasRoute(['/a/:id(^\\d+$)', '/b/:key', '/c/:key([a-z]+)', '/d/:key?'], 'GET', echo)
  t.strictSame(
    await statuses(app, ['/b/1', '/b/x', '/c/x', '/c/1', '/d/1', '/d/x', '/d']),
    [200, 404, 200, 404, 200, 404, 200]
  )
})

t.test('a wildcard and a named parameter stand in for each other', async (t) => {
  const app = await createApp(t)
  app.aliasRoute(['/files/*', '/file/:name'], 'GET', echo)
  app.aliasRoute(['/docs/:page', '/manual/*'], 'GET', echo)
  t.strictSame((await json(app, '/file/a')).params, { '*': 'a' })
  t.strictSame((await json(app, '/manual/a/b')).params, { page: 'a/b' })
})

t.test('/users/me takes its id from request.user, behind the same guards and schema', async (t) => {
  const app = await createApp(t)
  app.addHook('onRoute', (route) => {
    route.preValidation = async (request) => {
      request.user = { id: request.headers.authorization }
    }
  })
  app.aliasRoute(
    ['/users/:id', { path: '/users/me', params: (request) => ({ id: request.user.id }) }],
    'GET',
    {
      schema: { params },
      onRequest: async (request, reply) => {
        if (!request.headers.authorization) await deny(request, reply)
      }
    },
    echo
  )

  const as = (authorization) => ({ url: '/users/me', headers: { authorization } })
  t.strictSame((await json(app, as('42'))).params, { id: 42 })
  t.strictSame(await statuses(app, ['/users/me', as('nobody')]), [401, 400])
})

t.test('an async function can look a value up, with the instance as `this`', async (t) => {
  const app = await createApp(t)
  app.decorate('slugs', { ada: 1 })
  async function lookUp (request) {
    if (request.params.slug === 'gone') {
      throw Object.assign(new Error('no such user'), { statusCode: 404 })
    }
    return { id: this.slugs[request.params.slug] }
  }
  app.aliasRoute(
    ['/users/:id', { path: '/@/:slug', params: lookUp }, { path: '/broken', params: () => 7 }],
    'GET',
    { schema: { params } },
    echo
  )

  t.equal((await json(app, '/@/ada')).params.id, 1)
  t.strictSame(await statuses(app, ['/@/gone', '/@/unknown']), [404, 400])
  t.hasStrict(await json(app, '/broken'), {
    statusCode: 500,
    code: 'FST_ALIAS_INVALID_SUPPLIED_VALUES',
    message: 'The "params" function of GET /broken must return an object.'
  })
})

t.test("supplied values override the client's, before the route's hooks run", async (t) => {
  const app = await createApp(t)
  const seen = []
  app.aliasRoute([
    '/search/:id',
    { path: '/images', params: { id: '3' }, query: { type: 'image', since: new Date(0) } },
    { path: '/mine/:id', query: async () => ({ type: 'own', page: undefined }) }
  ], 'GET', {
    schema: {
      params,
      querystring: Type.Object({ type: Type.String(), page: Type.Optional(Type.Integer()) })
    },
    onRequest: async (request) => {
      seen.push(request.query.type)
    }
  }, echo)

  t.strictSame(await json(app, '/images?type=video&page=2'), {
    params: { id: 3 },
    query: { type: 'image', page: 2, since: '1970-01-01T00:00:00.000Z' }
  })
  t.strictSame(seen, ['image'])
  t.strictSame((await json(app, '/mine/1?type=all&page=2')).query, { type: 'own' })
})

t.test('query keys are renamed', async (t) => {
  const app = await createApp(t)
  app.aliasRoute([
    '/search',
    { path: '/find', rename: { query: { q: 'text' } } },
    { path: '/swap', rename: { query: { a: 'b', b: 'a' } } }
  ], 'GET', echo)

  t.strictSame((await json(app, '/find?q=x&q=y&n=1')).query, { text: ['x', 'y'], n: '1' })
  t.strictSame((await json(app, '/find?text=ignored&q=x')).query, { text: 'x' })
  t.strictSame((await json(app, '/find')).query, {})
  t.strictSame((await json(app, '/swap?a=1&b=2')).query, { b: '1', a: '2' })
})
