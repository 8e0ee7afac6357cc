import { createHash } from 'node:crypto'
import { sql } from 'kysely'
import { commas, optional, type Sql, sumOver } from '../../fragments.js'
import type { StatementStats, Statements } from '../dialect.js'
import { derivedKeyIndex, standardWrites, storedTime } from '../shared.js'
import { mysql } from './expressions.js'
import { sortSettings } from './sorts.js'

const BARRIER = sql` limit 18446744073709551615`

/** Trying all orders of a join of many subqueries would take longer than the worst of them. */
export function searchSettings({ strategy, mergedExists, longestJoin }: StatementStats, isLarge = false): string[] {
  return isLarge || strategy.seedFromFullTable || mergedExists > 7 || longestJoin > 10
    ? ['optimizer_search_depth=2']
    : []
}

/** A lax server would cut or replace a value that does not fit. Safe updates refuse a join with a list of keys. */
export function writeSettings(statement: string): string[] {
  return /^(insert|update|delete) /.test(statement) ? ["sql_mode='STRICT_ALL_TABLES'", 'sql_safe_updates=0'] : []
}

export const mysqlStatements: Statements = {
  protocol: 'mysql',
  // MariaDB takes over a megabyte for each subquery while it plans. MySQL and MariaDB nest 63 SELECTs at most, and may
  // join all rows of several to-many conditions before they drop repeats.
  limits: { parameters: 32_000, tables: { roomy: 300, most: 1_000 }, joinTables: 59, nestedWalks: 10, mergedToMany: 3 },
  correlation: 'enclosing',
  barrier: BARRIER,
  // Merged into the outer query, a derived table's CTE is computed once, and every parent gets the first parent's rows.
  cteBarrier: BARRIER,
  orderedJoin: 'straight_join',
  truncates: true,
  rangeNeedsJoin: true,
  // As a semijoin, the subquery may be materialized once, although its JSON_TABLE reads the outer row.
  existsHint: (body) =>
    optional(
      sumOver(body, (text) => Number(text.includes('json_table(case'))),
      () => sql`/*+ NO_SEMIJOIN() */ `,
    ),
  keyIndex(index) {
    // MariaDB indexes no long text, so a prefix stands in for it. The caller compares the whole key.
    const short = (value: Sql) =>
      index.type.kind === 'text' ? mysql.operand(sql`cast(left(${value}, 100) as char(100))`, index.type) : value
    return derivedKeyIndex({ ...index, named: short(index.named), sought: short(index.sought) })
  },
  finish(statement, { timeoutMs }, maxBytes, stats) {
    // A list that is cut at group_concat_max_len is longer than `maxBytes`, and so refused.
    const settings = [
      `group_concat_max_len=${maxBytes * 4 + 16}`,
      'cte_max_recursion_depth=4294967295',
      "time_zone='+00:00'",
      ...sortSettings(stats, 0, 2 ** 23),
      ...searchSettings(stats),
      ...writeSettings(statement),
    ]
    const hints = [`MAX_EXECUTION_TIME(${timeoutMs})`, ...settings.map((setting) => `SET_VAR(${setting})`)]
    return statement.replace(/^(select|insert|update|delete) /, `$1 /*+ ${hints.join(' ')} */ `)
  },
  walks: {
    rowLimit: 'inside',
    startPath: (text) => sql`cast(${text} as char(1000000) character set ascii)`,
    ascii: (text) => sql`convert(${text} using ascii)`,
    hex: (text) => sql`hex(${text})`,
    position: 'instr',
    length: 'char_length',
    // Each text of a recursive CTE gets its full declared width, which soon moves the CTE to disk.
    carries: ({ kind, length = 0 }) => kind !== 'json' && length <= 32,
    prefixIsRange: ({ collation = '' }, separator) => /^[./]$/.test(separator) || /_bin$/.test(collation),
    hasPrefix: (value, low, high) => [
      sql`${value} >= ${low}`,
      sql`${value} < ${high}`,
      sql`cast(left(${value}, char_length(${low})) as binary) = cast(${low} as binary)`,
    ],
  },
  writes: {
    // After waiting for a lock, a read must see what its last holder wrote.
    begin: ['set transaction isolation level read committed', 'start transaction'],
    lock: sql` for update`,
    // A named lock belongs to the connection and is server-wide. Its name has 64 characters at most.
    advisoryLock: (name, schema, timeoutMs) => ({
      take: `select get_lock(?, ${timeoutMs / 1000}) as taken`,
      tryTake: 'select get_lock(?, 0) as taken',
      release: 'select release_lock(?)',
      parameter: createHash('sha1').update(`${schema}${name}`).digest('hex'),
    }),
    returning: 'never',
    defaultOf: standardWrites.defaultOf,
    defaultRow: sql`() values ()`,
    stored: (encoded, type) =>
      storedTime(encoded, type) ??
      (type.kind === 'bytes' || type.kind === 'bits' ? mysql.operand(sql.val(encoded), type) : sql.val(encoded)),
    update: (table, keys, on, set) =>
      sql`update ${keys} straight_join ${table} on ${on} set ${commas(set.map(([{ name }, value]) => sql`${table}.${sql.id(name)} = ${value}`))}`,
    // Only the form for several tables plans a subquery well.
    delete: (table, where) => sql`delete ${table} from ${table} where ${where}`,
  },
  tools: {
    language: 'mysql',
    explain: (statement) => `explain analyze ${statement}`,
    planFormat: 'lines',
    // Only the start of a long text can be indexed.
    indexPrefix: ({ native, length = 0 }) => (/text$|blob$/.test(native) || length > 768 ? '(255)' : ''),
  },
}
