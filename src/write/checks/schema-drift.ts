// A value is checked against its column's type as it was at start-up. After a migration the engine might round or cut it.

import { sql } from 'kysely'
import type { Column, Engine, SqlType, Table } from '../../catalog.js'
import { retypedColumns } from '../../db/catalog/read.js'
import type { QueryResult } from '../../db/driver.js'
import { retypedColumn } from '../../errors.js'
import type { PlanContext } from '../../plan/context.js'
import type { Compiler } from '../../sql/compiler.js'
import { commas, named, type Sql } from '../../sql/fragments.js'
import type { Assignments, Stored } from '../../sql/writes.js'
import { canonicalValue } from '../../values/encode.js'
import { misfit } from '../../values/fit.js'
import type { Transaction } from '../transaction.js'

/**
 * Runs an INSERT or UPDATE of some columns. Where the engine can, the statement also reports their types, which spares
 * the look at the catalog. `hasReturning` says that it ends in a RETURNING clause.
 */
export async function writeColumns(
  tx: Transaction,
  { table, columns, hasReturning }: { table: Table; columns: readonly Column[]; hasReturning: boolean },
  build: (c: Compiler, p: PlanContext) => Sql,
): Promise<QueryResult> {
  const { typedNull } = tx.dialect.writes
  // A rule may not allow RETURNING.
  const mayReturn = hasReturning || !table.triggers?.length
  if (!typedNull || columns.length === 0 || table.view || !mayReturn) return tx.execute(build)
  const nulls = commas(
    named(
      columns.map((column) => typedNull(table, column)),
      'type_',
    ),
  )
  const result = await tx.execute((c, p) => sql`${build(c, p)}${sql.raw(hasReturning ? ',' : ' returning')} ${nulls}`)
  const types = result.types?.slice(-columns.length) ?? []
  for (const [i, column] of columns.entries()) if (types[i] === column.declared) tx.unchanged.add(column)
  return result
}

/** Call it after the writes, whose locks keep the tables as they are until the commit. */
export async function refuseSchemaDrift(
  tx: Transaction,
  written: ReadonlyMap<Table, readonly Assignments[]>,
): Promise<void> {
  const { engine } = tx.state.runtime
  const query = async <Row>(sql: string, parameters?: unknown[]) =>
    (await tx.session.query(sql, parameters)).rows as Row[]
  for (const [table, rows] of written) {
    if (rows.every((values) => [...values.keys()].every((column) => tx.unchanged.has(column)))) continue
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
