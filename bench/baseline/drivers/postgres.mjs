export function onPostgres(pool) {
  pool.on('error', () => {})
  let statements = 0
  const prepare = (sql) => {
    let position = 0
    const text = sql.replaceAll('?', () => `$${++position}`).replaceAll(':hidden', () => `$${position + 1}`)
    const count = position + Number(sql.includes(':hidden'))
    const name = `baseline_${++statements}`
    return async (...values) =>
      (await pool.query({ name, text, values: values.length > count ? values.slice(0, count) : values })).rows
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
