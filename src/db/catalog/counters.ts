import type { Catalog, Column } from '../../catalog.js'
import type { Query } from './assemble.js'

const QUOTED_OR_COMMENT = /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*|\/\*[\s\S]*?\*\//g

/** The columns that are declared to number themselves. SQLite numbers any integer key, so there it takes AUTOINCREMENT. */
export async function readCounters(query: Query, { engine, tables }: Catalog): Promise<Set<Column>> {
  let counting = tables
  if (engine.numbersAnyKey) {
    const rows = await query<{ name: string; sql: string }>(
      "select name, sql from sqlite_schema where type = 'table' and sql like '%autoincrement%'",
    )
    const declared = rows.filter(({ sql }) => /\bautoincrement\b/i.test(sql.replace(QUOTED_OR_COMMENT, ' ')))
    const names = new Set(declared.map(({ name }) => name))
    counting = tables.filter(({ name }) => names.has(name))
  }
  return new Set(counting.flatMap((table) => table.columns.filter((column) => column.autoIncrement)))
}
