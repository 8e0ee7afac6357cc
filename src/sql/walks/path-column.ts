// Finds a row's relatives by its path column.
import { sql } from 'kysely'
import { JSON_DOCUMENT, TEXT } from '../../catalog.js'
import type { Hierarchy } from '../../model/model.js'
import { allRows } from '../../plan/rows/join-path.js'
import type { Compiler } from '../compiler.js'
import type { Sql } from '../fragments.js'
import type { Row, Scope } from '../scope.js'
import { open } from '../table.js'
import type { Direction } from './step.js'

/** Adds to a scope the rows above or below `from`, without itself, and gives their distance. */
export type Reader = (scope: Scope, from: Row, direction: Direction) => { row: Row; distance: Sql }

export function pathReader(c: Compiler, hierarchy: Hierarchy): Reader {
  const { dialect } = c
  const { entity, key, path } = hierarchy
  const { column, separator } = path!
  const isLtree = column.type.kind === 'other'
  const length = sql.raw(dialect.walks.length)
  const level = (row: Row) => {
    const value = row.column(column)
    if (isLtree) return sql`nlevel(${value})`
    // Taking one character off each separator counts them.
    return sql`(${length}(${value}) - ${length}(replace(${value}, ${sql.lit(separator)}, ${sql.lit(separator.slice(1))})) + 1)`
  }

  return (scope, origin, direction) => {
    const sameKey = (row: Row) => [sql`${row.column(key)} = ${origin.column(key)}`]
    const isRejoined = dialect.rangeNeedsJoin && direction === 'down' && origin.scope !== scope
    const from = isRejoined ? open(c, scope, allRows(entity), { on: sameKey, by: [key], single: true }) : origin
    const own = from.column(column)
    const byPath = (join: (stored: Sql) => Sql[]) =>
      open(c, scope, allRows(entity), { on: (row) => join(row.column(column)), by: [column] })
    if (direction === 'down') {
      const row = byPath((stored) =>
        isLtree ? [sql`${stored} <@ ${own}`, sql`${stored} <> ${own}`] : below(c, hierarchy, own, stored),
      )
      return { row, distance: sql`(${level(row)} - ${level(from)})` }
    }
    // In an ltree an underscore may stand for itself or for a hyphen, so a text key cannot be read back from it.
    if (isLtree && key.type.kind !== 'int' && key.type.kind !== 'uuid') {
      const row = byPath((stored) => [sql`${stored} @> ${own}`, sql`${stored} <> ${own}`])
      return { row, distance: sql`(${level(from)} - ${level(row)})` }
    }
    const text = isLtree ? sql`replace(${own}::text, '_', '-')` : own
    const list = dialect.concat([
      sql`'['`,
      sql`replace(${dialect.cell(text, TEXT, false)}, ${sql.lit(separator)}, '","')`,
      sql`']'`,
    ])
    const elements = dialect.elements(dialect.operand(list, JSON_DOCUMENT), c.alias('path_keys'))
    const distance = sql`(${level(from)} - ${elements.position})`
    scope.add(elements.from)
    scope.where.push(sql`${distance} > 0`)
    const on = (row: Row) => [sql`${row.column(key)} = ${dialect.convert(elements.text, TEXT, key.type)}`]
    return { row: open(c, scope, allRows(entity), { on, by: [key], single: true }), distance }
  }
}

/** The paths that start with `own` and a separator, as a range, since no engine uses an index for a LIKE of two columns. */
function below({ dialect }: Compiler, { entity, path }: Hierarchy, own: Sql, stored: Sql): Sql[] {
  const { column, separator } = path!
  const next = separator.slice(0, -1) + String.fromCharCode(separator.charCodeAt(separator.length - 1) + 1)
  const [low, high] = [separator, next].map((end) =>
    dialect.concat([own, end === '?' || end === '\\' ? sql.val(end) : sql.lit(end)]),
  ) as [Sql, Sql]
  const order = entity.table.indexes.find((index) => index.parts[0] === column.name && index.byteOrder)?.byteOrder
  return dialect.walks.hasPrefix(stored, low, high, order)
}
