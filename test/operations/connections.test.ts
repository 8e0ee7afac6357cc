import { sql } from 'kysely'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { familyOf } from '../support/engines.js'
import { proxyTo } from './support/proxy.js'
import { startServe } from './support/serve.js'
import {
  closeGate,
  codeOf,
  connected,
  GATED,
  GATES,
  ITEMS,
  killRunning,
  NEVER,
  openShop,
  QUICK,
  running,
  serverEngines,
  shopConfig,
  shopOn,
} from './support/shop.js'
import { eventually } from './support/wait.js'

const times = (count, start) => Promise.all(Array.from({ length: count }, start))

if (serverEngines.length === 0) describe.skip('without the URL of a database server', () => {})

describe.each(serverEngines)('on %s', (engine) => {
  const database = shopOn(engine)

  /** Shows that `size` statements can run at once, and leaves that many connections in the pool. */
  async function fillPool(ask, size) {
    const open = await closeGate(database)
    const results = times(size, () => ask(GATED))
    await eventually(() => running(database)).toBe(size)
    await open()
    expect(await results).toEqual(Array(size).fill(GATES))
  }

  test.each([
    ['killed by the server', () => killRunning(database)],
    ['reset by the network', (proxy) => proxy.cut()],
  ])('connections %s mid-query give a coded error, and the pool keeps its size', async (_, fault) => {
    const proxy = await proxyTo(database.url)
    const { ask, close } = await openShop(proxy.url, { pool: { size: 2 }, limits: { timeoutMs: NEVER } })
    for (let round = 0; round < 3; round++) {
      const open = await closeGate(database)
      const results = times(2, () => ask(GATED))
      await eventually(() => running(database)).toBe(2)
      await fault(proxy)
      expect((await results).map(codeOf)).toEqual(Array(2).fill('DATABASE_UNAVAILABLE'))
      await open()
      await eventually(() => running(database)).toBe(0)
      await fillPool(ask, 2)
    }
    await close()
    await eventually(() => connected(database)).toBe(0)
  })

  test.runIf(engine === 'postgres')("the session has Joinery's settings, beside the URL's own", async () => {
    const url = new URL(database.url)
    url.searchParams.set('options', '-c work_mem=5MB')
    const { db } = await openShop(url.href)
    const settings = db
      .selectFrom('pg_settings')
      .select(['name', 'setting'])
      .where('source', 'in', ['client', 'session'])
    expect(Object.fromEntries((await settings.execute()).map(({ name, setting }) => [name, setting]))).toMatchObject({
      jit: 'off',
      statement_timeout: '10000',
      work_mem: '5120',
    })
  })

  test.runIf(familyOf(engine) === 'mysql')(
    'gateway.db works in UTC on a connection that has served reads',
    async () => {
      const { db } = await openShop(database.url, { pool: { size: 1 } })
      expect((await sql`select @@time_zone as zone`.execute(db)).rows).toEqual([{ zone: '+00:00' }])
    },
  )

  test('a request that waits for the pool gets a new connection when the one in use is killed', async () => {
    const { ask } = await openShop(database.url, { pool: { size: 1, acquireTimeoutMs: NEVER } })
    await closeGate(database)
    const first = ask(GATED)
    await eventually(() => running(database)).toBe(1)
    const second = ask(QUICK)
    await killRunning(database)
    expect(codeOf(await first)).toBe('DATABASE_UNAVAILABLE')
    expect(await second).toEqual(ITEMS)
  })

  test('a transaction of gateway.db whose connection is killed does not spoil the pool', async () => {
    const { ask, db } = await openShop(database.url, { pool: { size: 1 } })
    await closeGate(database)
    const work = db.transaction().execute((trx) => trx.selectFrom('gates').selectAll().execute())
    const outcome = work.catch(() => 'failed')
    await eventually(() => running(database)).toBe(1)
    await killRunning(database)
    expect(await outcome).toBe('failed')
    expect(await ask(QUICK)).toEqual(ITEMS)
  })

  test('an exhausted pool refuses after its wait, opens no more connections, and recovers', async () => {
    const config = `pool: { size: 2, acquireTimeoutMs: 1500 }, limits: { timeoutMs: ${NEVER} }`
    const server = await startServe(shopConfig(database.url, config))
    const open = await closeGate(database)
    const held = times(2, () => server.ask(GATED))
    await eventually(() => running(database)).toBe(2)
    const [refused, ready] = await Promise.all([times(20, () => server.ask(QUICK)), server.status('/ready')])
    expect(refused.map(codeOf)).toEqual(Array(20).fill('DATABASE_UNAVAILABLE'))
    expect([ready, await server.status('/health')]).toEqual([503, 200])
    // The third holds the lock.
    await eventually(() => connected(database)).toBe(3)
    await open()
    expect(await held).toEqual([GATES, GATES])
    expect(await server.status('/ready')).toBe(200)
    await fillPool(server.ask, 2)
  })

  test('a silent network gives coded errors and turns /ready off, and service returns', async () => {
    const proxy = await proxyTo(database.url)
    const server = await startServe(
      shopConfig(proxy.url, 'pool: { acquireTimeoutMs: 2000 }, limits: { timeoutMs: 1000 }'),
    )
    await eventually(() => server.ask(QUICK)).toEqual(ITEMS)
    proxy.silence()
    const codes = (await times(3, () => server.ask(QUICK))).map(codeOf)
    expect(codes.sort()).toEqual(['DATABASE_UNAVAILABLE', 'DATABASE_UNAVAILABLE', 'TIMEOUT'])
    expect([await server.status('/ready'), await server.status('/health')]).toEqual([503, 200])
    proxy.heal()
    await eventually(() => server.status('/ready')).toBe(200)
    await eventually(() => server.ask(QUICK)).toEqual(ITEMS)
    await eventually(() => proxy.open() - proxy.working()).toBe(0)
  })

  test('a connection that was idle while the process was frozen is not used again', async () => {
    const proxy = await proxyTo(database.url)
    const { ask } = await openShop(proxy.url)
    proxy.silence()
    proxy.heal()
    // The clock moves on, and no timer fires.
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 130_000 })
    onTestFinished(() => void vi.useRealTimers())
    expect(await ask(QUICK)).toEqual(ITEMS)
  })

  test('idle connections that the network has forgotten cost one request, not one each', async () => {
    const proxy = await proxyTo(database.url)
    const { ask } = await openShop(proxy.url, { limits: { timeoutMs: NEVER } })
    await fillPool(ask, 4)
    proxy.silence()
    proxy.heal()
    expect(codeOf(await ask(QUICK, { signal: AbortSignal.timeout(500) }))).toBe('TIMEOUT')
    expect(await ask(QUICK)).toEqual(ITEMS)
    await eventually(proxy.open).toBe(1)
  })
})
