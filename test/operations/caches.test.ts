import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { sql } from 'kysely'
import { describe, expect, onTestFinished, test } from 'vitest'
import { openCore } from '../../src/core.js'
import { MAX_PREPARED } from '../../src/db/driver.js'
import { gatewayOver } from '../../src/gateway.js'
import { familyOf } from '../support/engines.js'
import { engines } from '../support/scratch.js'
import { FRONTS, startServe } from './support/serve.js'
import { openShop, shopConfig, shopOn } from './support/shop.js'

/** The caches of plans are the same for each engine, so a server gets only enough to overrun its prepared statements. */
const OPERATIONS = { sqlite: 10_000, server: 3_000 }
/** By then every cache is full. */
const WARM = 2_000
/** Keeping as little as a kilobyte of each later operation on SQLite would pass this. */
const MAX_GROWTH = 6 * 2 ** 20

const OPERATORS = ['eq', 'neq', 'gt', 'gte', 'lt', 'lte']
const FIELDS = ['id', 'stock']

/** No two have the same SQL, since the digits of `n` choose the conditions. */
function operation(n) {
  const conditions = [...n.toString(12).padStart(4, '0')]
    .map((digit) => Number.parseInt(digit, 12))
    .map((digit) => `{ ${FIELDS[digit % 2]}: { ${OPERATORS[digit >> 1]}: 0 } }`)
  return `{ items(where: { or: [${conditions}, { id: { gt: 0 } }] }, limit: 1) { name } }`
}

/** Runs `work` for each number of a range, a few at a time. */
async function each(from, to, work) {
  for (let n = from; n < to; n += 8) await Promise.all(Array.from({ length: 8 }, (_, i) => work(n + i)))
}

function check({ data, errors }) {
  if (data?.items[0].name !== 'bolt') expect.unreachable(JSON.stringify({ data, errors }))
}

function heapUsed() {
  setFlagsFromString('--expose-gc')
  runInNewContext('gc')()
  return process.memoryUsage().heapUsed
}

/** On the pool's one connection: its id, and how many statements the server holds for it. */
async function session(engine, db) {
  if (engine === 'postgres') {
    return (await sql`select pg_backend_pid() as id, count(*)::int as prepared from pg_prepared_statements`.execute(db))
      .rows[0]
  }
  const { rows } = await sql`show session status where variable_name in ('Com_stmt_prepare', 'Com_stmt_close')`.execute(
    db,
  )
  const count = Object.fromEntries(rows.map((row) => [row.Variable_name, row.Value]))
  const { id } = (await sql`select connection_id() as id`.execute(db)).rows[0]
  return { id, prepared: count.Com_stmt_prepare - count.Com_stmt_close }
}

describe.each(engines)('on %s', { timeout: 600_000 }, (engine) => {
  const database = shopOn(engine)

  test('thousands of distinct operations leave the plans, the prepared statements and the heap bounded', async () => {
    const typeDefs = 'type Query { items: [Item!]! } type Item { id: Int!  name: String!  stock: Int }'
    const core = await openCore({ database: database.url, typeDefs, pool: { size: 1, acquireTimeoutMs: 60_000 } })
    const gateway = gatewayOver(core)
    onTestFinished(gateway.close)
    const before = engine === 'sqlite' ? undefined : await session(engine, gateway.db)
    const run = async (n) => {
      // PostgreSQL prepares a statement when it is run again.
      for (let i = n % 8 === 0 ? 2 : 1; i > 0; i--) check(await gateway.execute({ query: operation(n) }))
    }

    await each(0, WARM, run)
    const warm = heapUsed()
    await each(WARM, OPERATIONS[engine === 'sqlite' ? engine : 'server'], run)
    expect(heapUsed() - warm).toBeLessThan(MAX_GROWTH)
    const { statements } = core.runtime
    expect(statements.cache.size).toBe(statements.cache.max)
    expect(statements.cache.size).toBeLessThan(WARM)
    expect(core.fastPath.plans.operations.size).toBeLessThan(WARM)
    // Those that were dropped are prepared anew.
    await each(0, 16, run)
    if (!before) return
    const { id, prepared } = await session(engine, gateway.db)
    expect(id).toBe(before.id)
    expect(prepared).toBeLessThanOrEqual(MAX_PREPARED)
    // MariaDB's statements are just long enough to reach the bound on their total length first.
    expect(prepared).toBeGreaterThanOrEqual(MAX_PREPARED - (engine === 'mariadb' ? 5 : 0))
  })

  test.runIf(familyOf(engine) === 'mysql')(
    'long statements do not stay prepared, nor do many of middle length',
    async () => {
      const { ask, db } = await openShop(database.url, { pool: { size: 1 } })
      const counts = (n) =>
        `{ ${Array.from({ length: n }, (_, i) => `a${i}: itemsCount(where: { id: { gt: ${i} } })`)} }`
      const lengthOf = async (n) =>
        (await ask(counts(n), { explain: true })).extensions.joinery.statements[0].sql.length
      expect(await lengthOf(250)).toBeGreaterThan(20_000)
      expect((await session(engine, db)).prepared).toBe(0)
      let length = 0
      let sent = 0
      while (length < 250_000) length += await lengthOf(80 + sent++)
      const { prepared } = await session(engine, db)
      expect(prepared).toBeGreaterThan(0)
      expect(prepared).toBeLessThan(sent)
    },
  )

  if (engine !== 'sqlite') return
  test.each(FRONTS)('under serve %s, long distinct operations leave the heap bounded', async (_, front) => {
    const probe = 'resolvers: { Gate: { id: () => (gc(), process.memoryUsage().heapUsed) } }'
    const server = await startServe(shopConfig(database.url, `${front} ${probe}`), { node: ['--expose-gc'] })
    const heap = async () => Number((await server.ask('{ gates { id } }')).data.gates[0].id)
    // Each has a syntax tree of about a megabyte.
    const long = (n) => `{ items(where: { id: { notIn: [${`${n + 3} `.repeat(4_000)}] } }, limit: 1) { name } }`
    const run = async (n) => check(await server.ask(long(n)))
    await each(1_000, 1_080, run)
    const warm = await heap()
    await each(1_080, 1_160, run)
    expect((await heap()) - warm).toBeLessThan(3 * MAX_GROWTH)
  })
})
