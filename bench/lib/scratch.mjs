// Scratch databases, and the tables in them.
import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import Sqlite from 'better-sqlite3'
import mysql from 'mysql2/promise'
import pg from 'pg'

const { POSTGRES_URL, MYSQL_URL, MARIADB_URL } = process.env
const SERVERS = { postgres: POSTGRES_URL, mysql: MYSQL_URL, mariadb: MARIADB_URL }
const ROWS_PER_INSERT = 5_000

export const availableEngines = ['sqlite', ...Object.keys(SERVERS).filter((engine) => SERVERS[engine])]

/**
 * An empty database: `{ engine, url, version, rows(sql), load(tables), drop() }`.
 *
 * A table is `{ name, columns: { name: type }, key?, references?: { column: table }, indexes?, unique?, size, row(n) }`,
 * with `n` from 1 to `size`. Referring columns get an index. `load` skips the tables that it has loaded before.
 */
export async function createScratch(engine) {
  const name = `joinery_bench_${randomBytes(6).toString('hex')}`
  const family = engine === 'mariadb' ? 'mysql' : engine
  const database = await { sqlite: onSqlite, postgres: onPostgres, mysql: onMysql }[family](name, SERVERS[engine])
  const loaded = new Set()
  return {
    engine,
    ...database,
    async load(tables) {
      for (const table of tables) {
        if (loaded.has(table.name)) continue
        loaded.add(table.name)
        for (const statement of statementsFor(family, table)) await database.rows(statement)
      }
    },
  }
}

function* statementsFor(
  engine,
  { name, columns, key = ['id'], references = {}, indexes = [], unique = [], size, row },
) {
  const foreignKeys = Object.entries(references).map(([column, to]) => `foreign key (${column}) references ${to} (id)`)
  const referring = Object.keys(references).filter((column) => column !== key[0] && !unique.includes(column))
  const lookups = [...referring, ...indexes]
  const parts = [
    ...Object.entries(columns).map(([column, type]) => `${column} ${typeOn(engine, type)}`),
    `primary key (${key})`,
    ...unique.map((column) => `unique (${column})`),
    ...(engine === 'mysql' ? lookups.map((list) => `index (${list})`) : []),
    // PostgreSQL checks them far faster afterwards, and the other two do not check on this connection.
    ...(engine === 'postgres' ? [] : foreignKeys),
  ]
  yield `create table ${name} (${parts.join(', ')})`
  for (let first = 1; first <= size; first += ROWS_PER_INSERT) {
    const length = Math.min(ROWS_PER_INSERT, size - first + 1)
    yield `insert into ${name} values ${Array.from({ length }, (_, n) => `(${row(first + n).map(literal)})`)}`
  }
  if (engine !== 'mysql') {
    for (const [n, list] of lookups.entries()) yield `create index ${name}_index_${n} on ${name} (${list})`
  }
  if (engine === 'postgres' && foreignKeys.length > 0) yield `alter table ${name} add ${foreignKeys.join(', add ')}`
  if (size > 0) yield `${{ sqlite: 'analyze', postgres: 'vacuum analyze', mysql: 'analyze table' }[engine]} ${name}`
}

const OWN_TYPES = {
  sqlite: { string: 'text', moment: 'datetime', path: 'text' },
  postgres: { string: 'text', moment: 'timestamptz', path: 'text collate "C"' },
  mysql: { string: 'varchar(255)', moment: 'datetime', path: 'varchar(255) collate utf8mb4_bin' },
}

/** A type that ends in `?` may be null. */
function typeOn(engine, type) {
  const base = type.replace('?', '')
  return `${OWN_TYPES[engine][base] ?? base}${base === type ? ' not null' : ''}`
}

const literal = (value) => (typeof value === 'string' ? `'${value.replaceAll("'", "''")}'` : String(value))

function urlOf(server, name) {
  const url = new URL(server)
  url.pathname = name
  return url.href
}

function onSqlite(name) {
  const folder = mkdtempSync(join(tmpdir(), 'joinery-bench-'))
  const file = join(folder, `${name}.db`)
  const db = new Sqlite(file)
  db.exec('pragma foreign_keys = off; pragma synchronous = off')
  return {
    url: `sqlite:${file}`,
    version: `SQLite ${db.prepare('select sqlite_version()').pluck().get()}`,
    async rows(sql) {
      const statement = db.prepare(sql)
      return statement.reader ? statement.all() : statement.run()
    },
    async drop() {
      db.close()
      rmSync(folder, { recursive: true })
    },
  }
}

async function onPostgres(name) {
  const administer = async (sql) => {
    const admin = new pg.Client(POSTGRES_URL)
    await admin.connect()
    await admin.query(sql).finally(() => admin.end())
  }
  await administer(`create database ${name}`)
  const url = urlOf(POSTGRES_URL, name)
  // Commits stay synchronous: VACUUM marks no page as visible to all while its rows' commit is not yet flushed.
  const client = new pg.Client({ connectionString: url, options: '-c timezone=UTC' })
  await client.connect()
  const rows = async (sql) => (await client.query(sql)).rows
  return {
    url,
    version: `PostgreSQL ${(await rows('show server_version'))[0].server_version.split(' ')[0]}`,
    rows,
    async drop() {
      await client.end()
      await administer(`drop database ${name} with (force)`)
    },
  }
}

async function onMysql(name, server) {
  const connection = await mysql.createConnection({
    uri: server.replace(/^mariadb:/, 'mysql:'),
    allowPublicKeyRetrieval: true,
    charset: 'utf8mb4',
  })
  const rows = async (sql) => (await connection.query(sql))[0]
  await rows(`create database ${name} character set utf8mb4`)
  await rows(`use ${name}`)
  await rows('set foreign_key_checks = 0')
  const [{ version }] = await rows('select version() as version')
  return {
    url: urlOf(server, name),
    version: `${/mariadb/i.test(version) ? 'MariaDB' : 'MySQL'} ${version.split('-')[0]}`,
    rows,
    drop: () => rows(`drop database ${name}`).finally(() => connection.end()),
  }
}
