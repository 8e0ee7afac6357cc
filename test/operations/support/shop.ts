// The small database that these tests break, and ways to watch it from outside.
import Sqlite from 'better-sqlite3'
import { createGateway, joinOn, sql } from 'graphql-joinery'
import { Kysely, SqliteDialect } from 'kysely'
import mysql from 'mysql2/promise'
import pg from 'pg'
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { engines, scratch } from '../../support/scratch.js'
import { tableStatements } from '../../support/tables.js'

export const serverEngines = engines.filter((engine) => engine !== 'sqlite')

/** A timeout that no test reaches. */
export const NEVER = 600_000

export const typeDefs = `
  type Query { items: [Item!]!  item(id: ID!): Item  gates: [Gate!]!  grains: [Grain!]! }
  type Item { id: ID!  name: String!  stock: Int }
  type Gate { id: ID! }
  type Grain { id: ID!  others: [Grain!]! }`

export const QUICK = '{ items { name } }'
export const ITEMS = { data: { items: [{ name: 'bolt' }, { name: 'nut' }] } }
/** Waits while `closeGate` holds its table. */
export const GATED = '{ gates { id } }'
export const GATES = { data: { gates: [{ id: '1' }] } }
/** Compares billions of pairs of rows. */
export const ENDLESS = '{ grains { othersCount } }'

export async function fillShop({ engine, run }) {
  const tables = {
    items: {
      columns: { id: 'serial', name: 'varchar(50)', stock: 'int null' },
      rows: [
        { id: 1, name: 'bolt', stock: 5 },
        { id: 2, name: 'nut', stock: 7 },
      ],
    },
    gates: { columns: { id: 'int' }, rows: [{ id: 1 }] },
    digits: { columns: { id: 'int' }, rows: Array.from({ length: 300 }, (_, id) => ({ id })) },
    grains: { columns: { id: 'int' } },
  }
  const grains = 'insert into grains select a.id * 300 + b.id from digits a, digits b'
  await run([...tableStatements(engine, tables), grains].join(';\n'))
}

/** A scratch database with the shop's tables, for the tests of one `describe`. */
export function shopOn(engine) {
  const database = {}
  beforeAll(async () => fillShop(Object.assign(database, await scratch(engine))))
  afterAll(() => database.drop?.())
  return database
}

/** A gateway for one test. `ask` gives the result as a client would get it. */
export async function openShop(database, { types, ...config } = {}) {
  const others = joinOn('Grain', (self, other) => sql`${self.ref('id')} + ${other.ref('id')} > 0`)
  const all = { Grain: { relations: { others } }, ...types }
  const gateway = await createGateway({ database, typeDefs, types: all, ...config })
  onTestFinished(() => gateway.close())
  const ask = async (query, rest) => JSON.parse(JSON.stringify(await gateway.execute({ query, ...rest })))
  return { ...gateway, ask }
}

/** An application's connection to a SQLite file or image, its Kysely instance, and what that has logged. */
export function ownSqlite(source, wrap = (handle) => handle) {
  const handle = new Sqlite(typeof source === 'string' ? source.replace('sqlite:', '') : source)
  const log = []
  const db = new Kysely({
    dialect: new SqliteDialect({ database: wrap(handle) }),
    log: (event) => void log.push(event),
  })
  onTestFinished(() => db.destroy())
  return { handle, db, log }
}

/** A running statement holds a lock on a SQLite file, which keeps a writer out. */
export async function isLocked(database) {
  await database.run('pragma busy_timeout = 0')
  return database.run('begin exclusive; rollback').then(
    () => false,
    () => true,
  )
}

/** The same config as source text for `startServe`, with more of its keys in `rest`. */
export function shopConfig(url, rest = '') {
  const others = `joinOn('Grain', (a, b) => sql\`\${a.ref('id')} + \${b.ref('id')} > 0\`)`
  return `database: ${JSON.stringify(url)}, typeDefs: ${JSON.stringify(typeDefs)},
    types: { Grain: { relations: { others: ${others} } } }, ${rest}`
}

/** The code of a result's first error, after checking that the result tells nothing of the database. */
export function codeOf(result) {
  expect(JSON.stringify(result)).not.toMatch(/select |127\.0\.0\.1|localhost|sesame|joinery_|ECONN|\.db\b/i)
  return result.errors?.[0].extensions?.code
}

/** Locks the table `gates`, or on SQLite the file, until the returned function is called or the test ends. */
export async function closeGate({ engine, url }) {
  let end: () => unknown
  if (engine === 'sqlite') {
    const db = new Sqlite(url.replace('sqlite:', ''), { timeout: 30_000 }).exec('begin exclusive')
    end = () => db.close()
  } else {
    const client = engine === 'postgres' ? new pg.Client(url) : await mysql.createConnection(url)
    client.on('error', () => {})
    if (engine === 'postgres') await client.connect()
    await client.query(engine === 'postgres' ? 'begin; lock table gates' : 'lock tables gates write')
    end = () => client.end().catch(() => {})
  }
  let ended: unknown
  const open = async () => {
    ended ??= end()
    await ended
  }
  onTestFinished(open)
  return open
}

/** The other connections to this database, as the server sees them. */
async function connections({ engine, rows }) {
  return rows(
    engine === 'postgres'
      ? `select pid as id, state = 'active' as busy from pg_stat_activity
         where datname = current_database() and backend_type = 'client backend' and pid <> pg_backend_pid()`
      : `select id as id, command <> 'Sleep' as busy from information_schema.processlist
         where db = database() and id <> connection_id()`,
  )
}

export const connected = async (database) => (await connections(database)).length
export const running = async (database) => (await connections(database)).filter(({ busy }) => busy).length

/** Ends the connections to this database, and to no other, that are running a statement. */
export async function killRunning(database) {
  for (const { id, busy } of await connections(database)) {
    if (busy) await database.run(database.engine === 'postgres' ? `select pg_terminate_backend(${id})` : `kill ${id}`)
  }
}
