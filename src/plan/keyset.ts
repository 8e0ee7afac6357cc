import { checkWire } from '../values/wire.js'
import { type CursorValues, refusal } from './cursor.js'
import type { Filter, Order } from './plan.js'
import type { Planning } from './planning.js'
import { and, FALSE, isNull, mayBeNull, not, or, TRUE, typeOfTerm } from './terms.js'

export function reversedOrder<T extends Order>(order: readonly T[]): T[] {
  return order.map((key) => ({ ...key, descending: !key.descending, nullsFirst: !key.nullsFirst }))
}

/**
 * The rows that come after `values` in an order. It has the form `a >= 1 AND (a > 1 OR ...)`, whose first part lets an
 * index start at the right place. With `only`, that many keys are compared, and the rows that tie in them are kept.
 */
export function comesAfter(
  p: Planning,
  order: readonly Order[],
  values: CursorValues,
  argument: string,
  only?: number,
): Filter {
  if (values.length !== order.length) throw refusal(argument)
  return order.slice(0, only).reduceRight(
    (rest: Filter, { term, descending, nullsFirst }, i) => {
      const value = values[i] as string | null
      const missing = mayBeNull(term) ? isNull(term) : FALSE
      if (value === null) return or(and(missing, rest), nullsFirst ? not(missing) : FALSE)
      const wire = checkWire(value, typeOfTerm(term), p.engine)
      if (wire === undefined) throw refusal(argument)
      const operand = p.param(wire)
      const past: Filter = { kind: 'compare', term, op: descending ? '<' : '>', operand }
      const from: Filter = rest === FALSE ? TRUE : { kind: 'compare', term, op: descending ? '<=' : '>=', operand }
      return or(and(from, or(past, rest)), nullsFirst ? FALSE : missing)
    },
    only === undefined ? FALSE : TRUE,
  )
}
