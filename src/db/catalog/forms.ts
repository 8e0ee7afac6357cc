// The SQL that samples what a column's values look like, for inference.
import type { Column, Engine } from '../../catalog.js'

/**
 * An aggregate that lists the forms among a column's values, or undefined where the declared type settles them. Any
 * SQLite column may hold anything. Elsewhere only arrays, dates, times and MySQL's flags can surprise, and only arrays
 * are worth running a view for.
 */
export function formsSql(engine: Engine, value: string, column: Column, isView: boolean): string | undefined {
  const { kind } = column.type
  if (engine.name === 'sqlite') return `group_concat(distinct ${sqliteForm(value, column)})`
  if (kind === 'array') return `case when max(array_ndims(${value})) > 1 then 'nested array' end`
  if (isView) return undefined
  if (kind === 'bool' && engine.name !== 'postgres') return `max(case when ${value} not in (0, 1) then 'level' end)`
  // MySQL's times are also spans of time.
  if (kind === 'time') return `max(case when ${value} not between '00:00:00' and '23:59:59.999999' then 'text' end)`
  if (kind !== 'date' && kind !== 'datetime') return undefined
  // `infinity`, and MySQL's `0000-00-00`.
  const isNoDate = engine.name === 'postgres' ? `not isfinite(${value})` : `month(${value}) * dayofmonth(${value}) = 0`
  return `max(case when ${isNoDate} then 'text' end)`
}

function sqliteForm(value: string, { type }: Column): string {
  if (type.kind === 'json')
    return `case when json_valid(${value}, 5) then 'json' when ${value} not null then 'text' end`
  const instant = `iif(${value} between 1e8 and 5e12 or ${value} between 2.3e6 and 2.6e6, ' instant', '')`
  const integer = `iif(${value} between -2147483648 and 2147483647, 'int', 'wide') || ${instant}`
  const day = '[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]'
  return `case typeof(${value}) when 'blob' then 'blob' when 'real' then 'real' || ${instant}
    when 'integer' then ${type.kind === 'bool' ? `iif(${value} in (0, 1), 'int', 'level')` : integer}
    when 'text' then case
      when ${value} glob '${day}*' and date(${value}) > '0001' then iif(length(${value}) = 10, 'date', 'datetime')
      when ${value} glob '[0-9][0-9]:*' and time(${value}) not null then 'time'
      when ${value} in ('true', 'false', '0', '1') then 'boolean' else 'text' end end`
}
