import type { Dialect } from './dialect.js'
import { selectsIn } from './mariadb-memory.js'
import { cell, list, mysql, searchSettings, writeSettings } from './mysql.js'
import { sortSettings } from './mysql-sorts.js'

/** The most that MariaDB accepts for group_concat_max_len. */
const MAX_CONCAT = 2 ** 30
const MAX_NESTED_EXISTS = 9
/** A temporary table's first row takes an eighth of this setting, usually 2 MB. With a lower one, it moves to disk sooner. */
const SMALL_TABLES = `tmp_memory_table_size=${2 ** 20}`
const MANY_SELECTS = 300
const USUAL_SORT_BUFFER = 2 ** 21

export const mariadb: Dialect = {
  ...mysql,
  engine: 'mariadb',
  correlation: 'none',
  returning: 'always',
  cteBarrier: undefined,
  existsHint: undefined,
  cell,
  list,
  finish(statement, { timeoutMs }, maxBytes, demands) {
    const isLarge = selectsIn(statement) > MANY_SELECTS
    const settings = [
      // A list that is cut here is longer than `maxBytes`, and so refused.
      `group_concat_max_len=${Math.min(maxBytes * 4 + 16, MAX_CONCAT)}`,
      `max_statement_time=${timeoutMs / 1000}`,
      // Past this a recursion would stop in silence. Every walk ends by itself.
      'max_recursive_iterations=4294967295',
      ...sortSettings(demands, USUAL_SORT_BUFFER),
      ...searchSettings(demands, isLarge),
      ...(isLarge ? [SMALL_TABLES] : []),
      ...writeSettings(statement),
      "time_zone='+00:00'",
      // The subquery cache takes `x` and `X` for one value. Splitting would run a shared derived table for each parent.
      // Turning EXISTS into IN takes a time that triples with each one inside another.
      `optimizer_switch='subquery_cache=off,split_materialized=off${demands.nestedExists > MAX_NESTED_EXISTS ? ',exists_to_in=off' : ''}'`,
    ]
    return `set statement ${settings.join(', ')} for ${statement}`
  },
}
