// A value is checked against its column's type as it was at start-up. After a migration the engine might round or cut it.
import { retypedColumns } from '../db/catalog/read.js'
import { retypedColumn } from '../errors.js'
import type { Column, Engine, SqlType, Table } from '../model/catalog.js'
import type { Assignments, Stored } from '../sql/writes.js'
import { misfit } from '../values/fit.js'
import { checkWire } from '../values/wire.js'
import type { Transaction } from './transaction.js'

/** Call it after the writes, whose locks keep the tables as they are until the commit. */
export async function requireTypesHeld(
  tx: Transaction,
  written: ReadonlyMap<Table, readonly Assignments[]>,
): Promise<void> {
  const { engine } = tx.run.runtime
  const query = async <Row>(sql: string, parameters?: unknown[]) =>
    (await tx.session.query(sql, parameters)).rows as Row[]
  for (const [table, rows] of written) {
    for (const [column, type] of await retypedColumns(query, engine, table)) {
      if (rows.some((values) => !isHeld(values.get(column), column, type, engine))) throw retypedColumn()
    }
  }
}

function isHeld(stored: Stored | undefined, { type: before }: Column, now: SqlType, engine: Engine): boolean {
  if (!stored || stored.wire === null) return true
  const [from, to] = [before.element ?? before, now.element ?? now]
  if (Boolean(from.zoned) !== Boolean(to.zoned) || !before.element !== !now.element) return false
  const isSameKind = from.kind === to.kind
  // A value that was converted for its column has the wire of another kind.
  if (stored.type.kind !== before.kind) return isSameKind
  if (!isSameKind && ([from, to].some(({ kind }) => kind === 'bytes' || kind === 'bits') || to.kind === 'json'))
    return false
  return [stored.wire]
    .flat(Infinity)
    .every(
      (wire) =>
        typeof wire !== 'string' ||
        (((isSameKind && to.kind !== 'float') || checkWire(wire, to, engine) === wire) && !misfit(wire, to)),
    )
}
