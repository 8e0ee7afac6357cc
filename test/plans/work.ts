// How many rows an engine reads for a request. Unlike time, this is the same on a busy machine.

import Sqlite from 'better-sqlite3'
import mysql from 'mysql2/promise'
import pg from 'pg'
import { expect } from 'vitest'
import { familyOf } from '../support/engines.js'

/** Answers a query that must be one statement, and runs that again to count: `{ data, reads, plan }`. */
export async function measure(app, query, variables) {
  const { data, errors, explained } = await app.ask(query, variables)
  expect(errors).toBeUndefined()
  expect(explained).toHaveLength(1)
  const { engine, url } = app.database
  const { reads, plan } = await { sqlite: onSqlite, postgres: onPostgres, mysql: onMysql }[familyOf(engine)](
    url,
    explained[0],
  )
  return { data, reads, plan: `${query}\n${explained[0].sql}\n${plan}` }
}

/** The data of a query that reads some rows, but no more than `most`. */
export async function within(app, most, query, variables) {
  const { data, reads, plan } = await measure(app, query, variables)
  expect(reads, plan).toBeGreaterThan(0)
  expect(reads, plan).toBeLessThanOrEqual(most)
  return data
}

/** A table `numbers` with `n` from 1 to `count`, to fill others from. */
export function numbers(engine, count) {
  const source = {
    postgres: `select generate_series(1, ${count}) as n`,
    mysql: `select n from json_table('[${Array(count).fill(0)}]', '$[*]' columns (i for ordinality)) j, lateral (select cast(i as signed) as n) l`,
    mariadb: `select cast(seq as signed) as n from seq_1_to_${count}`,
    sqlite: `with recursive s(n) as (select 1 union all select n + 1 from s where n < ${count}) select n from s`,
  }
  return `create table numbers as ${source[engine]}`
}

export const analyze = (engine, ...tables) => (familyOf(engine) === 'mysql' ? `analyze table ${tables}` : 'analyze')

async function onPostgres(url, { sql, parameters }) {
  const client = new pg.Client({ connectionString: url, options: '-c jit=off' })
  await client.connect()
  const { rows } = await client
    .query(`explain (analyze, timing off, costs off) ${sql}`, parameters)
    .finally(() => client.end())
  const plan = rows.map((row) => row['QUERY PLAN']).join('\n')
  let reads = 0
  let loops = 0
  for (const line of plan.split('\n')) {
    const node = line.match(/actual rows=([\d.]+) loops=(\d+)/)
    if (node) loops = Number(node[2])
    if (node && / Scan /.test(line)) reads += Math.max(1, Number(node[1])) * loops
    reads += Number(line.match(/Rows Removed by .*: (\d+)/)?.[1] ?? 0) * loops
  }
  return { reads, plan }
}

async function onMysql(url, { sql, parameters }) {
  const connection = await mysql.createConnection({ uri: url, charset: 'utf8mb4' })
  const counters = async () => (await connection.query("show session status like 'Handler\\_read\\_%'"))[0]
  try {
    const before = await counters()
    await connection.execute(sql, parameters)
    const changes = (await counters()).map(({ Variable_name, Value }, i) => [Variable_name, Value - before[i].Value])
    return { reads: changes.reduce((sum, [, count]) => sum + count, 0), plan: changes.join(' ') }
  } finally {
    await connection.end()
  }
}

/**
 * Statements call `random()` for each row that they visit, to decide when to look at the clock, so it is replaced by a
 * counter. That leaves out look-ups of one row, so a table that is scanned or indexed for these counts in full.
 */
function onSqlite(url, { sql, parameters }) {
  const db = new Sqlite(url.replace('sqlite:', ''), { readonly: true })
  let reads = 0
  db.function('random', () => ++reads)
  db.function('joinery_tick', { varargs: true }, () => 1)
  try {
    db.prepare(sql).all(parameters)
    const steps = db.prepare(`explain query plan ${sql}`).all(parameters)
    for (const { detail } of steps) {
      const alias = detail.match(/^SCAN (\w+)|^SEARCH (\w+) USING AUTOMATIC/)?.findLast(Boolean)
      const table = alias && !sql.includes(`joinery_tick(${alias}.`) && sql.match(`("\\w+") ${alias}\\b`)?.[1]
      if (table) reads += db.prepare(`select count(*) from ${table}`).pluck().get()
    }
    return { reads, plan: steps.map(({ detail }) => detail).join('\n') }
  } finally {
    db.close()
  }
}
