import type { Column, Table } from '../catalog.js'
import { loose, matching } from '../model/names.js'
import { morphNames } from '../model/relations/conventions.js'
import { isSecret } from './secrets.js'

export interface MorphPair {
  readonly name: string
  readonly typeColumn: Column
  readonly idColumn: Column
}

/** The columns `NAME_type` and `NAME_id`, unless a foreign key says that either of them means something else. */
export function morphPairs(table: Table): MorphPair[] {
  return morphNames(table).flatMap((name) => {
    const columns = ['type', 'id'].flatMap((part) => matching(table.columns, `${name}_${part}`))
    const [typeColumn, idColumn] = columns
    if (!typeColumn || !idColumn || columns.length > 2) return []
    const isTaken = (column: Column) =>
      isSecret(table, column) || table.foreignKeys.some((key) => key.columns.includes(column))
    const holdsNames = ['text', 'enum', 'any'].includes(typeColumn.type.kind)
    return holdsNames && !columns.some(isTaken) ? [{ name, typeColumn, idColumn }] : []
  })
}

/** Whether a column is the `NAME_id` beside a `NAME_type`, whatever that holds, unless that is a foreign key. */
export function isPolymorphicId(table: Table, column: Column): boolean {
  return hasSibling(table, column, ['type'])
}

/** Whether a column has a sibling that may name its table in another way: `item_id` beside `item_class`. */
export function hasDiscriminator(table: Table, column: Column): boolean {
  return hasSibling(table, column, ['class', 'model', 'table', 'kind'])
}

function hasSibling(table: Table, column: Column, endings: readonly string[]): boolean {
  const stem = loose(column.name).replace(/id$|^id/, '')
  const isFree = (other: Column) => !table.foreignKeys.some((key) => key.columns.includes(other))
  return table.columns.some((other) => endings.some((ending) => loose(other.name) === stem + ending) && isFree(other))
}
