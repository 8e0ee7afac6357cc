import type { Dialect } from './dialect.js'
import { mysql } from './mysql.js'

/** The most that MariaDB accepts for group_concat_max_len. */
const MAX_CONCAT = 2 ** 30

export const mariadb: Dialect = {
  ...mysql,
  engine: 'mariadb',
  correlation: 'none',
  finish(statement, { timeoutMs }, maxBytes) {
    const settings = [
      // A list that is cut here is longer than `maxBytes`, and so refused.
      `group_concat_max_len=${Math.min(maxBytes * 4 + 16, MAX_CONCAT)}`,
      `max_statement_time=${timeoutMs / 1000}`,
      // Past this a recursion would stop in silence. Every walk ends by itself.
      'max_recursive_iterations=4294967295',
      'max_sort_length=8192',
      "time_zone='+00:00'",
      // The subquery cache takes `x` and `X` for one value. Splitting would run a shared derived table for each parent.
      "optimizer_switch='subquery_cache=off,split_materialized=off'",
    ]
    return `set statement ${settings.join(', ')} for ${statement}`
  },
}
