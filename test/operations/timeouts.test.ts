import { Kysely, MysqlDialect, PostgresDialect, sql } from 'kysely'
import mysql from 'mysql2'
import pg from 'pg'
import { describe, expect, onTestFinished, test } from 'vitest'
import { proxyTo } from './support/proxy.js'
import { FRONTS, startServe } from './support/serve.js'
import {
  closeGate,
  codeOf,
  connected,
  ENDLESS,
  GATED,
  GATES,
  ITEMS,
  NEVER,
  openShop,
  QUICK,
  running,
  serverEngines,
  shopConfig,
  shopOn,
} from './support/shop.js'
import { eventually } from './support/wait.js'

const limits = { timeoutMs: 500 }

function ownKysely({ engine, url }, size) {
  const dialect =
    engine === 'postgres'
      ? new PostgresDialect({ pool: new pg.Pool({ connectionString: url, max: size }).on('error', () => {}) })
      : new MysqlDialect({ pool: mysql.createPool({ uri: url, connectionLimit: size }) })
  const db = new Kysely({ dialect })
  onTestFinished(() => db.destroy())
  return db
}

if (serverEngines.length === 0) describe.skip('without the URL of a database server', () => {})

describe.each(serverEngines)('on %s', (engine) => {
  const database = shopOn(engine)
  const abortWhileRunning = async (ask) => {
    const controller = new AbortController()
    const result = ask(ENDLESS, { signal: controller.signal })
    await eventually(() => running(database)).toBe(1)
    controller.abort()
    return result
  }

  describe.each([
    ['a URL', () => database.url, {}],
    ['a URL without prepared statements', () => database.url, { preparedStatements: false }],
    ["the application's Kysely instance", () => ownKysely(database, 10), {}],
  ])('through %s', (_, target, config) => {
    test('the timeout ends the statement inside the database', async () => {
      const { ask } = await openShop(target(), { ...config, limits })
      const result = await ask(ENDLESS)
      expect(codeOf(result)).toBe('TIMEOUT')
      expect(result.errors[0].message).toContain('limits.timeoutMs')
      await eventually(() => running(database)).toBe(0)
      await eventually(() => ask(QUICK)).toEqual(ITEMS)
    })

    test('the timeout also ends the wait for a lock', async () => {
      const { ask } = await openShop(target(), { ...config, limits })
      await closeGate(database)
      expect(codeOf(await ask(GATED))).toBe('TIMEOUT')
      await eventually(() => running(database)).toBe(0)
    })

    test('an aborted request cancels its statement and no other', async () => {
      const { ask } = await openShop(target(), { ...config, limits: { timeoutMs: NEVER } })
      const open = await closeGate(database)
      const controller = new AbortController()
      const [other, aborted] = [ask(GATED), ask(ENDLESS, { signal: controller.signal })]
      await eventually(() => running(database)).toBe(2)
      controller.abort()
      expect(codeOf(await aborted)).toBe('TIMEOUT')
      await eventually(() => running(database)).toBe(1)
      await open()
      expect(await other).toEqual(GATES)
    })
  })

  test.each([1, 3])("slow statements that fill the application's pool of %i are all ended", async (size) => {
    const db = ownKysely(database, size)
    const { ask } = await openShop(db, { limits, pool: { acquireTimeoutMs: NEVER } })
    await closeGate(database)
    const results = await Promise.all(Array.from({ length: 4 }, () => ask(GATED)))
    expect(results.map(codeOf)).toEqual(Array(4).fill('TIMEOUT'))
    await eventually(() => running(database)).toBe(0)
    expect((await sql`select 1 as one`.execute(db)).rows).toEqual([{ one: 1 }])
  })

  test("a request is cancelled on the application's last connection, and no other stays open", async () => {
    const { ask } = await openShop(ownKysely(database, 1), { limits: { timeoutMs: NEVER } })
    await eventually(() => connected(database)).toBe(1)
    expect(codeOf(await abortWhileRunning(ask))).toBe('TIMEOUT')
    await eventually(() => running(database)).toBe(0)
    await eventually(() => connected(database)).toBeLessThan(2)
  })

  test("where no further connection can be opened, a request is cancelled through the application's pool", async () => {
    const proxy = await proxyTo(database.url)
    const db = ownKysely({ engine, url: proxy.url }, 2)
    const { ask } = await openShop(db, { limits: { timeoutMs: NEVER }, pool: { size: 2 } })
    await db.connection().execute(() => sql`select 1`.execute(db))
    proxy.refuse()
    expect(codeOf(await abortWhileRunning(ask))).toBe('TIMEOUT')
    await eventually(() => running(database)).toBe(0)
  })

  test("the drivers' classes are left as they were", async () => {
    const methods = () => [pg.Client.prototype.query, pg.Pool.prototype.connect, mysql.PoolConnection.prototype.query]
    const before = methods()
    await Promise.all([1, 2].map((size) => openShop(ownKysely(database, size))))
    expect(methods()).toEqual(before)
  })

  test("the wait for a connection of the application's pool is bounded", async () => {
    const db = ownKysely(database, 1)
    const { ask } = await openShop(db, { pool: { acquireTimeoutMs: 2_000 } })
    await db.connection().execute(async () => expect(codeOf(await ask(QUICK))).toBe('DATABASE_UNAVAILABLE'))
    await eventually(() => ask(QUICK)).toEqual(ITEMS)
  })

  test.runIf(engine === 'postgres')('a cancel request that overtakes its statement is sent again', async () => {
    const proxy = await proxyTo(database.url)
    const { ask } = await openShop(proxy.url, { limits: { timeoutMs: NEVER } })
    await closeGate(database)
    const controller = new AbortController()
    proxy.hold()
    const result = ask(GATED, { signal: controller.signal })
    await eventually(proxy.isHolding).toBe(true)
    controller.abort()
    await eventually(() => proxy.connections() > 1 && proxy.open() === 1).toBe(true)
    proxy.deliver()
    expect(codeOf(await result)).toBe('TIMEOUT')
    await eventually(() => running(database)).toBe(0)
  })

  test.each(FRONTS)('a client of serve %s cancels its statement by disconnecting', async (_, front) => {
    const server = await startServe(shopConfig(database.url, `${front} limits: { timeoutMs: ${NEVER} }`))
    await closeGate(database)
    const controller = new AbortController()
    const request = server.ask(GATED, { signal: controller.signal }).catch(() => 'gone')
    await eventually(() => running(database)).toBe(1)
    controller.abort()
    expect(await request).toBe('gone')
    await eventually(() => running(database)).toBe(0)
    expect(await server.ask(QUICK)).toEqual(ITEMS)
  })
})
