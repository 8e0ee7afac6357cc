// The rows that a delete may take along or change, by foreign keys that cascade.
import type { Column, Table } from '../../catalog.js'
import { columnValue } from '../../model/values.js'
import { allRows, rootPath } from '../../plan/rows/join-path.js'
import { among } from '../../plan/rows/operators.js'
import { columnTerm } from '../../plan/terms.js'
import type { Rows } from '../store.js'
import type { Transaction } from '../transaction.js'

/** The rows of `tables` that refer to `rows`, directly or through other mapped tables. */
export async function dependents(tx: Transaction, rows: Rows, tables: readonly Table[]): Promise<Rows[]> {
  // A set visits what is added to it on the way.
  const leading = new Set(tables)
  for (const table of leading) for (const { target } of table.foreignKeys) leading.add(target)
  if (!leading.has(rows.entity.table)) return []

  const { allEntities } = tx.state.runtime.model
  const entities = [...leading].flatMap((table) => allEntities.find((entity) => entity.table === table) ?? [])
  const found: Rows[] = []
  const visit = async ({ entity: parent, by, keys }: Rows, above: readonly Table[]): Promise<void> => {
    // Most foreign keys to a table refer to the same columns.
    const known = new Map<string, string[][]>()
    const referredBy = async (references: readonly Column[]) => {
      const names = JSON.stringify(references.map(({ name }) => name))
      if (!known.has(names)) {
        const rows = await tx.rows((p) => ({
          path: rootPath(allRows(parent), among(p, by.map(columnValue), keys)),
          terms: references.map(columnTerm),
        }))
        known.set(
          names,
          rows.filter((row): row is string[] => !row.includes(null)),
        )
      }
      return known.get(names)!
    }
    for (const entity of entities.filter(({ table }) => !above.includes(table))) {
      for (const { columns, references } of entity.table.foreignKeys.filter((key) => key.target === parent.table)) {
        const next = { entity, by: columns, keys: await referredBy(references) }
        if (next.keys.length === 0) continue
        if (tables.includes(entity.table)) found.push(next)
        await visit(next, [...above, entity.table])
      }
    }
  }
  await visit(rows, [rows.entity.table])
  return found
}
