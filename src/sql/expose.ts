import { sql } from 'kysely'
import type { Column } from '../catalog.js'
import { commas, ref, type Sql, safeName } from './fragments.js'
import type { Row, Scope } from './scope.js'

/** The select list of a derived table. A union has one list of `columns` for each of its parts. */
export interface Selection {
  readonly names: string[]
  readonly columns: readonly Sql[][]
}

export function selectList({ names, columns }: Selection, part: number): Sql {
  return names.length > 0 ? commas(names.map((name, i) => sql`${columns[part]![i]!} as ${sql.raw(name)}`)) : sql`1`
}

/** A row inside a derived table, as `scope` sees it. Each column that is asked of it is added to `selection`. */
export function exposed(scope: Scope, alias: string, rows: readonly Row[], selection: Selection): Row {
  const { names, columns } = selection
  const known = new Map<Column, Sql>()
  const inside = (build: (row: Row) => Sql, label = 'value') => {
    const name = `${label}_${names.length}`
    names.push(name)
    for (const [i, row] of rows.entries()) columns[i]!.push(build(row))
    return ref(alias, name)
  }
  const column = (wanted: Column) => {
    if (!known.has(wanted))
      known.set(
        wanted,
        inside((row) => row.column(wanted), safeName(wanted.name)),
      )
    return known.get(wanted)!
  }
  const at = (stop: number) => rows.map((row) => row.stops![stop]!)
  const stops = rows[0]!.stops?.map((_, stop) => exposed(scope, alias, at(stop), selection))
  return { entity: rows[0]!.entity, scope, column, inside, stops }
}
