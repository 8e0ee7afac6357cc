import { sql } from 'kysely'
import { tooComplex } from '../../../failure.js'
import { sumOver } from '../../fragments.js'
import type { Dialect } from '../dialect.js'
import { cell, groupConcat, jsonTuples, list, mysql } from '../mysql/expressions.js'
import { sortSettings } from '../mysql/sorts.js'
import { mysqlStatements, searchSettings, writeSettings } from '../mysql/statements.js'
import { bytesToPrepare, selectsIn } from './memory.js'

/** The most that MariaDB accepts for group_concat_max_len. */
const MAX_CONCAT = 2 ** 30
const MAX_BYTES_TO_PREPARE = 128 * 2 ** 20
/**
 * The most SELECTs in one statement, counting the copies made by decorrelation. 1,000 use about 200 MB of the server's
 * memory. The lower limit applies when the statement can be split.
 */
const MAX_SELECTS = { roomy: 1_000, most: 4_000 }
const MAX_NESTED_EXISTS = 9
/** A temporary table's first row takes an eighth of this setting, usually 2 MB. With a lower one, it moves to disk sooner. */
const SMALL_TABLES = `tmp_memory_table_size=${2 ** 20}`
const MANY_SELECTS = 300
const USUAL_SORT_BUFFER = 2 ** 21

export const mariadb: Dialect = {
  ...mysql,
  ...mysqlStatements,
  correlation: 'none',
  cteBarrier: undefined,
  existsHint: undefined,
  costlySubqueries: true,
  cell,
  list,
  walks: { ...mysqlStatements.walks, rowLimit: 'counter' },
  writes: { ...mysqlStatements.writes, returning: 'always' },
  tools: {
    ...mysqlStatements.tools,
    language: 'mariadb',
    explain: (statement) => statement.replace(/^(set statement .*? for )?/s, '$1analyze '),
    planFormat: 'table',
  },
  pageOfKeys(parts, types, alias) {
    const keys = groupConcat({ ...parts, row: sql`concat('[', ${parts.row}, ']')` }, ',')
    return jsonTuples(sql`(select concat('[', ${keys}, ']')${parts.body})`, types, alias)
  },
  checkQuery(query, { split, prefetch }) {
    const mostSelects = MAX_SELECTS[split === 'none' && !prefetch ? 'roomy' : 'most']
    if (sumOver(query, selectsIn) > mostSelects) throw tooComplex('fill too many temporary tables', 'selects')
  },
  finish(statement, { timeoutMs }, maxBytes, stats) {
    if (bytesToPrepare(statement) > MAX_BYTES_TO_PREPARE) throw tooComplex('take too much memory', 'memory')
    const isLarge = selectsIn(statement) > MANY_SELECTS
    const settings = [
      // A list that is cut here is longer than `maxBytes`, and so refused.
      `group_concat_max_len=${Math.min(maxBytes * 4 + 16, MAX_CONCAT)}`,
      `max_statement_time=${timeoutMs / 1000}`,
      // At this limit a recursion would stop without an error. Every walk ends by itself.
      'max_recursive_iterations=4294967295',
      ...sortSettings(stats, USUAL_SORT_BUFFER),
      ...searchSettings(stats, isLarge),
      ...(isLarge ? [SMALL_TABLES] : []),
      ...writeSettings(statement),
      "time_zone='+00:00'",
      // The subquery cache takes `x` and `X` for one value. Splitting would run a shared derived table for each parent.
      // Turning EXISTS into IN takes a time that triples with each one inside another.
      `optimizer_switch='subquery_cache=off,split_materialized=off${stats.nestedExists > MAX_NESTED_EXISTS ? ',exists_to_in=off' : ''}'`,
    ]
    return `set statement ${settings.join(', ')} for ${statement}`
  },
}
