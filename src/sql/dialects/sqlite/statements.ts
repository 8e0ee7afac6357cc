import { sql } from 'kysely'
import type { Statements } from '../dialect.js'
import { derivedKeyIndex, standardWrites, storedTime } from '../shared.js'
import { sqlite } from './expressions.js'

export const sqliteStatements: Statements = {
  protocol: 'sqlite',
  // The time to prepare a statement is quadratic in its parameters, half a second for 4,000, and cannot be interrupted.
  limits: { parameters: 4_000, joinTables: 59, columns: 1_000 },
  correlation: 'enclosing',
  barrier: sql` limit -1 offset 0`,
  prefersIn: true,
  keyIndex: (index) => derivedKeyIndex(index, (query) => sql`with kept as materialized (${query}) select * from kept`),
  walks: {
    rowLimit: 'inside',
    startPath: (text) => text,
    hex: (text) => sql`hex(${text})`,
    position: 'instr',
    length: 'length',
    // A column of a recursive CTE loses its collation.
    carries: (type, sorted) => !sorted || type.kind === 'int',
    hasPrefix: (value, low, high) => [
      sql`${value} >= ${low}`,
      sql`${value} < ${high}`,
      sql`substr(${value}, 1, length(${low})) = ${low}`,
    ],
  },
  writes: {
    ...standardWrites,
    begin: ['begin immediate'],
    returning: 'tables',
    // There is no keyword for it.
    defaultOf: ({ defaultSql = 'null' }) => sql.raw(`(${defaultSql}\n)`),
    stored: (encoded, type) =>
      storedTime(encoded, type) ??
      (type.kind === 'decimal' ? sql.val(encoded) : sqlite.operand(sql.val(encoded), type)),
  },
  tools: {
    language: 'sqlite',
    explain: (statement) => `explain query plan ${statement}`,
    planFormat: 'tree',
    jsonIndex: (_, name, { path, member }) =>
      !member && path.every((key) => /^\w+$/.test(key)) ? `(json_extract(${name}, '$.${path.join('.')}'))` : undefined,
  },
}
