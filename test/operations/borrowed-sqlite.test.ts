// A gateway on an application's own SQLite connection.
import { once } from 'node:events'
import { copyFileSync, readFileSync, renameSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import Sqlite from 'better-sqlite3'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { startServe } from './support/serve.js'
import {
  codeOf,
  ENDLESS,
  ITEMS,
  isLocked,
  NEVER,
  openShop,
  ownSqlite,
  QUICK,
  shopConfig,
  shopOn,
  typeDefs,
} from './support/shop.js'
import { eventually } from './support/wait.js'

const database = shopOn('sqlite')
const file = () => database.url.slice('sqlite:'.length)
const isReading = () => isLocked(database)
const views = `extend type Query { totals: [Total!]!  names: [Name!]!  shouts: [Shout!]! }
  type Total { n: Int }  type Name { name: String! }  type Shout { name: String! }`
const open = (db, config) => openShop(db, { typeDefs: [typeDefs, views], ...config })

const ENDLESS_VIEW = '{ totals { n } }'
const NAMES = '{ items: names(orderBy: [{ name: ASC }]) { name } }'
const SHOUTS = '{ items: shouts(orderBy: [{ name: ASC }]) { name } }'
const named = (...names) => ({ data: { items: names.map((name) => ({ name })) } })

beforeAll(() =>
  database.run(`create view totals(n) as select count(*) from grains a, grains b where a.id + b.id > 0;
    create view names as select name from items;
    create view shouts as select upper(name) as name from items`),
)

function copy(mode) {
  const path = `${file()}.${crypto.randomUUID()}`
  copyFileSync(file(), path)
  const own = ownSqlite(path)
  own.handle.pragma(`journal_mode = ${mode}`)
  return own
}

describe.each([
  ['a file', () => copy('delete')],
  ['a file in WAL mode', () => copy('wal')],
  ['memory', () => ownSqlite(readFileSync(file()))],
])('in %s', (_, connect) => {
  test.each([ENDLESS, ENDLESS_VIEW])('the timeout ends %s, which is logged once and not as an error', async (query) => {
    const { db, log } = connect()
    const { ask } = await open(db, { limits: { timeoutMs: 1_000 } })
    log.length = 0
    expect(codeOf(await ask(query))).toBe('TIMEOUT')
    expect(log.map(({ level }) => level)).toEqual(['query'])
    await eventually(() => ask(NAMES)).toEqual(ITEMS)
  })

  test.each([ENDLESS, ENDLESS_VIEW])('%s stalls no other read, and ends when its client leaves', async (query) => {
    const { db, handle, log } = connect()
    const { ask } = await open(db, { limits: { timeoutMs: NEVER }, types: { Item: { mutations: true } } })
    const [controller, wait] = [new AbortController(), handle.pragma('busy_timeout')]
    log.length = 0
    const slow = ask(query, { signal: controller.signal })
    await eventually(() => log.length).toBe(1)
    const write = ask('mutation { updateItem(id: 1, input: { stock: 6 }) { stock } }')
    expect([await ask(QUICK), await ask(NAMES)]).toEqual([ITEMS, ITEMS])
    expect(await db.selectFrom('gates').selectAll().execute()).toEqual([{ id: 1 }])
    controller.abort()
    expect(codeOf(await slow)).toBe('TIMEOUT')
    expect(await write).toEqual({ data: { updateItem: { stock: 6 } } })
    expect(handle.pragma('busy_timeout')).toEqual(wait)
  })

  test("a slow read is answered, and the application's write waits for it", async () => {
    const { db, handle } = connect()
    const { ask } = await open(db, { limits: { timeoutMs: NEVER } })
    handle.pragma('busy_timeout = 0')
    const writing = setInterval(() => handle.exec('update items set stock = stock + 1'), 20)
    onTestFinished(() => clearInterval(writing))
    expect(await ask('{ grains(offset: 1, limit: 40) { othersCount } }')).toEqual({
      data: { grains: Array(40).fill({ othersCount: 90_000 }) },
    })
  })

  test("the application's write outlasts a view that it keeps this thread from stopping", async () => {
    const { db, handle } = connect()
    const { ask } = await open(db, { limits: { timeoutMs: 500 } })
    await ask(NAMES)
    handle.pragma('busy_timeout = 0')
    const slow = ask(ENDLESS_VIEW)
    await sleep(100)
    expect(handle.prepare('update items set stock = 1').run().changes).toBe(2)
    expect(codeOf(await slow)).toBe('TIMEOUT')
  })

  test('views are read beside an open iterator, and while the gateway closes', async () => {
    const { db, handle } = connect()
    const { ask, close } = await open(db, { pool: { size: 1, acquireTimeoutMs: NEVER } })
    for (const _ of handle.prepare('select id from gates').iterate()) expect(await ask(NAMES)).toEqual(ITEMS)
    const reads = [ask(NAMES), ask(NAMES)]
    await sleep(1)
    await close()
    expect(await Promise.all(reads)).toEqual([ITEMS, ITEMS])
  })

  test('a view shows each write, and one that is not committed', async () => {
    const { db, handle } = connect()
    const { ask } = await open(db)
    for (const [change, ...names] of [
      ['select 1', 'bolt', 'nut'],
      ["update items set name = 'pin' where id = 1", 'nut', 'pin'],
      ['begin; delete from items where id = 1', 'nut'],
      ['rollback', 'nut', 'pin'],
      ["drop view names; create view names as select 'tack' as name", 'tack'],
      ["create temp view names as select 'clip' as name", 'clip'],
    ]) {
      handle.exec(change)
      expect(await ask(NAMES)).toEqual(named(...names))
    }
  })

  test("a view calls the application's functions, with a warning that it cannot be stopped", async () => {
    const { db, handle } = connect()
    handle.function('loud', (text) => `${text}!`)
    handle.exec('drop view shouts; create view shouts as select loud(name) as name from items')
    const { ask } = await open(db)
    const warned = once(process, 'warning')
    for (let i = 0; i < 2; i++) expect(await ask(SHOUTS)).toEqual(named('bolt!', 'nut!'))
    expect((await warned)[0].message).toContain('inside a view')
  })

  test("so it does where one replaces SQLite's own", async () => {
    const { db, handle } = connect()
    const { ask } = await open(db)
    expect(await ask(SHOUTS)).toEqual(named('BOLT', 'NUT'))
    handle.function('upper', (text) => `^${text}`)
    expect(await ask(SHOUTS)).toEqual(named('^bolt', '^nut'))
  })
})

test('a file that the connection has to itself, or that was replaced, is read by that connection', async () => {
  const [alone, replaced, other] = [copy('delete'), copy('delete'), copy('delete')]
  const shops = [await open(alone.db), await open(replaced.db)]
  alone.handle.exec('pragma main.locking_mode = exclusive; update items set stock = 1')
  other.handle.exec('delete from items')
  renameSync(other.handle.name, replaced.handle.name)
  for (const { ask } of shops) expect(await ask(NAMES)).toEqual(ITEMS)
})

test('so is a view where no process can be started', async () => {
  const { execPath } = process
  onTestFinished(() => void Object.assign(process, { execPath }))
  process.execPath = `${execPath}-missing`
  const { ask } = await open(ownSqlite(file()).db, { limits: { timeoutMs: 500 } })
  expect(await Promise.all([ask(NAMES), ask(NAMES)])).toEqual([ITEMS, ITEMS])
  expect(codeOf(await ask(ENDLESS))).toBe('TIMEOUT')
})

test('no process keeps the file open between reads', async () => {
  const { db, handle } = copy('wal')
  expect(await (await open(db)).ask(NAMES)).toEqual(ITEMS)
  expect(handle.pragma('journal_mode = delete', { simple: true })).toBe('delete')
})

test('each gateway on a connection has the timeout, and the driver is left as it was', async () => {
  const { prepare } = Sqlite.prototype
  const { db, handle } = ownSqlite(file())
  const shops = await Promise.all(
    [db, db, ownSqlite(file()).db].map((each) => openShop(each, { limits: { timeoutMs: 500 } })),
  )
  for (const { ask } of shops) {
    expect(codeOf(await ask(ENDLESS))).toBe('TIMEOUT')
    await eventually(() => ask('{ grainsCount(where: { id: { neq: 1 } }) }')).toEqual({ data: { grainsCount: 89_999 } })
  }
  expect([Sqlite.prototype.prepare, handle.prepare]).toEqual([prepare, prepare])
})

test.each([ENDLESS, ENDLESS_VIEW])('under serve, %s stalls nothing and ends when its client leaves', async (query) => {
  const imported = (name) => `(await import(${JSON.stringify(import.meta.resolve(name))}))`
  const dialect = `new ${imported('kysely')}.SqliteDialect({
    database: new ${imported('better-sqlite3')}.default(${JSON.stringify(file())}) })`
  const rest = `database: new ${imported('kysely')}.Kysely({ dialect: ${dialect} }),
    typeDefs: ${JSON.stringify([typeDefs, views])}, limits: { timeoutMs: ${NEVER} }`
  const server = await startServe(shopConfig('', rest))
  const controller = new AbortController()
  const slow = server.ask(query, { signal: controller.signal }).catch(() => 'gone')
  await eventually(isReading).toBe(true)
  expect([await server.ask(QUICK), await server.ask(NAMES)]).toEqual([ITEMS, ITEMS])
  expect([await server.status('/health'), await server.status('/ready')]).toEqual([200, 200])
  await eventually(isReading).toBe(true)
  controller.abort()
  expect(await slow).toBe('gone')
  await eventually(isReading).toBe(false)
})

test('a connection whose driver cannot be reached is served with a warning', async () => {
  const warned = once(process, 'warning')
  const hidden = (handle) => ({ prepare: handle.prepare.bind(handle), close: () => handle.close() })
  const { ask } = await openShop(ownSqlite(file(), hidden).db)
  expect((await warned)[0].message).toContain('limits.timeoutMs')
  expect(await ask(QUICK)).toEqual(ITEMS)
})
