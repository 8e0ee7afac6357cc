import mysql from 'mysql2/promise'

export function onMysql(url, connectionLimit) {
  const pool = mysql.createPool({ uri: url.replace(/^mariadb:/, 'mysql:'), connectionLimit })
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
