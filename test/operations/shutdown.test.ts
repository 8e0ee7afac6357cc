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

describe.each(engines)('on %s', (engine) => {
  const database = shopOn(engine)

  test.each(engine === 'sqlite' ? FRONTS : FRONTS.slice(0, 1))(
    'SIGTERM lets a request in flight finish, %s',
    async (_, front) => {
      // The policy runs once the request is inside the server.
      const types = "Gate: { policy: () => (console.log('in flight'), true) }"
      const config = shopConfig(database.url, `${front} limits: { timeoutMs: ${NEVER} }`, types)
      const server = await startServe(config)
      expect(await server.ask(QUICK)).toEqual(ITEMS)
      const open = await closeGate(database)
      const inFlight = server.ask(GATED)
      await eventually(server.log).toContain('in flight')

      server.child.kill('SIGTERM')
      await eventually(() => server.status('/health').catch(() => 'refused')).toBe('refused')
      expect(server.child.exitCode).toBeNull()
      await open()
      expect(await inFlight).toEqual(GATES)
      expect(await server.exited).toBe(0)
    },
  )

  if (engine === 'sqlite') return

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
