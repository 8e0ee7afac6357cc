import { once } from 'node:events'
import { request } from 'node:http'
import { connect } from 'node:net'
import { json } from 'node:stream/consumers'
import { describe, expect, test } from 'vitest'
import { engines } from '../support/scratch.js'
import { proxyTo } from './support/proxy.js'
import { FRONTS, startServe } from './support/serve.js'
import {
  closeGate,
  connected,
  GATED,
  GATES,
  ITEMS,
  NEVER,
  openShop,
  QUICK,
  running,
  shopConfig,
  shopOn,
} from './support/shop.js'
import { eventually } from './support/wait.js'

/** Resolves once the server has taken the request, with the promise of its answer. */
async function begin(url, query) {
  const body = JSON.stringify({ query })
  const headers = { 'content-type': 'application/json', 'content-length': body.length, expect: '100-continue' }
  const outgoing = request(url, { method: 'POST', headers })
  await once(outgoing, 'continue')
  return { answer: once(outgoing.end(body), 'response').then(([response]) => json(response)) }
}

describe.each(engines)('on %s', (engine) => {
  const database = shopOn(engine)

  test.each(engine === 'sqlite' ? FRONTS : FRONTS.slice(0, 1))(
    'SIGTERM lets a request in flight finish, %s',
    async (_, front) => {
      const server = await startServe(shopConfig(database.url, `${front} limits: { timeoutMs: ${NEVER} }`))
      expect(await server.ask(QUICK)).toEqual(ITEMS)
      const open = await closeGate(database)
      const { answer } = await begin(server.url, GATED)
      if (engine !== 'sqlite') await eventually(() => running(database)).toBe(1)

      server.child.kill('SIGTERM')
      await eventually(() => server.status('/health').catch(() => 'refused')).toBe('refused')
      expect(server.child.exitCode).toBeNull()
      await open()
      expect(await answer).toEqual(GATES)
      expect(await server.exited).toBe(0)
    },
  )

  if (engine === 'sqlite') return

  test.runIf(engine === 'sqlite')('SIGTERM does not wait for a connection that has sent nothing', async () => {
    const server = await startServe(shopConfig(database.url, `limits: { timeoutMs: ${NEVER} }`))
    await once(
      connect(Number(new URL(server.url).port), '127.0.0.1').on('error', () => {}),
      'connect',
    )
    expect(await server.ask(QUICK)).toEqual(ITEMS)
    server.child.kill('SIGTERM')
    expect(await server.exited).toBe(0)
  })

  test('close() lets a statement in flight finish, and leaves no connection', async () => {
    const { ask, close } = await openShop(database.url, { limits: { timeoutMs: NEVER } })
    const open = await closeGate(database)
    const inFlight = ask(GATED)
    await eventually(() => running(database)).toBe(1)
    const closed = close()
    expect((await ask(QUICK)).errors[0].extensions.code).toBe('DATABASE_UNAVAILABLE')
    await open()
    expect(await inFlight).toEqual(GATES)
    await closed
    await eventually(() => connected(database)).toBe(0)
  })

  test('close() ends although the database has gone silent', async () => {
    const proxy = await proxyTo(database.url)
    const { close } = await openShop(proxy.url)
    proxy.silence()
    await close()
    await eventually(proxy.open).toBe(0)
  })
})
