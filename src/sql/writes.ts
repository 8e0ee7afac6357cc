// The statements that change rows. What they change has been chosen, under its policy, by a read before them.
import { sql } from 'kysely'
import type { Column, SqlType, Table } from '../model/catalog.js'
import type { Entity, Hierarchy } from '../model/model.js'
import { DEPTH } from '../plan/marks.js'
import type { Filter, Param, Path } from '../plan/plan.js'
import { shortenFraction } from '../values/temporal.js'
import type { Compiler } from './compiler.js'
import { filterSql } from './filter.js'
import { allOf, commas, type Sql } from './fragments.js'
import { follow } from './path.js'
import { type Row, Scope } from './scope.js'
import { tableName } from './table.js'

/** A wire for a column, or for a PostgreSQL array a list of them. `type` is what the column is known to hold. */
export interface Stored {
  readonly type: SqlType
  readonly wire: string | readonly unknown[] | null
}

export type Assignments = ReadonlyMap<Column, Stored>

function storedSql({ dialect }: Compiler, { type, wire }: Stored): Sql {
  if (wire === null) return sql`null`
  // Without a cast, PostgreSQL reads a parameter as the column's own type, whatever that is.
  if (dialect.engine === 'postgres') {
    const text = sql.val(postgresText(wire, type))
    // As money, "9.50" would be read by the rules of the server's locale.
    return type.native === 'money' && type.kind === 'decimal' ? dialect.operand(text, type) : text
  }
  const text = wire as string
  if (type.kind === 'datetime' || type.kind === 'time') return sql.val(shortenFraction(text).replace('T', ' '))
  const isCast = dialect.engine === 'sqlite' ? type.kind !== 'decimal' : type.kind === 'bytes' || type.kind === 'bits'
  return isCast ? dialect.operand(sql.val(text), type) : sql.val(text)
}

function postgresText(wire: unknown, type: SqlType): unknown {
  if (Array.isArray(wire))
    return wire.map((item) => postgresText(item, Array.isArray(item) ? type : (type.element ?? type)))
  if (wire === null) return null
  if (type.kind === 'bytes') return `\\x${wire}`
  if (type.kind === 'bits')
    return BigInt(wire as string)
      .toString(2)
      .padStart(type.bits!, '0')
  return type.zoned ? `${wire}+00` : wire
}

const nameOf = (column: Column) => sql.id(column.name)

/** It has no alias, which SQLite would lose in a write to a view. */
function targetRow(entity: Entity): Row {
  return { entity, scope: new Scope(), column: (column) => sql.id(entity.table.name, column.name) }
}

/** With `returning`, the statement gives those columns as the inside of a JSON array. */
export function insertSql(c: Compiler, table: Table, values: Assignments, returning: readonly Column[]): Sql {
  const { dialect } = c
  const cells = returning.map((column) => dialect.cell(nameOf(column), column.type, false))
  const tail = cells.length > 0 ? sql` returning ${dialect.row(cells)} as v` : sql``
  if (values.size === 0 && dialect.family !== 'mysql') return sql`insert into ${tableName(table)} default values${tail}`
  const stored = [...values.values()].map((value) => storedSql(c, value))
  return sql`insert into ${tableName(table)} (${commas([...values.keys()].map(nameOf))}) values (${commas(stored)})${tail}`
}

/**
 * Changes the rows whose `by` columns are one of the tuples. Each tuple may go on with a value of its own for each of the
 * text columns `each`.
 */
export function updateSql(
  c: Compiler,
  entity: Entity,
  by: readonly Column[],
  tuples: Param,
  values: Assignments,
  each: readonly Column[] = [],
): Sql {
  const { dialect } = c
  const row = targetRow(entity)
  const list = dialect.tuples(
    tuples,
    [...by, ...each].map((column) => column.type),
    'joinery_keys',
  )
  const on = allOf(
    by.map((column, i) => sql`${dialect.comparable(row.column(column), column.type)} = ${list.columns[i]!}`),
  )
  const target = (column: Column) => (dialect.family === 'mysql' ? row.column(column) : nameOf(column))
  const own = (column: Column, i: number) => {
    const value = list.columns[by.length + i]!
    return column.type.kind === 'other' ? sql`${value}::${sql.raw(column.type.native)}` : value
  }
  const set = commas([
    ...[...values].map(([column, value]) => sql`${target(column)} = ${storedSql(c, value)}`),
    ...each.map((column, i) => sql`${target(column)} = ${own(column, i)}`),
  ])
  const table = tableName(entity.table)
  if (dialect.family === 'mysql') return sql`update ${list.from} straight_join ${table} on ${on} set ${set}`
  return sql`update ${table} set ${set} from ${list.from} where ${on}`
}

/** The filter names only columns. MySQL plans a subquery well only in its form for several tables. */
export function deleteSql(c: Compiler, entity: Entity, filter: Filter): Sql {
  const condition = filterSql(c, targetRow(entity), filter)
  const table = tableName(entity.table)
  return sql`delete ${c.dialect.family === 'mysql' ? sql`${table} ` : sql``}from ${table} where ${condition}`
}

/** Stores the pairs of a path that starts at some rows and walks up from each. */
export function fillClosureSql(c: Compiler, { key, closure }: Hierarchy, path: Path): Sql {
  const { entity, ancestor, descendant, depth } = closure!
  const scope = new Scope()
  const row = follow(c, scope, undefined, path)
  const columns = [row.column(key), row.stops![0]!.column(key), sql`0 - ${row.column(DEPTH)}`]
  return sql`insert into ${tableName(entity.table)} (${commas([ancestor, descendant, depth].map(nameOf))}) select ${commas(columns)}${scope.body()}`
}

/** A row if the path, which starts at some rows, leads any of them back to itself. */
export function cycleSql(c: Compiler, { key }: Hierarchy, path: Path): Sql {
  const scope = new Scope()
  const row = follow(c, scope, undefined, path)
  scope.where.push(sql`${row.column(key)} = ${row.stops![0]!.column(key)}`)
  return sql`select 1 as v${scope.body()} limit 1`
}
