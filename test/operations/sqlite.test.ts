import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { hasMany } from 'graphql-joinery'
import { sql } from 'kysely'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { FRONTS, startServe } from './support/serve.js'
import {
  closeGate,
  codeOf,
  ENDLESS,
  ITEMS,
  isLocked,
  NEVER,
  openShop,
  QUICK,
  shopConfig,
  shopOn,
  typeDefs,
} from './support/shop.js'
import { eventually } from './support/wait.js'

const database = shopOn('sqlite')

const isReading = () => isLocked(database)

test('the timeout ends the statement', async () => {
  const { ask } = await openShop(database.url, { limits: { timeoutMs: 1_000 } })
  expect(codeOf(await ask(ENDLESS))).toBe('TIMEOUT')
  await eventually(isReading).toBe(false)
  await eventually(() => ask(QUICK)).toEqual(ITEMS)
})

test('when every worker is busy, a slow query is refused and a quick one is answered', async () => {
  const { ask } = await openShop(database.url, {
    limits: { timeoutMs: NEVER },
    pool: { size: 1, acquireTimeoutMs: 300 },
  })
  const controller = new AbortController()
  const first = ask(ENDLESS, { signal: controller.signal })
  await eventually(isReading).toBe(true)
  expect(codeOf(await ask(ENDLESS))).toBe('DATABASE_UNAVAILABLE')
  expect(await ask(QUICK)).toEqual(ITEMS)
  controller.abort()
  expect(codeOf(await first)).toBe('TIMEOUT')
  await eventually(isReading).toBe(false)
})

test.each(FRONTS)('under serve %s, a slow query stalls nothing and ends when its client leaves', async (_, front) => {
  const server = await startServe(shopConfig(database.url, `${front} limits: { timeoutMs: ${NEVER} }`))
  const controller = new AbortController()
  const slow = server.ask(ENDLESS, { signal: controller.signal }).catch(() => 'gone')
  await eventually(isReading).toBe(true)
  for (let i = 0; i < 5; i++) {
    expect(await server.ask(QUICK)).toEqual(ITEMS)
    expect([await server.status('/health'), await server.status('/ready')]).toEqual([200, 200])
  }
  await eventually(isReading).toBe(true)
  controller.abort()
  expect(await slow).toBe('gone')
  await eventually(isReading).toBe(false)
})

test('a request of many quick statements lets other work in between them', async () => {
  const events = []
  const { ask } = await openShop(database.url, {
    typeDefs: [typeDefs, 'extend type Item { gates: [Gate!]! }'],
    types: { Item: { relations: { gates: hasMany('Gate', { foreignKey: 'id', strategy: 'batch' }) } } },
    onStatement() {
      events.push('statement')
      setImmediate(() => events.push('other'))
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5)
    },
  })
  const names = Array.from({ length: 40 }, (_, i) => `n${i}`)
  const { data } = await ask(`{ item(id: 1) { ${names.map((name) => `${name}: gatesCount`)} } }`)
  expect(data.item).toEqual(Object.fromEntries(names.map((name) => [name, 1])))
  const inARow = events.join(' ').split('other')
  expect(Math.max(...inARow.map((part) => part.split('statement').length - 1))).toBeLessThan(10)
})

describe('work that makes no checks', () => {
  const pairs = 'select count(*) from grains a, grains b where a.id + b.id > 0'
  const types =
    'extend type Query { totals: [Total!]!  names: [Name!]! }  type Total { n: Int }  type Name { name: String! }'
  beforeAll(() => database.run(`create view totals(n) as ${pairs}; create view names as select name from items`))

  test.each(['{ totals { n } }', '{ items { pairs } }'])('is ended by the timeout: %s', async (query) => {
    const { ask } = await openShop(database.url, {
      typeDefs: [typeDefs, types, 'extend type Item { pairs: Int }'],
      types: { Item: { computed: { pairs: () => sql.raw(`(${pairs})`) } } },
      limits: { timeoutMs: 1_000 },
    })
    expect(codeOf(await ask(query))).toBe('TIMEOUT')
    await eventually(isReading).toBe(false)
    await eventually(() => ask('{ items: names(orderBy: [{ name: ASC }]) { name } }')).toEqual(ITEMS)
  })

  test.each([
    ['a trigger', 'mutation { updateItem(id: 1, input: { stock: 13 }) { id } }'],
    ['its result', 'mutation { updateItem(id: 1, input: { stock: 6 }) { pairs } }'],
  ])('is ended inside a mutation, which is rolled back: %s', async (_, mutation) => {
    await database.run(`create trigger unlucky after update on items when new.stock = 13 begin ${pairs}; end`)
    onTestFinished(() => database.run('drop trigger unlucky'))
    const { ask } = await openShop(database.url, {
      typeDefs: [typeDefs, 'extend type Item { pairs: Int }'],
      types: { Item: { mutations: true, computed: { pairs: () => sql.raw(`(${pairs})`) } } },
      limits: { timeoutMs: 1_000 },
    })
    expect(codeOf(await ask(mutation))).toBe('TIMEOUT')
    await eventually(isReading).toBe(false)
    expect(await ask('mutation { updateItem(id: 1, input: { name: "bolt" }) { stock } }')).toEqual({
      data: { updateItem: { stock: 5 } },
    })
  })

  test('is served with a warning where no process can be started', async () => {
    const { execPath } = process
    onTestFinished(() => void Object.assign(process, { execPath }))
    process.execPath = `${execPath}-missing`
    const config = { typeDefs: [typeDefs, types], types: { Item: { mutations: true } } }
    for (const [query, data] of [
      ['{ namesCount }', { namesCount: 2 }],
      ['mutation { updateItem(id: 1, input: { stock: 5 }) { name } }', { updateItem: { name: 'bolt' } }],
    ]) {
      const { ask } = await openShop(database.url, config)
      const warned = once(process, 'warning')
      expect(await Promise.all([ask(query), ask(query), ask(query)])).toEqual([{ data }, { data }, { data }])
      expect((await warned)[0].message).toContain('no child process')
    }
  })

  test('is not timed while it waits for a process', async () => {
    const { ask } = await openShop(database.url, {
      typeDefs: [typeDefs, types],
      limits: { timeoutMs: 1_000 },
      pool: { size: 1, acquireTimeoutMs: NEVER },
    })
    const [slow, queued] = await Promise.all([ask('{ totals { n } }'), ask('{ namesCount }')])
    expect([codeOf(slow), queued]).toEqual(['TIMEOUT', { data: { namesCount: 2 } }])
  })

  test('gives each request its own rows under node --watch', async () => {
    const rest = `typeDefs: ${JSON.stringify([typeDefs, types])}, pool: { acquireTimeoutMs: ${NEVER} }`
    // This is how that flag makes a process report the files that it loads to its parent.
    const server = await startServe(shopConfig(database.url, rest), { env: { WATCH_REPORT_DEPENDENCIES: '1' } })
    const names = Array.from({ length: 20 }, (_, i) => (i % 2 ? 'bolt' : 'nut'))
    const answers = names.map((name) => server.ask(`{ names(where: { name: { eq: "${name}" } }) { name } }`))
    expect(await Promise.all(answers)).toEqual(names.map((name) => ({ data: { names: [{ name }] } })))
  })

  test('stalls nothing under serve, and does not outlive it', async () => {
    const rest = `typeDefs: ${JSON.stringify([typeDefs, types])}, limits: { timeoutMs: ${NEVER} }`
    const server = await startServe(shopConfig(database.url, rest))
    const slow = server.ask('{ totals { n } }').catch(() => 'gone')
    await eventually(isReading).toBe(true)
    expect(await server.ask(QUICK)).toEqual(ITEMS)
    expect(await server.ask('{ namesCount }')).toEqual({ data: { namesCount: 2 } })
    server.child.kill('SIGKILL')
    expect(await slow).toBe('gone')
    await eventually(isReading).toBe(false)
  })
})

describe('the process that writes', () => {
  const own = shopOn('sqlite')

  test('is started outside the wait for the pool, and leaves the whole database in its file', async () => {
    const { ask, db, close } = await openShop(own.url, {
      types: { Item: { mutations: true } },
      pool: { acquireTimeoutMs: 1 },
    })
    expect(await ask('mutation { updateItem(id: 1, input: { stock: 6 }) { stock } }')).toEqual({
      data: { updateItem: { stock: 6 } },
    })
    await sql`pragma journal_mode = wal`.execute(db)
    await db.deleteFrom('gates').execute()
    const log = `${own.url.slice(7)}-wal`
    expect(existsSync(log)).toBe(true)
    await close()
    expect(existsSync(log)).toBe(false)
  })
})

describe('a locked file', () => {
  test('is waited for, by reads and by writes', async () => {
    const { ask, db } = await openShop(database.url, { limits: { timeoutMs: NEVER } })
    await db.selectFrom('items').select('id').execute()
    const open = await closeGate(database)
    const [read, write] = [ask(QUICK), db.insertInto('gates').values({ id: 2 }).execute()]
    expect(await Promise.race([read, write, sleep(700, 'waiting')])).toBe('waiting')
    await open()
    expect(await read).toEqual(ITEMS)
    await write
    expect(await database.rows('select id from gates')).toEqual([{ id: 1 }, { id: 2 }])
  })

  test('does not keep the worker of a request that was aborted', async () => {
    const { ask, close } = await openShop(database.url, { limits: { timeoutMs: NEVER } })
    await closeGate(database)
    expect(codeOf(await ask(QUICK, { signal: AbortSignal.timeout(500) }))).toBe('TIMEOUT')
    await close()
  })

  test('gives a timeout and turns /ready off, until it is unlocked', async () => {
    const server = await startServe(shopConfig(database.url, 'limits: { timeoutMs: 500 }'))
    const open = await closeGate(database)
    expect(codeOf(await server.ask(QUICK))).toBe('TIMEOUT')
    expect([await server.status('/health'), await server.status('/ready')]).toEqual([200, 503])
    await open()
    await eventually(() => server.status('/ready')).toBe(200)
    await eventually(() => server.ask(QUICK)).toEqual(ITEMS)
  })
})
