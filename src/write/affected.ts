// The tables whose rows may change with a write, for the live queries that read them.
import type { Table } from '../catalog.js'
import type { Model } from '../model/model.js'

/** Undefined where that may be any table. */
export function affectedTables(
  { catalog, allEntities }: Model,
  written: Iterable<Table>,
  deleted: Iterable<Table>,
): Set<Table> | undefined {
  // A foreign key may delete or change the rows that refer to a deleted one.
  const cascaded = new Set(deleted)
  for (const target of cascaded) {
    for (const table of catalog.tables) if (table.foreignKeys.some((key) => key.target === target)) cascaded.add(table)
  }
  const tables = new Set([...written, ...cascaded])
  if ([...tables].some(({ view, triggers }) => view || triggers?.length)) return undefined
  for (const { table, hierarchy } of allEntities) {
    if (hierarchy?.closure && tables.has(hierarchy.graph?.edges.table ?? table))
      tables.add(hierarchy.closure.entity.table)
  }
  return tables
}
