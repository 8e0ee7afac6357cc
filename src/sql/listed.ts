import { sql } from 'kysely'
import type { Value } from '../model/model.js'
import { columnOf } from '../model/values.js'
import type { Param, Source } from '../plan/plan.js'
import { POSITION } from '../plan/pseudo-columns.js'
import type { Compiler } from './compiler.js'
import { type Row, type Scope, withPseudoColumns } from './scope.js'
import { open } from './table.js'
import { valueSql } from './value.js'

/**
 * The rows that a list of keys names. SQL says which key each row is for, since only it knows the collation.
 *
 * ```
 * from unnest($1::text[]) with ordinality keys(c0, n) cross join users u where u.id = keys.c0::bigint
 * ```
 */
export function openListed(c: Compiler, scope: Scope, source: Source, values: readonly Value[], tuples: Param): Row {
  const { dialect } = c
  const keys = dialect.tuples(
    tuples,
    values.map(({ type }) => type),
    c.alias('keys'),
  )
  scope.add(keys.from)
  const on = (row: Row) =>
    values.map((value, i) => sql`${dialect.comparable(valueSql(c, row, value), value.type)} = ${keys.columns[i]!}`)
  const row = open(c, scope, source, { on, by: values.flatMap((value) => columnOf(value) ?? []) })
  return withPseudoColumns(row, new Map([[POSITION, keys.position]]))
}
