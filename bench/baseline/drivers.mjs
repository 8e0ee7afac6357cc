// Prepared statements on the drivers that Joinery uses, and the SQL in which the engines differ.
import Sqlite from 'better-sqlite3'
import mysql from 'mysql2/promise'
import pg from 'pg'

const POOL_SIZE = 10

/**
 * - `prepare(sql)` gives `(...values) => rows`, with `?` for each value.
 * - `prepareForKeys(sql)` gives `(keys) => rows`, where `sql` holds `in (:keys)` or comes from `firstOfEach`.
 * - `firstOfEach({ table, columns, key, where, limit })` is the SQL for the first rows of each parent, by id.
 */
export function connect(url) {
  if (url.startsWith('sqlite:')) return onSqlite(url.slice('sqlite:'.length))
  return url.startsWith('postgres') ? onPostgres(new pg.Pool({ connectionString: url, max: POOL_SIZE })) : onMysql(url)
}

function onSqlite(file) {
  const db = new Sqlite(file, { fileMustExist: true })
  const prepare = (sql) => {
    let statement
    return (...values) => {
      statement ??= db.prepare(sql)
      return statement.all(values)
    }
  }
  return {
    prepare,
    prepareForKeys(sql) {
      const run = prepare(sql.replace(':keys', 'select value from json_each(?)'))
      return (keys) => run(JSON.stringify(keys))
    },
    firstOfEach: ({ table, columns, key, where, limit }) =>
      `select ${columns.map((column) => `child.${column}`)} from json_each(?) parent cross join ${table} child
       where child.id in (select id from ${table} where ${key} = parent.value and ${where} order by id limit ${limit})
       order by child.id`,
    close: () => db.close(),
  }
}

function onPostgres(pool) {
  pool.on('error', () => {})
  let statements = 0
  const prepare = (sql) => {
    let position = 0
    const text = sql.replaceAll('?', () => `$${++position}`)
    const name = `baseline_${++statements}`
    return async (...values) => (await pool.query({ name, text, values })).rows
  }
  return {
    prepare,
    prepareForKeys: (sql) => prepare(sql.replace('in (:keys)', '= any(?)')),
    firstOfEach: ({ table, columns, key, where, limit }) =>
      `select child.* from unnest(?::integer[]) parent (value) cross join lateral
       (select ${columns} from ${table} where ${key} = parent.value and ${where} order by id limit ${limit}) child
       order by child.id`,
    close: () => pool.end(),
  }
}

function onMysql(url) {
  const pool = mysql.createPool({ uri: url.replace(/^mariadb:/, 'mysql:'), connectionLimit: POOL_SIZE })
  const run = async (sql, values) => (await pool.execute(sql, values))[0]
  // The driver sends a JavaScript number as a double, which an integer column's index serves less well.
  const integer = (value) => mysql.TypedParameter.LONG(value)
  return {
    prepare:
      (sql) =>
      (...values) =>
        run(sql, values.map(integer)),
    // There are no array parameters, so each number of keys has a statement of its own.
    prepareForKeys: (sql) => (keys) =>
      run(sql.replace(':keys', '?,'.repeat(keys.length).slice(0, -1)), keys.map(integer)),
    // MariaDB has no lateral join.
    firstOfEach: ({ table, columns, key, where, limit }) =>
      `select ${columns.map((column) => `child.${column}`)} from
       (select id, row_number() over (partition by ${key} order by id) as place
        from ${table} where ${key} in (:keys) and ${where}) ranked
       join ${table} child on child.id = ranked.id where place <= ${limit} order by ranked.id`,
    close: () => pool.end(),
  }
}
