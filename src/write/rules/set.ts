// A rule's `set`: the columns that the server fills.
import { type Expression, isExpression } from 'kysely'
import type { Column } from '../../catalog.js'
import { withJoinery } from '../../execute/context.js'
import { ownReferences, partsOf } from '../../model/relations/references.js'
import { columnValue } from '../../model/values.js'
import { among } from '../../plan/rows/operators.js'
import { evaluateSql } from '../../sql/writes.js'
import { Changes, storedEnum } from '../changes.js'
import { encodeRow, reportsKeys } from '../insert.js'
import type { Input } from '../rows.js'
import type { Rows } from '../store.js'
import type { Transaction } from '../transaction.js'
import { mayNotWrite, staysTheSame } from './fields.js'
import { forbidden, type Operation } from './operation.js'

/** What each function of `set` has given for one row. */
export type SetValues = Map<Column, unknown>

/** Calls the functions whose values are not yet `known`; with `only`, for those columns alone. */
export async function callSet(
  { state }: Transaction,
  operation: Operation,
  input: Input,
  at: string,
  known: SetValues = new Map(),
  only?: readonly Column[],
): Promise<SetValues> {
  for (const [column, { value }] of operation.rule?.set ?? []) {
    if (known.has(column) || (only && !only.includes(column))) continue
    const given = value({ context: withJoinery(state.runtime, state.context), input })
    // Kysely's builders refuse to be awaited.
    const result = isExpression(given) ? given : await given
    if (operation.kind === 'create' && (result === undefined || (result === null && !column.nullable)))
      throw forbidden(operation, at)
    known.set(column, result)
  }
  return known
}

/** The value of an expression, once the database has computed it. */
export class Evaluated {
  constructor(readonly encoded: string | null) {}
}

export async function evaluate(
  tx: Transaction,
  expression: Expression<unknown>,
  column: Column,
  row?: Rows,
): Promise<Evaluated> {
  const { rows } = await tx.execute((c, p) =>
    evaluateSql(
      c,
      expression,
      column.type,
      row && { entity: row.entity, filter: among(p, row.by.map(columnValue), row.keys) },
    ),
  )
  return new Evaluated(encodeRow([column], rows[0]!)[0]!)
}

/** Whether a check must know what an expression gives, so that it cannot be left to the statement. */
export function isNeededEarly(tx: Transaction, { entity }: Operation, changes: Changes, column: Column): boolean {
  const isComposite = (parts: ReturnType<typeof partsOf>) =>
    parts.length > 1 && parts.some((part) => 'column' in part && part.column === column)
  return (
    changes.columns.includes(column) ||
    (entity.key.includes(column) && !reportsKeys(tx, entity)) ||
    ownReferences(entity).map(partsOf).some(isComposite)
  )
}

/** A column that the input or a relation writes too must get the same value from both. `rows` are those of an update. */
export async function applySet(
  tx: Transaction,
  operation: Operation,
  values: SetValues,
  changes: Changes,
  at: string,
  rows?: Rows,
): Promise<void> {
  if (values.size === 0) return
  const filled = new Changes(tx.state.runtime.engine)
  const written = changes.columns
  for (const [column, given] of values) {
    const { field } = operation.rule!.set.get(column)!
    const place = `${at} (set ${column.name})`
    const isEarly = isExpression(given) && isNeededEarly(tx, operation, changes, column)
    const value = isEarly ? await evaluate(tx, given, column, rows) : given
    if (value instanceof Evaluated) filled.key(columnValue(column), value.encoded, column.type, place)
    else if (isExpression(value)) filled.expression(column, value, place)
    else if (value !== undefined) filled.field(field, storedEnum(field, value), place)
    if (!written.includes(column)) continue
    const agrees =
      value === undefined
        ? operation.trusted || (await staysTheSame(tx, rows!, changes, [column]))
        : JSON.stringify(changes.encodedOf(column)) === JSON.stringify(filled.encodedOf(column))
    if (!agrees) throw mayNotWrite(operation, changes.originOf(column)!)
  }
  changes.fillFrom(filled)
}
