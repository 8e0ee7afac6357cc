// The statements that change rows. What they change has been chosen, under its policy, by a read before them.
import { type Expression, sql } from 'kysely'
import type { Column, SqlType, Table } from '../catalog.js'
import type { Entity, Hierarchy } from '../model/model.js'
import type { Filter, JoinPath, Param } from '../plan/plan.js'
import { DEPTH } from '../plan/pseudo-columns.js'
import type { Compiler } from './compiler.js'
import { filterSql } from './filter.js'
import { allOf, commas, type Sql } from './fragments.js'
import { follow } from './join-path.js'
import { type Row, Scope } from './scope.js'
import { tableName } from './table.js'

/**
 * An encoded value for a column, or for a PostgreSQL array a list of them. `type` is what the column is known to hold.
 */
export interface Stored {
  readonly type: SqlType
  readonly encoded: string | readonly unknown[] | null
  /** The user's SQL, which takes the place of `encoded`. */
  readonly expression?: Expression<unknown>
}

export type Assignments = ReadonlyMap<Column, Stored>

function storedSql({ dialect }: Compiler, { type, encoded, expression }: Stored): Sql {
  if (expression) return sql`${expression}`
  return encoded === null ? sql`null` : dialect.writes.stored(encoded, type)
}

const nameOf = (column: Column) => sql.id(column.name)

/** The row being written. Its table has no alias, because SQLite would lose that in a write to a view. */
function targetRow(entity: Entity): Row {
  return { entity, scope: new Scope(), column: (column) => sql.id(entity.table.name, column.name) }
}

/**
 * Inserts one row. With `returning`, the statement gives those columns as the inside of a JSON array.
 *
 * ```
 * a create with the input { title: "Hello", votes: 0 }
 *
 * insert into posts (title, votes) values ($1, $2) returning to_json(id) as v
 * ```
 */
export function insertSql(c: Compiler, table: Table, rows: readonly Assignments[], returning: readonly Column[]): Sql {
  const { dialect } = c
  const cells = returning.map((column) => dialect.cell(nameOf(column), column.type, false))
  const tail = cells.length > 0 ? sql` returning ${dialect.row(cells)} as v` : sql``
  const columns = [...new Set(rows.flatMap((values) => [...values.keys()]))]
  if (columns.length === 0) return sql`insert into ${tableName(table)} ${dialect.writes.defaultRow}${tail}`
  const tuples = rows.map((values) => {
    const stored = columns.map((column) =>
      values.has(column) ? storedSql(c, values.get(column)!) : dialect.writes.defaultOf(column),
    )
    return sql`(${commas(stored)})`
  })
  return sql`insert into ${tableName(table)} (${commas(columns.map(nameOf))}) values ${commas(tuples)}${tail}`
}

/**
 * Changes the rows whose `by` columns are one of the tuples. Each tuple may go on with a value of its own for each of
 * the text columns `each`.
 *
 * ```
 * an update with the input { title: "Hello" }, on PostgreSQL
 *
 * update posts set title = $1 from <the tuples, as a table> joinery_keys where posts.id = <its first column>
 * ```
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
  const set = [
    ...[...values].map(([column, value]) => [column, storedSql(c, value)] as const),
    ...each.map((column, i) => {
      const [value, { kind, ordered, native }] = [list.columns[by.length + i]!, column.type]
      return [column, kind === 'other' && !ordered ? sql`${value}::${sql.raw(native)}` : value] as const
    }),
  ]
  return dialect.writes.update(tableName(entity.table), list.from, on, set)
}

/** The same for the rows that a filter finds. No other table is in scope, so an expression may name the row's columns. */
export function updateWhereSql(c: Compiler, entity: Entity, filter: Filter, values: Assignments): Sql {
  // On MySQL an expression sees the values that are assigned before it.
  const ordered = [...values].toSorted(([, a], [, b]) => Number(!a.expression) - Number(!b.expression))
  const set = ordered.map(([column, value]) => sql`${nameOf(column)} = ${storedSql(c, value)}`)
  return sql`update ${tableName(entity.table)} set ${commas(set)} where ${filterSql(c, targetRow(entity), filter)}`
}

/** An expression as a cell of a column's type. With a filter, it may name the columns of the row that this finds. */
export function evaluateSql(
  c: Compiler,
  expression: Expression<unknown>,
  type: SqlType,
  row?: { entity: Entity; filter: Filter },
): Sql {
  const from = row && sql` from ${tableName(row.entity.table)} where ${filterSql(c, targetRow(row.entity), row.filter)}`
  const cell = c.dialect.cell(sql`e.value`, type, false)
  return sql`select ${cell} as v from (select ${c.dialect.computed(sql`${expression}`, type)} as value${from ?? sql``}${c.dialect.barrier}) e`
}

/** The filter names only columns. */
export function deleteSql(c: Compiler, entity: Entity, filter: Filter): Sql {
  return c.dialect.writes.delete(tableName(entity.table), filterSql(c, targetRow(entity), filter))
}

/** Stores the pairs of a path that starts at some rows and walks up from each. */
export function fillClosureSql(c: Compiler, { key, closure }: Hierarchy, path: JoinPath): Sql {
  const { entity, ancestor, descendant, depth } = closure!
  const scope = new Scope()
  const row = follow(c, scope, undefined, path)
  const columns = [row.column(key), row.stops![0]!.column(key), sql`0 - ${row.column(DEPTH)}`]
  return sql`insert into ${tableName(entity.table)} (${commas([ancestor, descendant, depth].map(nameOf))}) select ${commas(columns)}${scope.body()}`
}

/** Selects a row if the join path, which starts at some rows, leads any of them back to itself. */
export function cycleCheckSql(c: Compiler, { key }: Hierarchy, path: JoinPath): Sql {
  const scope = new Scope()
  const row = follow(c, scope, undefined, path)
  scope.where.push(sql`${row.column(key)} = ${row.stops![0]!.column(key)}`)
  return sql`select 1 as v${scope.body()} limit 1`
}
