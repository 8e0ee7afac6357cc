// Databases that go away, clients that misbehave, and shutdown.
import { once } from 'node:events'
import { request } from 'node:http'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import WebSocket from 'ws'
import { openCore } from '../../src/core.js'
import { serve } from '../../src/server/serve.js'
import { startServe } from '../operations/support/serve.js'
import { lacks, startMariadb, startPostgres } from '../operations/support/servers.js'
import { eventually } from '../operations/support/wait.js'
import { tableStatements } from '../support/tables.js'
import { codeOf, socketTo, viaGraphqlJs, viaSse } from './clients.js'
import { as, bodies, config, context, edit, NOTES, notesOn, serveNotes, sourceOf, tables, typeDefs } from './notes.js'

describe.each([
  ['PostgreSQL', startPostgres, lacks('initdb', 'postgres')],
  ['MariaDB', startMariadb, lacks('mariadb-install-db', 'mariadbd')],
])('%s', (_, start, isMissing) => {
  test.skipIf(isMissing)('restarts, and no subscription ends or hears of it', async () => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {})
    onTestFinished(() => log.mockRestore())
    const database = await start()
    onTestFinished(database.remove)
    await database.run(tableStatements(database.engine, tables).join(';'))
    let failures = 0
    const core = await openCore({
      ...config,
      context,
      database: database.url,
      typeDefs: [typeDefs, 'extend type Note { same: Note }'],
      resolvers: { Note: { same: ({ id }) => ({ id }) } },
      live: { intervalMs: 20 },
      onStatement: ({ error }) => (failures += Number(error !== undefined)),
    })
    const { url, close } = await serve(core, { host: '127.0.0.1', port: 0, dev: false })
    onTestFinished(close)
    const clients = [
      await viaSse(url, NOTES, as('ann')),
      socketTo(url, as('ann')).send(NOTES),
      await viaGraphqlJs(core, NOTES, {}, { user: 'bob' }),
      await viaSse(url, 'subscription { notes { same { body } } }', as('ann')),
    ]
    for (const client of clients) await eventually(client.last).toBeDefined()

    await database.stop()
    const late = await viaSse(url, NOTES, as('ann'))
    await eventually(() => failures).toBeGreaterThan(failures + 10)
    await database.start()
    await late.sees(bodies('a'))
    await database.run("update notes set body = 'again'")

    for (const client of [...clients, late]) await eventually(() => JSON.stringify(client.last())).toContain('again')
    for (const { answers, isEnded } of clients)
      expect([isEnded, answers.map(codeOf)]).toEqual([false, [undefined, undefined]])
    expect(late.answers.map(codeOf)).toEqual(['DATABASE_UNAVAILABLE', undefined, undefined])
    expect(String(log.mock.calls)).toContain('is unavailable')
  })
})

/** Each subscribes and reads nothing until `resume`, after which `read` gets the text that arrives. */
const STALLED = {
  async SSE(url, query, read) {
    const headers = { 'content-type': 'application/json', accept: 'text/event-stream', authorization: 'ann' }
    const sent = request(url, { method: 'POST', headers }).end(JSON.stringify({ query }))
    const [response] = await once(sent, 'response')
    response.on('error', () => {})
    return {
      resume: () => response.on('data', (data) => read(String(data))),
      vanish: () => sent.socket.resetAndDestroy(),
    }
  },
  async socket(url, query, read) {
    const socket = new WebSocket(url, 'graphql-transport-ws', as('ann'))
    const send = (message) => socket.send(JSON.stringify(message))
    await once(socket, 'open')
    send({ type: 'connection_init' })
    await once(socket, 'message')
    socket.on('message', (data) => read(String(data))).pause()
    send({ type: 'subscribe', id: 'first', payload: { query } })
    return { send, resume: () => socket.resume(), vanish: () => socket.terminate() }
  },
}

/** An answer with `padding` is a megabyte, and the system's socket buffers hold a few of those. */
async function servePadded(changes) {
  const counts = { built: 0 }
  const server = await serveNotes({
    typeDefs: [typeDefs, 'extend type Note { padding: String }'],
    resolvers: { Note: { padding: () => ++counts.built && 'x'.repeat(2 ** 20) } },
    ...changes,
  })
  const other = socketTo(server.url, as('ann'))
  return { ...server, counts, other }
}

describe.each(Object.keys(STALLED))('over %s, a client', (kind) => {
  test('that stops reading has no answers built for it, and later gets the newest', async () => {
    const { url, counts, other } = await servePadded()
    let tail = ''
    const client = await STALLED[kind](url, 'subscription { notes { padding body } }', (text) => {
      tail = (tail + text).slice(-200)
    })
    onTestFinished(client.vanish)
    const keeping = other.send(NOTES)
    for (let i = 1; i <= 50; i++) {
      await other.ask(edit(1, `version ${i}`))
      await keeping.sees(bodies(`version ${i}`))
    }
    expect(counts.built).toBeLessThan(25)
    client.resume()
    await eventually(() => tail).toContain('version 50')
  })

  test.each([
    ['while it waits', NOTES],
    [
      'in the middle of an answer',
      'subscription { notes { a: padding b: padding c: padding d: padding e: padding f: padding } }',
    ],
  ])('that vanishes %s gives up its place', async (_, query) => {
    let reads = 0
    const { url, other } = await servePadded({ limits: { subscriptions: 1 }, onStatement: () => reads++ })
    const client = await STALLED[kind](url, query, () => {})
    await eventually(() => reads).toBe(1)
    expect(codeOf({ errors: (await other.ask(NOTES)).error })).toBe('LIMIT_EXCEEDED')
    client.vanish()
    await eventually(async () => {
      const next = other.send(NOTES)
      await eventually(() => next.last() ?? next.error).toBeDefined()
      return next.last()
    }).toEqual({ data: bodies('a') })
  })
})

test('a socket that sends queries and reads nothing is not listened to until it reads', async () => {
  const { url, counts, other } = await servePadded()
  const query = '{ notes { padding } }'
  let completed = 0
  const client = await STALLED.socket(url, query, (text) => (completed += Number(text.includes('"complete"'))))
  onTestFinished(client.vanish)
  for (let id = 1; id < 50; id++) {
    client.send({ type: 'subscribe', id: String(id), payload: { query } })
    await other.ask('{ __typename }')
  }
  expect(counts.built).toBeLessThan(25)
  client.resume()
  await eventually(() => completed).toBe(50)
})

test('a request that accepts no stream takes no place', async () => {
  const { url } = await serveNotes({ limits: { subscriptions: 1 } })
  const headers = { 'content-type': 'application/json', accept: 'application/json' }
  expect((await fetch(url, { method: 'POST', headers, body: JSON.stringify({ query: NOTES }) })).status).toBe(406)
  await (await viaSse(url, NOTES, as('ann'))).sees(bodies('a'))
})

test('SIGTERM ends each stream, closes each socket as going away, and exits with 0', async () => {
  const database = await notesOn('sqlite')
  // With this timeout the deadline of a shutdown is out of reach.
  const server = await startServe(sourceOf(database.url, 'live: true, limits: { timeoutMs: 600_000 }'))
  const [stream, socket] = [await viaSse(server.url, NOTES), socketTo(server.url).send(NOTES)]
  for (const client of [stream, socket]) await client.sees(bodies('a', 'b'))
  server.child.kill('SIGTERM')
  expect(await server.exited).toBe(0)
  await eventually(() => [stream.isEnded, stream.error, socket.error?.code]).toEqual([true, undefined, 1001])
})
