// Row-level security and triggers skip rows without an error. The count of affected rows shows that, but it is also short
// where a trigger, a rule or a cascade has done the work instead. So after a short count the rows are read again.
import type { TriggerEvent } from '../../catalog.js'
import { columnValue } from '../../model/values.js'
import type { EncodedRow } from '../../plan/block.js'
import { allRows, rootPath } from '../../plan/rows/join-path.js'
import { among } from '../../plan/rows/operators.js'
import { columnTerm } from '../../plan/terms.js'
import type { Assignments } from '../../sql/writes.js'
import { canonicalValue } from '../../values/encode.js'
import type { Rows } from '../store.js'
import type { Transaction } from '../transaction.js'

/** All columns of the rows that exist, by the JSON of their keys. */
export async function snapshot(tx: Transaction, { entity, by, keys }: Rows): Promise<Map<string, EncodedRow>> {
  const rows = await tx.rows((p) => ({
    path: rootPath(allRows(entity), among(p, by.map(columnValue), keys)),
    terms: [...by, ...entity.table.columns].map(columnTerm),
  }))
  return new Map(rows.map((row) => [JSON.stringify(row.slice(0, by.length)), row.slice(by.length)]))
}

/** Runs an UPDATE of `values`, or without them a DELETE. Returns how many of the rows the database skipped. */
export async function countSkipped(
  tx: Transaction,
  rows: Rows,
  values: Assignments | undefined,
  write: () => Promise<{ affected: number }>,
): Promise<number> {
  const { table } = rows.entity
  const event: TriggerEvent = values ? 'update' : 'delete'
  const hasTrigger = table.triggers?.includes(event) ?? false
  // Most BEFORE UPDATE triggers only fill a column, and are not worth a further read.
  const before = hasTrigger && (table.view || !values) ? await snapshot(tx, rows) : undefined
  const missed = new Set(rows.keys.map((key) => JSON.stringify(key))).size - (await write()).affected
  if (missed <= 0) return 0
  if (values && !hasTrigger) return missed

  const { engine } = tx.state.runtime
  const holdsValues = (row: EncodedRow) =>
    [...values!].every(([column, { type, encoded, expression }]) => {
      if (expression) return true
      const present = row[table.columns.indexOf(column)] as string | null
      return (present && canonicalValue(present, type, engine)) === encoded
    })
  const isUnchanged = (key: string, row: EncodedRow) =>
    !before || JSON.stringify(before.get(key)) === JSON.stringify(row)
  return [...(await snapshot(tx, rows))].filter(([key, row]) => isUnchanged(key, row) && !(values && holdsValues(row)))
    .length
}
