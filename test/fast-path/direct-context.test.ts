// A context factory and CORS under `serve`, where a request may be answered without Yoga or handed to it halfway.
import { GraphQLError } from 'graphql'
import { beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { openCore } from '../../src/core.js'
import { serve } from '../../src/server/serve.js'
import { engines, scratch } from '../support/scratch.js'

const fail = (error) => {
  throw error
}
const resolve = vi.fn()
const config = {
  typeDefs: 'type Query { notes: [Note!]! } type Note { id: Int!  owner: String!  extra: JSON }',
  types: { Note: { policy: ({ user }) => ({ owner: { eq: user } }) } },
  resolvers: { Note: { extra: (...given) => resolve(...given) } },
}
const signIn = ({ request }) => ({ user: request.headers.get('authorization') })

beforeEach(() => {
  resolve.mockReset()
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
  return () => logged.mockRestore()
})

describe.each(engines)('a signed-in request on %s', (engine) => {
  let database: string
  beforeAll(async () => {
    const { create, url, drop } = await scratch(engine)
    const rows = ['ann', 'bob'].map((owner, n) => ({ id: n + 1, owner }))
    await create({ notes: { columns: { id: 'int', owner: 'varchar(8)' }, rows } })
    database = url
    return drop
  })

  async function start(more) {
    const core = await openCore({ ...config, context: signIn, ...more, database })
    const server = await serve(core, { host: '127.0.0.1', port: 0, dev: false })
    onTestFinished(server.close)
    return async (query, { headers, path = '', signal } = {}) => {
      const response = await fetch(server.url + path, {
        method: 'POST',
        headers: { 'content-type': 'application/json', authorization: 'ann', ...headers },
        body: JSON.stringify({ query }),
        signal,
      })
      // Yoga 6 adds a random id.
      const { date, 'x-request-id': id, ...rest } = Object.fromEntries(response.headers)
      return { status: response.status, headers: rest, body: await response.text() }
    }
  }

  /** The answer, which must be the one that Yoga gives alone. A query string keeps a request from the direct path. */
  async function asYoga(post, query, headers) {
    const answer = await post(query, { headers })
    expect(answer).toEqual(await post(query, { headers, path: '?yoga' }))
    return answer
  }

  test('gets its own rows from an async factory, without Yoga', async () => {
    const seen = []
    const post = await start({
      async context(initial) {
        const { request, params, req, res, waitUntil } = initial
        seen.push({ inYoga: 'joineryResumed' in initial || req.url.includes('yoga') })
        await new Promise(setImmediate)
        res.setHeader('x-seen', [request.method, new URL(request.url).pathname, params.query, typeof waitUntil].join())
        return signIn(initial)
      },
    })
    const [ann, bob] = await Promise.all(
      ['ann', 'bob'].map((authorization) => asYoga(post, '{ notes { id } }', { authorization })),
    )
    expect([ann.body, bob.body]).toEqual(['{"data":{"notes":[{"id":1}]}}', '{"data":{"notes":[{"id":2}]}}'])
    expect(ann.headers['x-seen']).toBe('POST,/graphql,{ notes { id } },function')
    expect(seen.filter(({ inYoga }) => !inYoga)).toHaveLength(2)
  })

  test('has its factory and each resolver called once, wherever Yoga takes over', async () => {
    const context = vi.fn(signIn)
    const cors = (request) => (request.headers.get('origin') === 'https://bad.example' ? fail(new Error('No.')) : {})
    const post = await start({ context, cors })
    const cases = [
      { query: '{ notes { extra } }', gives: () => fail(new GraphQLError('Refused.')), has: 'Refused.' },
      { query: '{ notes { extra } }', gives: async () => fail(new Error('secret')), has: 'Unexpected error.' },
      { query: '{ notes { extra } }', gives: () => 1n, status: 500 },
      { query: '{ notes { extra } }', gives: () => 1, headers: { origin: 'https://bad.example' }, status: 500 },
      { query: '{ notes { extra } __schema { queryType { name } } }', gives: (_, __, { user }) => user, has: '"ann"' },
      { query: '{ notes(limit: -1) { id } }', has: 'BAD_USER_INPUT' },
      { query: 'query ($n: Int!) { notes(limit: $n) { id } }', has: '$n', status: 400 },
    ]
    for (const { query, gives, headers, has = '', status = 200 } of cases) {
      context.mockClear()
      resolve.mockReset().mockImplementation(gives)
      const answer = await post(query, { headers })
      expect([context.mock.calls.length, resolve.mock.calls.length], `${query} ${gives}`).toEqual([1, gives ? 1 : 0])
      expect(answer).toMatchObject({ status, body: expect.stringContaining(has) })
      expect(answer.status).toBe((await post(query, { headers, path: '?yoga' })).status)
    }
  })

  test("has Yoga's logger if Yoga gives one, or else the factory's own", async () => {
    resolve.mockImplementation((_note, _args, { log }) => typeof log?.info)
    await asYoga(await start(), '{ notes { extra } }')
    const post = await start({ context: (initial) => ({ ...signIn(initial), log: { info: 1 } }) })
    expect((await asYoga(post, '{ notes { extra } }')).body).toContain('"number"')
  })

  test('has a generated mutation run once, with or without Yoga', async () => {
    const before = vi.fn(({ input }) => (input.owner === 'nobody' ? fail(new Error('secret')) : undefined))
    const inYoga = []
    const post = await start({
      context(initial) {
        inYoga.push('joineryResumed' in initial || initial.req.url.includes('yoga'))
        return signIn(initial)
      },
      types: { Note: { ...config.types.Note, mutations: { update: { before } } } },
    })
    const update = (owner, field = 'owner') =>
      `mutation { updateNote(id: 1, input: { owner: "${owner}" }) { ${field} } }`
    const cases = [
      { query: update('ann'), has: '{"data":{"updateNote":{"owner":"ann"}}}', hooks: 1 },
      { query: update('bob'), has: 'FORBIDDEN', hooks: 1 },
      { query: update('nobody'), has: 'Unexpected error.', hooks: 1 },
      { query: 'mutation ($id: ID!) { updateNote(id: $id, input: {}) { id } }', has: '$id', hooks: 0 },
    ]
    for (const { query, has, hooks } of cases) {
      before.mockClear()
      expect((await asYoga(post, query)).body).toContain(has)
      expect(before).toHaveBeenCalledTimes(2 * hooks)
      expect(inYoga.splice(0)).toEqual([false, true])
    }
    expect((await post(update('ann', 'extra'))).body).toBe('{"data":{"updateNote":{"extra":null}}}')
    expect(inYoga).toEqual([true])
  })

  test("gets Yoga's answer to what its factory throws", async () => {
    const http = { status: 401, headers: { 'www-authenticate': 'Bearer' } }
    const context = vi.fn()
    const post = await start({ context, cors: true })
    const cases = [
      [() => fail(new GraphQLError('Sign in.', { extensions: { http } })), 401, 'Sign in.'],
      [async () => fail(new GraphQLError('Sign in.', { extensions: { http } })), 401, 'Sign in.'],
      [async () => fail(new Error('secret')), 500, 'Unexpected error.'],
    ]
    for (const [factory, status, message] of cases) {
      context.mockReset().mockImplementation(factory)
      const answer = await asYoga(post, '{ notes { id } }', { origin: 'https://app.example' })
      expect([answer.status, JSON.parse(answer.body).errors[0].message]).toEqual([status, message])
      expect(context).toHaveBeenCalledTimes(2)
    }
  })

  test('has a signal that aborts when the client leaves, and only then', async () => {
    const post = await start({ context: (initial) => ({ ...signIn(initial), signal: initial.request.signal }) })
    await post('{ notes { extra } }')
    const client = new AbortController()
    const aborted = new Promise((done) =>
      resolve.mockImplementation((_, __, { signal }) => {
        client.abort()
        return new Promise((end) => signal.addEventListener('abort', end)).then(done)
      }),
    )
    await expect(post('{ notes { extra } }', { signal: client.signal })).rejects.toThrow('aborted')
    await aborted
    expect(resolve.mock.calls.map(([, , { signal }]) => signal.aborted)).toEqual([false, true])
  })

  test.each([
    ['changes a row', ({ data }) => Object.assign(data.notes[0], { id: 7 }), { notes: [{ id: 7 }] }],
    ['replaces a field', ({ data }) => delete data.notes && Object.assign(data, { notes: [] }), { notes: [] }],
    ['adds a field', ({ data }) => Object.assign(data, { more: 1 }), { notes: [{ id: 1 }], more: 1 }],
  ])('gets the answer of a plugin that %s', async (_, change, data) => {
    const plugin = { onExecute: () => ({ onExecuteDone: ({ result }) => void change(result) }) }
    const post = await start({ plugins: [plugin] })
    expect(JSON.parse((await post('{ notes { id } }')).body)).toEqual({ data })
  })

  test.each([
    [false, undefined],
    [true, 'https://app.example'],
    [{ origin: 'https://app.example', credentials: false }, 'https://app.example'],
    [{ origin: ['https://app.example', 'https://b.example'], exposedHeaders: ['x-id'] }, 'https://app.example'],
    [async ({ headers }) => ({ origin: [`https://${headers.get('authorization')}.example`] }), 'https://ann.example'],
  ])("gets Yoga's CORS headers under %o", async (cors, allowed) => {
    // The factory's own `request` must not decide them.
    const post = await start({ cors, context: (initial) => ({ ...signIn(initial), request: { id: 1 } }) })
    const { headers } = await asYoga(post, '{ notes { id } }', { origin: 'https://app.example' })
    expect(headers['access-control-allow-origin']).toBe(allowed)
    // Yoga 5 and 6 refuse an origin with different headers.
    for (const origin of ['https://other.example', 'null']) {
      const answer = await post('{ notes { id } }', { headers: { origin } })
      expect(answer.headers['access-control-allow-origin'] === origin).toBe(cors === true)
    }
    await asYoga(post, '{ notes { id } }', {})
    expect(console.error).not.toHaveBeenCalled()
  })
})
