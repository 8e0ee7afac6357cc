// Prepared statements on the drivers that Joinery uses, and the SQL in which the engines differ.
import pg from 'pg'
import { onMysql } from './drivers/mysql.mjs'
import { onPostgres } from './drivers/postgres.mjs'
import { onSqlite } from './drivers/sqlite.mjs'

const POOL_SIZE = 10

/**
 * - `prepare(sql)` gives `(...values) => rows`, with `?` for each value.
 * - `prepareForKeys(sql)` gives `(keys) => rows`, where `sql` holds `in (:keys)` or comes from `firstOfEach`.
 * - `firstOfEach({ table, columns, key, where, limit })` is the SQL for the first rows of each parent, by id.
 */
export function connect(url) {
  if (url.startsWith('sqlite:')) return onSqlite(url.slice('sqlite:'.length))
  if (url.startsWith('postgres')) return onPostgres(new pg.Pool({ connectionString: url, max: POOL_SIZE }))
  return onMysql(url, POOL_SIZE)
}
