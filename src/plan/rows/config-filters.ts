// The filters that the config gives: as they stand, or as a function's answer for one request.
import type { GraphQLError } from 'graphql'
import type { Policy } from '../../config/types.js'
import { internalError, messageOf } from '../../errors.js'
import { type Entity, PerRequest } from '../../model/model.js'
import { Mistake } from '../../model/problems.js'
import { isRecord } from '../../util/is-record.js'
import { configured, type FilterOrigin, type PlanContext } from '../context.js'
import type { Filter } from '../plan.js'
import { FALSE, TRUE } from '../terms.js'
import { lacksOperand, lacksRawOperand } from '../user-sql.js'
import { filterOf } from './filter.js'

/** A function's answer: a filter or a boolean. Anything else, and a filter that lacks an operand, matches nothing. */
export function answeredFilter(p: PlanContext, entity: Entity, answer: unknown, origin: FilterOrigin): Filter {
  if (answer === true) return TRUE
  return isRecord(answer) && !lacksOperand(answer) ? filterOf(p, entity, answer, origin) : FALSE
}

/** The `where` of a relation, a scope or `load`. */
export function configFilter(p: PlanContext, entity: Entity, where: unknown, origin: FilterOrigin): Filter {
  if (where instanceof PerRequest)
    return answeredFilter(p, entity, p.access.ask(where.call, where.args, 'filter'), origin)
  return lacksRawOperand(where) ? FALSE : filterOf(p, entity, where, origin)
}

/** The rows that a `policy` or a `showWhen` admits. Other policies do not apply inside it. */
export function admittedBy(p: PlanContext, entity: Entity, policy: Policy | undefined, name: string): Filter {
  if (!policy) return TRUE
  const answer = p.access.ask(policy, undefined, 'filter')
  try {
    return answeredFilter(p, entity, answer, { ...configured(`${entity.name}.${name}`), policy: true })
  } catch (error) {
    if (!(error instanceof Mistake) && (error as GraphQLError).extensions?.code !== 'BAD_USER_INPUT') throw error
    // The client did not write this filter, and must not be told what is in it.
    throw internalError(
      `The ${name} of ${entity.name} gave a filter that cannot be used.`,
      new Mistake(messageOf(error)),
    )
  }
}
