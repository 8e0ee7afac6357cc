// Empty databases on real servers, one for each use.

import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import Sqlite from 'better-sqlite3'
import mysql from 'mysql2/promise'
import pg from 'pg'
import { onTestFinished } from 'vitest'
import { familyOf } from './engines.js'
import { tableStatements } from './tables.js'

const { POSTGRES_URL, MYSQL_URL, MARIADB_URL } = process.env
const SERVERS = { postgres: POSTGRES_URL, mysql: MYSQL_URL, mariadb: MARIADB_URL }

export const engines = ['sqlite', ...Object.keys(SERVERS).filter((engine) => SERVERS[engine])]
export const mysqlEngines = engines.filter((engine) => familyOf(engine) === 'mysql')

/**
 * Returns `{ engine, url, run(sql), rows(sql), create(tables), drop() }`. `run` takes several statements, and `create`
 * the descriptions of tables.ts. Foreign keys are not checked on this connection, except by PostgreSQL.
 */
export async function scratch(engine) {
  const name = `joinery_test_${randomBytes(6).toString('hex')}`
  const database = await { sqlite: onSqlite, postgres: onPostgres, mysql: onMysql }[familyOf(engine)](
    name,
    SERVERS[engine],
  )
  return { engine, ...database, create: (tables) => database.run(tableStatements(engine, tables).join(';\n')) }
}

/** The URL of a MySQL or MariaDB database for a new user with a password, for the current test. */
export async function loginTo(database, grant) {
  const url = new URL(database.url)
  url.username = `joinery_${randomBytes(6).toString('hex')}`
  url.password = 'sesame'
  // An anonymous account for localhost would come before one for any host.
  const accounts = ['%', 'localhost'].map((host) => `${url.username}@'${host}'`)
  await database.run(`create user ${accounts.map((account) => `${account} identified by 'sesame'`)}`)
  onTestFinished(() => database.run(`drop user ${accounts}`))
  await database.run(`grant ${grant} to ${accounts}`)
  return url.href
}

function urlOf(server, name) {
  const url = new URL(server)
  url.pathname = name
  return url.href
}

function onSqlite(name) {
  const folder = mkdtempSync(join(tmpdir(), 'joinery-'))
  const file = join(folder, `${name}.db`)
  const db = new Sqlite(file)
  db.exec('pragma foreign_keys = off; pragma synchronous = off')
  return {
    url: `sqlite:${file}`,
    run: async (sql) => void db.exec(sql),
    rows: async (sql) => db.prepare(sql).all(),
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
  // In this locale text sorts by its code points, as on SQLite, and letters beyond ASCII still have a case.
  await administer(`create database ${name} template template0 encoding 'UTF8' lc_collate 'C' lc_ctype 'C.UTF-8'`)
  const url = urlOf(POSTGRES_URL, name)
  const client = new pg.Client({ connectionString: url, options: '-c timezone=UTC -c synchronous_commit=off' })
  await client.connect()
  return {
    url,
    run: async (sql) => void (await client.query(sql)),
    rows: async (sql) => (await client.query(sql)).rows,
    async drop() {
      await client.end()
      await administer(`drop database ${name} with (force)`)
    },
  }
}

async function onMysql(name, server) {
  const connection = await mysql.createConnection({
    uri: server,
    allowPublicKeyRetrieval: true,
    multipleStatements: true,
    charset: 'utf8mb4',
  })
  await connection.query(`create database ${name} character set utf8mb4 collate utf8mb4_bin; use ${name}`)
  await connection.query("set foreign_key_checks = 0, time_zone = '+00:00'")
  return {
    url: urlOf(server, name),
    run: async (sql) => void (await connection.query(sql)),
    rows: async (sql) => (await connection.query(sql))[0],
    drop: () => connection.query(`drop database ${name}`).finally(() => connection.end()),
  }
}
