// A value is checked against its column's type as it was at start-up. After a migration the engine might round or cut it.

import type { Column, Engine, SqlType, Table } from '../../catalog.js'
import { retypedColumns } from '../../db/catalog/read.js'
import { retypedColumn } from '../../errors.js'
import type { Assignments, Stored } from '../../sql/writes.js'
import { canonicalValue } from '../../values/encode.js'
import { misfit } from '../../values/fit.js'
import type { Transaction } from '../transaction.js'

/** Call it after the writes, whose locks keep the tables as they are until the commit. */
export async function refuseSchemaDrift(
  tx: Transaction,
  written: ReadonlyMap<Table, readonly Assignments[]>,
): Promise<void> {
  const { engine } = tx.state.runtime
  const query = async <Row>(sql: string, parameters?: unknown[]) =>
    (await tx.session.query(sql, parameters)).rows as Row[]
  for (const [table, rows] of written) {
    for (const [column, type] of await retypedColumns(query, engine, table)) {
      if (rows.some((values) => !isHeld(values.get(column), column, type, engine))) throw retypedColumn()
    }
  }
}

function isHeld(stored: Stored | undefined, { type: before }: Column, now: SqlType, engine: Engine): boolean {
  if (!stored || stored.encoded === null) return true
  const [from, to] = [before.element ?? before, now.element ?? now]
  if (Boolean(from.zoned) !== Boolean(to.zoned) || !before.element !== !now.element) return false
  const isSameKind = from.kind === to.kind
  // A value that was converted for its column has the encoded value of another kind.
  if (stored.type.kind !== before.kind) return isSameKind
  if (!isSameKind && ([from, to].some(({ kind }) => kind === 'bytes' || kind === 'bits') || to.kind === 'json'))
    return false
  return [stored.encoded]
    .flat(Infinity)
    .every(
      (encoded) =>
        typeof encoded !== 'string' ||
        (((isSameKind && to.kind !== 'float') || canonicalValue(encoded, to, engine) === encoded) &&
          !misfit(encoded, to)),
    )
}
