import type { Column } from '../model/catalog.js'
import { ref, type Sql } from './fragments.js'
import type { Row, Scope } from './scope.js'

/**
 * A row inside a derived table, as `scope` sees it. Each column that is asked of it is added to `columns`, which the
 * table must select as `c0`, `c1`, and so on. A union has one row and one list of columns for each of its parts.
 */
export function exposed(scope: Scope, alias: string, rows: readonly Row[], columns: readonly Sql[][]): Row {
  const known = new Map<Column, Sql>()
  const column = (wanted: Column) => {
    if (!known.has(wanted)) {
      known.set(wanted, ref(alias, `c${columns[0]!.length}`))
      for (const [i, row] of rows.entries()) columns[i]!.push(row.column(wanted))
    }
    return known.get(wanted)!
  }
  const at = (stop: number) => rows.map((row) => row.stops![stop]!)
  const stops = rows[0]!.stops?.map((_, stop) => exposed(scope, alias, at(stop), columns))
  return { entity: rows[0]!.entity, scope, column, stops }
}
