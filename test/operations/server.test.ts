// What `joinery serve` shows to the internet.
import { once } from 'node:events'
import { request } from 'node:http'
import { text } from 'node:stream/consumers'
import { auditServer } from 'graphql-http'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { FRONTS, launch, startServe } from './support/serve.js'
import { codeOf, ITEMS, QUICK, shopOn, typeDefs } from './support/shop.js'
import { eventually } from './support/wait.js'

const database = shopOn('sqlite')
const REQUEST_BYTES = 20_000
const EXPLAIN = { headers: { 'x-joinery-explain': '1' } }
const INTROSPECTION = ['{ __schema { queryType { name } } }', '{ __type(name: "Item") { name } }']
const from = (origin) => ({ headers: { origin } })
const readableBy = (response) => response.headers.get('access-control-allow-origin')

function configWith(rest, types = '') {
  const sdl = `${typeDefs.replace('others: [Grain!]!', '')} extend type Query { broken: String }`
  return `database: '${database.url}', typeDefs: ${JSON.stringify(sdl)}, limits: { requestBytes: ${REQUEST_BYTES} },
    resolvers: { Query: { broken() { throw new Error('the vault code is 1234') } } },
    types: { Item: { mutations: true }, ${types} }, ${rest}`
}

function padded(bytes) {
  const body = JSON.stringify({ query: QUICK })
  return body + ' '.repeat(bytes - body.length)
}

/** Sends a body of no declared length, and gives the status. With `ends` false, the body is never finished. */
function postChunked(url, body, ends, type = 'application/json') {
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { method: 'POST', agent: false, headers: { 'content-type': type } })
    outgoing.on('error', reject).on('response', (response) => {
      resolve(response.statusCode)
      outgoing.destroy()
    })
    for (let at = 0; at < body.length; at += 4_096) outgoing.write(body.slice(at, at + 4_096))
    if (ends) outgoing.end()
  })
}

async function expectMasked(server, query, secret, init) {
  const result = await server.ask(query, init)
  expect(codeOf(result)).toBe('INTERNAL_SERVER_ERROR')
  expect(JSON.stringify(result)).not.toContain(secret)
  await eventually(server.log).toContain(secret)
}

describe.each(FRONTS)('%s', (_, front) => {
  describe('by default', () => {
    const server = {}
    beforeAll(async () => Object.assign(server, await launch(configWith(front))))
    afterAll(() => server.stop?.())

    test('an unexpected error of a resolver is masked and logged', () =>
      expectMasked(server, '{ broken }', 'vault code'))

    test("the database's own error is masked and logged", async () => {
      await database.run('alter table items rename column stock to amount')
      onTestFinished(() => database.run('alter table items rename column amount to stock'))
      await expectMasked(server, '{ items { stock } }', 'no such column')
    })

    test('a body is accepted up to limits.requestBytes', async () => {
      expect(await server.ask('', { body: padded(REQUEST_BYTES) })).toEqual(ITEMS)
      expect((await server.post('', { body: padded(REQUEST_BYTES + 1) })).status).toBe(413)
    })

    test('so is a chunked one, which is refused before it ends', async () => {
      expect(await postChunked(server.url, padded(REQUEST_BYTES), true)).toBe(200)
      // The connection may be closed while the client still sends.
      const refusal = (...body) => postChunked(server.url, ...body).catch((error) => error.code)
      expect(await refusal(padded(REQUEST_BYTES + 1), true)).toBeOneOf([413, 'ECONNRESET'])
      expect(await refusal(padded(REQUEST_BYTES * 2), false)).toBeOneOf([413, 'ECONNRESET'])
      const form = `--b\r\nContent-Disposition: form-data; name="operations"\r\n\r\n${padded(REQUEST_BYTES)}\r\n--b--\r\n`
      expect(await refusal(form, true, 'multipart/form-data; boundary=b')).toBeOneOf([413, 'ECONNRESET'])
      expect(await server.ask(QUICK)).toEqual(ITEMS)
    })

    test('a client that leaves in mid-body does no harm', async () => {
      const outgoing = request(server.url, { method: 'POST', headers: { 'content-type': 'application/json' } })
      await new Promise((resolve) => outgoing.on('error', () => {}).write('{"query":', resolve))
      expect(await server.status('/health')).toBe(200)
      outgoing.destroy()
      for (let i = 0; i < 3; i++) expect(await server.ask(QUICK)).toEqual(ITEMS)
    })

    test('no other origin may read an answer', async () => {
      const { headers } = from('https://other.example')
      const responses = [
        await server.post(QUICK, { headers }),
        await fetch(`${server.url}?query=${encodeURIComponent(QUICK)}`, { headers }),
        await fetch(server.url, {
          method: 'OPTIONS',
          headers: { ...headers, 'access-control-request-method': 'POST' },
        }),
      ]
      expect(responses.map(readableBy)).toEqual([null, null, null])
    })

    // A browser sends these without asking first, and with the user's cookies.
    test("a form on another origin's page cannot write", async () => {
      const { headers } = from('https://other.example')
      const query = 'mutation { updateItem(id: 1, input: { stock: 0 }) { id } }'
      const multipart = new FormData()
      multipart.set('operations', JSON.stringify({ query }))
      for (const body of [new URLSearchParams({ query }), multipart, JSON.stringify({ query })]) {
        expect((await fetch(server.url, { method: 'POST', headers, body })).ok).toBe(false)
      }
      expect(await database.rows('select stock from items where id = 1')).toEqual([{ stock: 5 }])
    })

    test('a malformed Host header, or variables of a GET that are no JSON, get status 400', async () => {
      const [response] = await once(
        request(`${server.url}?query={__typename}`, { agent: false, headers: { host: 'a b[' } }).end(),
        'response',
      )
      expect([response.statusCode, await text(response)]).toEqual([400, expect.not.stringContaining('node_modules')])
      expect(await server.status('/graphql?query={__typename}&variables={')).toBe(400)
    })

    test('explain is off, and introspection is on', async () => {
      expect(await server.ask(QUICK, EXPLAIN)).toEqual(ITEMS)
      for (const query of INTROSPECTION) expect((await server.ask(query)).errors).toBeUndefined()
    })

    test('the graphql-http audit passes in full', async () => {
      const results = await auditServer({ url: server.url })
      expect(results.length).toBeGreaterThan(50)
      expect(results.filter(({ status }) => status !== 'ok').map(({ name, reason }) => `${name}: ${reason}`)).toEqual(
        [],
      )
    })
  })

  test('introspection can be turned off, and explain on', async () => {
    const server = await startServe(configWith(`${front} introspection: false, explain: true`))
    // Twice, since the second answer may come from a cache.
    for (const query of [...INTROSPECTION, ...INTROSPECTION]) {
      expect(await server.ask(query)).toEqual({ errors: expect.any(Array) })
    }
    expect(await server.ask('{ __typename }')).toEqual({ data: { __typename: 'Query' } })
    expect((await server.ask(QUICK, EXPLAIN)).extensions.joinery.statements).toHaveLength(1)
    expect(await server.ask(QUICK)).toEqual(ITEMS)
  })
})

test('an unexpected error of a policy or of the context factory is masked and logged', async () => {
  const context = "context({ request }) { if (request.headers.has('x-fail')) throw new Error('no session store') }"
  const server = await startServe(configWith(context, "Gate: { policy() { throw new Error('no policy service') } }"))
  await expectMasked(server, '{ gates { id } }', 'no policy service')
  await expectMasked(server, QUICK, 'no session store', { headers: { 'x-fail': '1' } })
})

test('cors lets the origins that it names read answers', async () => {
  const server = await startServe(configWith("cors: { origin: ['https://app.example'] }"))
  expect(readableBy(await server.post(QUICK, from('https://app.example')))).toBe('https://app.example')
  expect(['*', 'https://other.example']).not.toContain(
    readableBy(await server.post(QUICK, from('https://other.example'))),
  )
})

test("a list of origins does not let in a sandboxed frame's", async () => {
  const server = await startServe(
    configWith("cors: { origin: ['https://app.example', 'https://admin.example'], credentials: true }"),
  )
  expect(readableBy(await server.post(QUICK, from('https://admin.example')))).toBe('https://admin.example')
  expect(readableBy(await server.post(QUICK, from('null')))).toBeNull()
  expect(readableBy(await fetch(server.url, { method: 'OPTIONS', ...from('null') }))).toBeNull()
})

test('a misspelt key of cors, which would let every origin in, stops start-up', async () => {
  await expect(startServe(configWith("cors: { origins: ['https://app.example'] }"))).rejects.toThrow(
    /cors.origins.*Did you mean "?origin/,
  )
})

test('--dev shows errors and explains', async () => {
  const server = await startServe(configWith(''), { flags: ['--dev'] })
  expect(JSON.stringify(await server.ask('{ broken }'))).toContain('the vault code is 1234')
  expect((await server.ask(QUICK, EXPLAIN)).extensions.joinery.statements).toHaveLength(1)
})
