import { sql } from 'kysely'
import { type Column, isIndexed, type Table } from '../catalog.js'
import type { Mirror } from '../model/model.js'
import type { Source } from '../plan/plan.js'
import { MIRRORED } from '../plan/pseudo-columns.js'
import type { Compiler } from './compiler.js'
import { restrict } from './filter.js'
import { allOf, commas, ref, type Sql } from './fragments.js'
import { type Row, Scope, withPseudoColumns } from './scope.js'

export interface Opening {
  /** The conditions that lead to the row. */
  readonly on?: (row: Row) => readonly Sql[]
  /**
   * The columns that the join looks up. If they have an index it is used, once for each outer row. The rows of a walk
   * or a JSON array cannot be estimated by the planner, which would rather read the whole table for each origin.
   */
  readonly by?: readonly Column[]
  /** The value that the join looks for, where `by` is one unique column. */
  readonly sought?: Sql
  /** The join finds one row at most. */
  readonly single?: boolean
}

/**
 * Adds a source's table to the scope. This is the one function that reads a table, so a source's filter is on every
 * join path.
 *
 * ```
 * users { posts { ... } }, where Post has soft deletion and the policy { status: { eq: "live" } }
 *
 * from posts p where p.user_id = u.id and p.deleted_at is null and p.status = $1
 * ```
 */
export function open(c: Compiler, scope: Scope, source: Source, opening: Opening = {}): Row {
  const { entity, mirror } = source
  const alias = c.alias(entity.table.name)
  c.uninterruptible ||= entity.table.view
  c.tables.add(entity.table)
  const used = new Set<Column>()
  const plain: Row = {
    entity,
    scope,
    column: (column) => used.add(column) && sql`${sql.raw(alias)}.${sql.id(column.name)}`,
  }
  const row = mirror ? withPseudoColumns(plain, new Map([[MIRRORED, ref(alias, 'joinery_mirrored')]])) : plain
  const table = sql`${mirror ? mirrored(entity.table, mirror) : tableName(entity.table)} ${sql.raw(alias)}`
  const on = opening.on?.(row) ?? []
  const seeks = opening.by?.some((column) => isIndexed(entity.table, column))

  if (seeks && c.dialect.correlation === 'lateral') {
    const columns = () => commas([...used].map(plain.column))
    const key = opening.sought && row.column(opening.by![0]!)
    // For an equality PostgreSQL scans a table of a few pages, on each look-up. For the first row from a key on, it seeks.
    const rows = key ? sql`${key} >= ${opening.sought} order by ${key} limit 1` : sql`${allOf(on)}${c.dialect.barrier}`
    scope.add(() => sql`lateral (select ${columns()} from ${table} where ${rows}) ${sql.raw(alias)}`)
    if (key) scope.where.push(...on)
  } else {
    scope.add(table, (seeks && c.dialect.orderedJoin) || 'cross join')
    if (c.dialect.interruptCheck && c.target.stoppable && !opening.single) {
      scope.where.push(c.dialect.interruptCheck(row.column(entity.key[0] ?? entity.table.columns[0]!)))
    }
    scope.where.push(...on)
  }
  restrict(c, row, source.filter)
  return row
}

/** Left-joins a row that may be absent. */
export function openOptional(c: Compiler, scope: Scope, source: Source, on: (row: Row) => Sql[]): Row {
  const inner = new Scope(scope)
  const row = open(c, inner, source, { on, single: true })
  scope.add(sql`${inner.tables[0]!.sql()} on ${allOf(inner.where)}`, 'left join')
  return { ...row, scope }
}

export function tableName({ schema, name }: Table): Sql {
  return schema ? sql.id(schema, name) : sql.id(name)
}

/** A junction's rows, and again with their two keys swapped. */
function mirrored(table: Table, { left, right }: Mirror): Sql {
  const name = (column: Column) => sql.id(column.name)
  const swapped = (column: Column) => right[left.indexOf(column)] ?? left[right.indexOf(column)] ?? column
  const isLoop = allOf(left.map((column, i) => sql`${name(column)} = ${name(right[i]!)}`))
  return sql`(select ${commas(table.columns.map(name))}, 0 as joinery_mirrored from ${tableName(table)} union all select ${commas(table.columns.map(swapped).map(name))}, 1 from ${tableName(table)} where not (${isLoop}))`
}
