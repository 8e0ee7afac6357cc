import Sqlite from 'better-sqlite3'

export function onSqlite(file) {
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
