import { sql } from 'kysely'
import type { Column } from '../catalog.js'
import type { RowRef } from '../config/types.js'
import type { KeyPair, Value } from '../model/model.js'
import { columnValue, parseValue } from '../model/values.js'
import type { PlannedExpression } from '../plan/plan.js'
import type { Compiler } from './compiler.js'
import type { Sql } from './fragments.js'
import { plannedSql } from './planned-value.js'
import type { Row } from './scope.js'

export function valueSql(c: Compiler, row: Row, value: Value): Sql {
  const { dialect } = c
  switch (value.kind) {
    case 'column':
      if (value.type.approximate) c.assume(row.entity.table, value.column)
      return row.column(value.column)
    case 'path':
      return dialect[value.type.kind === 'json' ? 'jsonDocument' : 'jsonText'](
        row.column(value.column),
        value.column.type,
        value.path,
      )
    case 'computed':
      return dialect.computed(c.embed(value.build(rowRef(c, row))), value.type)
    case 'planned':
      return plannedSql(c, row, value.expression as PlannedExpression, value.type)
    case 'converted':
      return dialect.convert(valueSql(c, row, value.of), value.of.type, value.type)
  }
}

/** Conditions that fail the statement if one of these values is a column that has been retyped since start-up. */
export function retypeGuards(c: Compiler, row: Row, values: readonly Value[]): Sql[] {
  const used = new Set(values.map((value) => value.kind === 'column' && value.column))
  const { table } = row.entity
  const columns = table.columns.filter((column) => used.has(column))
  for (const column of columns) c.assume(table, column)
  return columns.flatMap((column) => c.dialect.unchanged?.(row.column(column), column.type) ?? [])
}

/** A row as the user's expressions see it. */
export function rowRef(c: Compiler, row: Row): RowRef {
  return { ref: (name) => valueSql(c, row, parseValue(row.entity.table, name)) as never }
}

/** A value of a row that is already known, in the type of the one that is looked up by it. */
export function lookupKey(c: Compiler, row: Row, known: Value, sought: Pick<Value, 'type'>): Sql {
  const value = valueSql(c, row, known)
  return known.kind !== 'path' && c.dialect.compares(known.type, sought.type)
    ? value
    : c.dialect.convert(value, known.type, sought.type)
}

/** The condition of one pair of keys. A key inside JSON is always the side that is converted. */
export function pairSql(c: Compiler, from: Row, to: Row, [known, sought]: KeyPair): Sql {
  if (sought.kind === 'path' && known.kind !== 'path') return pairSql(c, to, from, [sought, known])
  return sql`${valueSql(c, to, sought)} = ${lookupKey(c, from, known, sought)}`
}

export function columnPair(c: Compiler, from: Row, known: Column, to: Row, sought: Column): Sql {
  return pairSql(c, from, to, [columnValue(known), columnValue(sought)])
}

export function keyOf(row: Row): Sql[] {
  return row.entity.key.map((column) => row.column(column))
}

/** Equal for two rows only if all of their columns are. MySQL gets a digest, since its comparisons would ignore case. */
export function rowText({ dialect }: Compiler, row: Row): Sql {
  const text = dialect.row(
    row.entity.table.columns.map((column) => dialect.cell(row.column(column), column.type, false)),
  )
  // SQLite would take a lone cell for JSON that needs no quoting.
  return dialect.digest?.(text) ?? sql`(${text} || '')`
}

export function equalKeys(a: readonly Sql[], b: readonly Sql[]): Sql[] {
  return a.map((part, i) => sql`${part} = ${b[i]!}`)
}
