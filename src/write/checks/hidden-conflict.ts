// A constraint refuses a row before the row's policy is checked. If the row could never have been the writer's,
// CONFLICT would reveal what hidden rows hold.

import { sql } from 'kysely'
import type { Session } from '../../db/database.js'
import { codedError } from '../../errors.js'
import type { RequestState } from '../../execute/request-state.js'
import type { Entity } from '../../model/model.js'
import { columnOf } from '../../model/values.js'
import { PlanContext } from '../../plan/context.js'
import type { Filter } from '../../plan/plan.js'
import { combine, FALSE, not, TRUE } from '../../plan/terms.js'
import { Compiler, maxBytesOf } from '../../sql/compiler.js'
import { filterSql } from '../../sql/filter.js'
import { ref } from '../../sql/fragments.js'
import { type Row, Scope } from '../../sql/scope.js'
import { tableName } from '../../sql/table.js'
import type { Assignments } from '../../sql/writes.js'
import { type Operation, policyOf, writtenFilter } from '../rules/operation.js'

export interface Refused {
  readonly entity: Entity
  readonly values: Assignments
  readonly at: string
  readonly under?: Operation
}

/** The row that each CONFLICT is about. */
export const refusedRows = new WeakMap<object, Refused>()

export function wouldBeHidden({ entity, at, under }: Omit<Refused, 'values'>): Error {
  const right = under && policyOf(under) ? under.kind : 'see'
  return codedError('FORBIDDEN', `${at} would leave a ${(under?.entity ?? entity).name} that you may not ${right}.`)
}

/** The error to report instead, once the transaction has ended. */
export async function maskHiddenConflict(state: RequestState, error: unknown, session?: Session): Promise<unknown> {
  const refused = refusedRows.get(error as object)
  if (!refused) return error
  const { entity, values } = refused
  const { engine, limits, statements } = state.runtime
  const p = new PlanContext(engine, limits, state.access)
  const filter = byValuesAlone(writtenFilter(p, entity, refused.under), values, true)
  if (filter === TRUE) return error

  const c = new Compiler(statements.target)
  const scope = new Scope()
  const column: Row['column'] = (wanted) => {
    const value = c.operand(p.values.push(values.get(wanted)!.encoded) - 1, wanted.type)
    if (!engine.dynamicTypes) return value
    // SQLite does not tell a column's collation, but a union takes that of its first part.
    const alias = c.alias(wanted.name)
    const none = sql`select ${sql.id(wanted.name)} as c from ${tableName(entity.table)} where 0`
    scope.add(sql`(${none} union all select ${value}${c.dialect.barrier}) ${sql.raw(alias)}`)
    return ref(alias, 'c')
  }
  const holds = filterSql(c, { entity, scope, column }, filter)
  const statement = c.statement(sql`select case when ${holds} then 'yes' else 'no' end as v${scope.body()}`)
  const [verdict] = await state.read(
    {
      sql: statement.sql,
      parameters: statement.bind(p.values),
      maxBytes: maxBytesOf(limits),
    },
    undefined,
    session,
  )
  return verdict === 'yes' ? error : wouldBeHidden(refused)
}

/** The filter with each condition that needs more than the written values assumed to evaluate as `hoped`. */
function byValuesAlone(filter: Filter, values: Assignments, hoped: boolean): Filter {
  if (filter.kind === 'constant') return filter
  if (filter.kind === 'not') return not(byValuesAlone(filter.of, values, !hoped))
  if ('of' in filter)
    return combine(
      filter.kind,
      filter.of.map((part) => byValuesAlone(part, values, hoped)),
    )
  const used =
    filter.kind === 'among'
      ? filter.values
      : [
          'value' in filter
            ? filter.value
            : 'term' in filter && filter.term.kind === 'value'
              ? filter.term.value
              : undefined,
        ]
  const isWritten = used
    .map(columnOf)
    .every((column) => column && !column.type.element && values.get(column)?.type === column.type)
  return isWritten ? filter : hoped ? TRUE : FALSE
}
