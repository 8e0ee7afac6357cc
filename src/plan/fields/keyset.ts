import { type CursorValues, refusal } from '../../cursors/format.js'
import { codedError } from '../../errors.js'
import { canonicalValue } from '../../values/encode.js'
import type { BlockBuilder, RowEncoder } from '../block.js'
import type { PlanContext } from '../context.js'
import { withPrefetchedKeys } from '../oversize/prefilter.js'
import type { Filter, Order } from '../plan.js'
import type { SortKey } from '../rows/order.js'
import { and, FALSE, isNull, mayBeNull, not, or, TRUE, typeOfTerm } from '../terms.js'

const MAX_RUN = 40

export function reversedOrder<T extends Order>(order: readonly T[]): T[] {
  return order.map((key) => ({ ...key, descending: !key.descending, nullsFirst: !key.nullsFirst }))
}

/**
 * The rows that come after `values` in an order. It has the form `a >= 1 AND (a > 1 OR ...)`, whose first part lets an
 * index start at the right place.
 */
export function comesAfter(p: PlanContext, keys: readonly SortKey[], values: CursorValues, argument: string): Filter {
  if (values.length !== keys.length) throw refusal(argument)

  /** After the cursor by this key, or tied in it and meeting `rest`. */
  const byKey = (rest: Filter, i: number): Filter => {
    const { term, descending, nullsFirst } = keys[i]!
    const value = values[i] as string | null
    const missing = mayBeNull(term) ? isNull(term) : FALSE
    if (value === null) return or(and(missing, rest), nullsFirst ? not(missing) : FALSE)
    const encoded = canonicalValue(value, typeOfTerm(term), p.engine)
    if (encoded === undefined) throw refusal(argument)
    const compared = { kind: 'compare', term, operand: p.param(encoded), sorted: true } as const
    const from: Filter = rest === FALSE ? TRUE : { ...compared, op: descending ? '<=' : '>=' }
    return or(and(from, or({ ...compared, op: descending ? '<' : '>' }, rest)), nullsFirst ? FALSE : missing)
  }

  // Each key nests the filter deeper, so a long order is taken a run of keys at a time. The prefetched keys form one
  // run, since only a condition that depends on the row alone can be prefetched, and the later keys may depend on more.
  let filter = FALSE
  for (let end = keys.length; end > 0; ) {
    const { presort } = keys[end - 1]!
    let start = end - 1
    while (start > 0 && keys[start - 1]!.presort === presort && (presort || end - start < MAX_RUN)) start--
    const byRun = (rest: Filter) => {
      for (let i = end - 1; i >= start; i--) {
        rest = presort
          ? withPrefetchedKeys(p, presort.source.entity, byKey(rest, i), () => presort.source)
          : byKey(rest, i)
      }
      return rest
    }
    filter = end === keys.length && !presort ? byRun(filter) : or(byRun(FALSE), and(byRun(TRUE), filter))
    end = start
  }
  return filter
}

/** Reads a row's values of the keys. Prefetched values are looked up by the row's identity. */
export function cursorValues(cells: BlockBuilder, order: readonly SortKey[]): RowEncoder {
  const own = cells.encoder(order.filter((key) => !key.presort).map(({ term }) => term))
  const at = order.findIndex((key) => key.presort)
  const presort = order[at]?.presort
  if (!presort) return own
  const identity = cells.encoder(presort.identity)
  presort.values ??= new Map()
  return (list, base) => {
    const values = presort.values!.get(JSON.stringify(identity(list, base)))
    if (values?.length !== presort.keys.length)
      throw codedError('CONFLICT', 'The rows changed while they were sorted. Send the request again.')
    return own(list, base).toSpliced(at, 0, ...values)
  }
}
