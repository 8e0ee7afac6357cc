// SSE and graphql-ws, under `serve` and in an application's own Yoga.
import { once } from 'node:events'
import { createServer, request } from 'node:http'
import { json } from 'node:stream/consumers'
import { createInlineSigningKeyProvider, useJWT } from '@graphql-yoga/plugin-jwt'
import { useJoinery } from 'graphql-joinery'
import { useServer } from 'graphql-ws/use/ws'
import { createSchema, createYoga } from 'graphql-yoga'
import jwt from 'jsonwebtoken'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { WebSocketServer } from 'ws'
import { eventually } from '../operations/support/wait.js'
import { engines } from '../support/scratch.js'
import { codeOf, socketTo, viaSse } from './clients.js'
import { as, bodies, config, context, edit, NOTES, notesOn, serveNotes, typeDefs } from './notes.js'

const signedIn = (url, user, options) => socketTo(url, { connectionParams: { authorization: user }, ...options })

/** `{ header(name) }` gives what `context` got. */
const echo = {
  typeDefs: [typeDefs, 'extend type Query { header(name: String!): String }'],
  resolvers: { Query: { header: (_, { name }, { request }) => request.headers.get(name) } },
}
async function headersOf(socket, ...names) {
  const { data } = await socket.ask(`{ ${names.map((name, i) => `h${i}: header(name: "${name}")`)} }`)
  return Object.values(data)
}

describe('serve', () => {
  test.each(engines)('runs every kind of operation over a socket, beside SSE, on %s', async (engine) => {
    const { url } = await serveNotes({}, engine)
    const ann = signedIn(url, 'ann')
    const clients = [ann.send(NOTES), await viaSse(url, NOTES, as('ann'))]
    const bob = signedIn(url, 'bob').send(NOTES)
    for (const client of clients) await client.sees(bodies('a'))
    expect(await ann.ask(edit(1, 'é😀'))).toEqual({ data: { updateNote: { id: '1' } } })
    for (const client of clients) await client.sees(bodies('é😀'))
    expect(await ann.ask('{ notes { body } }')).toEqual({ data: bodies('é😀') })
    await bob.sees(bodies('b'))
    expect(bob.answers).toHaveLength(1)
  })

  test('takes from connectionParams only the admitted headers, and none that the upgrade has', async () => {
    const { url } = await serveNotes({ ...echo, live: { headers: ['X-Tenant', 'x-region'] } })
    const names = ['authorization', 'x-tenant', 'x-region', 'x-user', 'cookie']
    const claimed = { Authorization: 'ann', 'X-Tenant': 'acme', 'x-region': 5, 'x-user': 'root', cookie: 'a=1' }
    for (const connectionParams of [claimed, { headers: claimed }]) {
      expect(await headersOf(socketTo(url, { connectionParams }), ...names)).toEqual(['ann', 'acme', null, null, null])
      const proxied = socketTo(url, { connectionParams, headers: { authorization: 'bob', 'x-tenant': 'globex' } })
      expect(await headersOf(proxied, 'authorization', 'x-tenant')).toEqual(['bob', 'globex'])
    }
  })

  const FOREIGN = 'https://app.example'
  test.each([
    ['no cors', undefined, FOREIGN, 'refused'],
    ['no cors and its own origin', undefined, 'own', ['a=1', 'Basic x']],
    ['other origins', { origin: ['https://a.example', 'https://b.example'] }, FOREIGN, 'refused'],
    ['other origins and a sandboxed frame', { origin: ['https://a.example', 'https://b.example'] }, 'null', 'refused'],
    ['that origin', { origin: [FOREIGN], credentials: true }, FOREIGN, ['a=1', 'Basic x']],
    ['that origin without credentials', { origin: [FOREIGN], credentials: false }, FOREIGN, [null, null]],
  ])("treats a page's socket as CORS would, with %s", async (_, cors, origin, expected) => {
    const { url } = await serveNotes({ ...echo, cors })
    const headers = { origin: origin === 'own' ? new URL(url).origin : origin, cookie: 'a=1', authorization: 'Basic x' }
    const socket = socketTo(url, { headers })
    if (expected === 'refused') expect((await socket.ask('{ __typename }')).error.message).toContain('403')
    else expect(await headersOf(socket, 'cookie', 'authorization')).toEqual(expected)
  })

  test("passes each operation of a socket through Yoga's JWT plugin", async () => {
    const secret = 'a secret that only this test uses'
    const { url } = await serveNotes({
      plugins: [useJWT({ signingKeyProviders: [createInlineSigningKeyProvider(secret)] })],
      context: undefined,
      types: { Note: { policy: (given) => ({ owner: { eq: given.jwt.payload.sub } }) } },
    })
    const bearer = (key, options) => `Bearer ${jwt.sign({ sub: 'bob' }, key, options)}`
    await signedIn(url, bearer(secret)).send(NOTES).sees(bodies('b'))
    for (const token of [undefined, bearer('another secret'), bearer(secret, { expiresIn: -1 })]) {
      const { error } = await signedIn(url, token).ask(NOTES)
      expect(error).toEqual([{ message: expect.stringMatching(/^Unauthenticated/) }])
    }
  })

  test('refuses an operation that a plugin answers by itself', async () => {
    const limiter = { onRequest: ({ endResponse }) => endResponse(new Response(null, { status: 429 })) }
    const { url } = await serveNotes({ plugins: [limiter] })
    expect((await socketTo(url).ask(NOTES)).error).toMatchObject([{ extensions: { code: 'FORBIDDEN' } }])
  })

  test('masks errors on a socket as it does over SSE', async () => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {})
    onTestFinished(() => log.mockRestore())
    const fail = () => {
      throw new Error('the password is sesame')
    }
    const { url } = await serveNotes({
      typeDefs: [typeDefs, 'extend type Note { broken: String }'],
      resolvers: { Note: { broken: fail } },
      context: (initial) => (context(initial).user === 'nobody' ? fail() : context(initial)),
    })
    for (const query of ['subscription { notes { broken } }', '{ notes { broken } }']) {
      const clients = [signedIn(url, 'ann').send(query), await viaSse(url, query, as('ann'))]
      for (const client of clients) await eventually(() => client.last()?.errors[0].message).toBe('Unexpected error.')
      expect(clients[0].answers).toEqual(clients[1].answers)
    }
    expect((await signedIn(url, 'nobody').ask(NOTES)).error).toEqual([
      { message: 'Unexpected error.', extensions: { code: 'INTERNAL_SERVER_ERROR' } },
    ])
    expect(String(log.mock.calls[0])).toContain('sesame')
  })

  test('keeps a socket open after a bad operation or a refusal', async () => {
    const { url } = await serveNotes({ limits: { subscriptions: 1, depth: 2 } })
    const socket = signedIn(url, 'ann')
    const first = socket.send(NOTES)
    await first.sees(bodies('a'))
    for (const [query, code] of [
      ['subscription {', 'GRAPHQL_PARSE_FAILED'],
      ['subscription { nothing }', 'GRAPHQL_VALIDATION_FAILED'],
      ['subscription ($id: ID!) { note(id: $id) { id } }', 'BAD_USER_INPUT'],
      [NOTES, 'LIMIT_EXCEEDED'],
    ]) {
      expect(codeOf({ errors: (await socket.ask(query)).error })).toBe(code)
    }
    await socket.ask(edit(1, 'changed'))
    await first.sees(bodies('changed'))
  })

  test('answers a plain request that offers HTTP/2', async () => {
    const { url } = await serveNotes()
    const offer = {
      connection: 'Upgrade, HTTP2-Settings',
      upgrade: 'h2c',
      'http2-settings': 'AAMAAABkAAQCAAAAAAIAAAAA',
    }
    const headers = { ...offer, 'content-type': 'application/json', authorization: 'ann' }
    const sent = request(url, { method: 'POST', headers }).end(JSON.stringify({ query: '{ notes { body } }' }))
    expect(await json((await once(sent, 'response'))[0])).toEqual({ data: bodies('a') })
  })

  test('has no socket on another path, or without live', async () => {
    const urls = [new URL('other', (await serveNotes()).url).href, (await serveNotes({ live: false })).url]
    for (const url of urls) expect((await socketTo(url).ask(NOTES)).error.message).toMatch(/Unexpected server response/)
  })

  test('answers the mutation of a socket before it shuts down, or the client would send it again', async () => {
    let release
    const held = () => new Promise((resolve) => (release = () => resolve(true)))
    const server = await serveNotes({
      typeDefs: [typeDefs, 'type Mutation { slow: Boolean }'],
      resolvers: { Mutation: { slow: held } },
    })
    const socket = signedIn(server.url, 'ann')
    const [notes, mutation] = [socket.send(NOTES), socket.ask('mutation { slow }')]
    await notes.sees(bodies('a'))
    await eventually(() => release).toBeDefined()
    const closed = server.close()
    release()
    expect(await mutation).toEqual({ data: { slow: true } })
    await closed
    await eventually(() => notes.error?.code).toBe(1001)
  })
})

describe("in an application's Yoga", () => {
  async function start(changes) {
    const database = await notesOn('sqlite')
    const schema = createSchema({
      typeDefs: 'type Query { hello: String }  type Subscription { beat: Int! }',
      resolvers: {
        Subscription: {
          beat: {
            async *subscribe() {
              yield* [{ beat: 1 }, { beat: 1 }]
            },
          },
        },
      },
    })
    const yoga = createYoga({
      schema,
      plugins: [useJoinery({ ...config, database: database.url, ...changes })],
      context: (initial) => (initial.request ? context(initial) : { user: initial.connectionParams.authorization }),
    })
    const server = createServer(yoga)
    // As in Yoga's manual.
    const sockets = useServer(
      {
        execute: (args) => args.rootValue.execute(args),
        subscribe: (args) => args.rootValue.subscribe(args),
        async onSubscribe(ctx, _id, params) {
          const { schema, execute, subscribe, contextFactory, parse, validate } = yoga.getEnveloped({
            ...ctx,
            req: ctx.extra.request,
            socket: ctx.extra.socket,
            params,
          })
          const args = {
            schema,
            operationName: params.operationName,
            document: parse(params.query),
            variableValues: params.variables,
            contextValue: await contextFactory(),
            rootValue: { execute, subscribe },
          }
          const errors = validate(args.schema, args.document)
          return errors.length > 0 ? errors : args
        },
      },
      new WebSocketServer({ server, path: yoga.graphqlEndpoint }),
    )
    await once(server.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(async () => {
      await Promise.all([yoga.dispose(), sockets.dispose()])
      server.close().closeAllConnections()
    })
    await yoga.fetch('http://localhost/graphql?query={__typename}')
    return { url: `http://127.0.0.1:${server.address().port}/graphql`, database }
  }

  test("Yoga's recipes serve live fields beside the application's own, whose repeats stay", async () => {
    const { url } = await start()
    const socket = signedIn(url, 'bob')
    const both = async (query) => [socket.send(query), await viaSse(url, query, as('bob'))]
    const clients = await both(NOTES)
    for (const client of clients) await client.sees(bodies('b'))
    await socket.ask(edit(2, 'changed'))
    for (const client of clients) await client.sees(bodies('changed'))
    for (const { answers } of await both('subscription { beat }')) {
      await eventually(() => answers).toEqual([{ data: { beat: 1 } }, { data: { beat: 1 } }])
    }
  })

  test('an operation with a resolver runs at each interval, and only its changes are sent', async () => {
    let [runs, weather] = [0, 'rain']
    const { url } = await start({
      typeDefs: [typeDefs, 'extend type Note { weather: String }'],
      resolvers: { Note: { weather: () => ++runs && weather } },
      live: { intervalMs: 10 },
    })
    const query = 'subscription { notes { weather } }'
    const clients = [signedIn(url, 'ann').send(query), await viaSse(url, query, as('ann'))]
    for (const client of clients) await client.sees({ notes: [{ weather }] })
    await eventually(() => runs).toBeGreaterThan(runs + 10)
    weather = 'sun'
    for (const client of clients) await client.sees({ notes: [{ weather }] })
    expect(clients.map(({ answers }) => answers.length)).toEqual([2, 2])
  })
})
