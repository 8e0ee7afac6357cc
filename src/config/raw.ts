// Filters and sort keys in SQL. Each is an ordinary entry of its object, under a name that GraphQL cannot spell.
import type { Expression } from 'kysely'
import type { Direction, ExpressionRow, OrderKey, Where } from './types.js'

export type RawExpression = (row: ExpressionRow) => Expression<unknown>

export interface RawOrder {
  readonly build: RawExpression
  readonly direction: Direction
}

const PREFIX = '$raw'
let lastFilter = 0

export function isRaw(name: string): boolean {
  return name.startsWith(PREFIX)
}

/** A filter in SQL: ``whereRaw((row) => sql`length(${row.ref('body')}) > ${least}`)``. */
export function whereRaw(build: RawExpression): Where {
  // The names differ, so that `{ ...a, ...b }` keeps both conditions.
  return { [PREFIX + ++lastFilter]: build }
}

/** A sort key in SQL. */
export function orderByRaw(build: RawExpression, direction: Direction = 'ASC'): OrderKey {
  return { [PREFIX]: { build, direction } satisfies RawOrder as never }
}
