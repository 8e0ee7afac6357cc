// An operation on a type, and the rows that its `policy` admits.
import type { Policy, WriteKind } from '../../config/types.js'
import { codedError } from '../../errors.js'
import type { Entity, WriteRule } from '../../model/model.js'
import { columnValue } from '../../model/values.js'
import type { PlanContext } from '../../plan/context.js'
import type { Filter } from '../../plan/plan.js'
import { admittedBy } from '../../plan/rows/config-filters.js'
import { allRows, policyFilter, rootPath } from '../../plan/rows/join-path.js'
import { among } from '../../plan/rows/operators.js'
import { and, not, TRUE } from '../../plan/terms.js'
import { lacksOperand } from '../../plan/user-sql.js'
import { isRecord } from '../../util/is-record.js'
import type { Rows } from '../store.js'
import type { Transaction } from '../transaction.js'

export interface Operation {
  readonly entity: Entity
  readonly kind: WriteKind
  /** Undefined unless the type has the object form of `mutations`. */
  readonly rule?: WriteRule
  /** The rule's `policy` and `fields` are lifted. */
  readonly trusted: boolean
}

export function forbidden({ entity, kind }: Pick<Operation, 'entity' | 'kind'>, at: string, which = 'a'): Error {
  return codedError('FORBIDDEN', `${at}: you may not ${kind} ${which} ${entity.name}.`)
}

/** Whether this request may perform the operation on any row at all. */
export function isOpen({ state }: Transaction, entity: Entity, kind: WriteKind): boolean {
  const policy = entity.rules?.[kind]?.policy
  const answer = entity.mutations.has(kind) && (!policy || state.access.ask(policy))
  return answer === true || (isRecord(answer) && !lacksOperand(answer))
}

export function operationOn(tx: Transaction, entity: Entity, kind: WriteKind, at: string, trusted = false): Operation {
  if (!trusted && !isOpen(tx, entity, kind)) throw forbidden({ entity, kind }, at)
  return { entity, kind, rule: entity.rules?.[kind], trusted }
}

export function policyOf({ rule, trusted }: Operation): Policy | undefined {
  return trusted ? undefined : rule?.policy
}

export function permittedFilter(p: PlanContext, operation: Operation): Filter {
  return admittedBy(p, operation.entity, policyOf(operation), `${operation.kind} policy`)
}

/** What must hold of a row after a write. A junction's rules may be those of another type on its table. */
export function writtenFilter(p: PlanContext, entity: Entity, under?: Operation): Filter {
  const other = under && under.entity.policy !== entity.policy ? policyFilter(p, under.entity) : TRUE
  return and(policyFilter(p, entity), other, under ? permittedFilter(p, under) : TRUE)
}

/** The rows must be visible and locked. */
export async function requirePermitted(
  tx: Transaction,
  operation: Operation,
  { entity, by, keys }: Rows,
  at: string,
): Promise<void> {
  const filter = (p: PlanContext) =>
    entity === operation.entity ? permittedFilter(p, operation) : writtenFilter(p, entity, operation)
  if (keys.length === 0 || filter(tx.planning()) === TRUE) return
  const refused = await tx.rows((p) => ({
    path: rootPath(allRows(entity), and(among(p, by.map(columnValue), keys), not(filter(p)))),
    terms: [],
    limit: 1,
  }))
  if (refused.length > 0) throw forbidden(operation, at, 'this')
}
