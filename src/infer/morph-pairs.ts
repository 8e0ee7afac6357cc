import type { Column, Table } from '../catalog.js'
import { matching } from '../model/names.js'
import { morphNames } from '../model/relations/conventions.js'
import { isSecret } from './exclusions.js'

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
