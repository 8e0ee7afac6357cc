// A cursor that anyone could have made. If its hidden values counted, a series of such cursors would search for a row's,
// so its place is found by the values that its reader may select.
import { limitExceeded } from '../errors.js'
import type { Entity } from '../model/model.js'
import { columnOf } from '../model/values.js'
import type { Cursor, CursorValues } from './cursor.js'
import type { SortKey } from './order.js'

/** A cursor is not sought among more routes to its row than this. */
const MAX_ROUTES = 100

export interface Search {
  /** How many of the order's first keys are shown. SQL keeps the rows that tie with the cursor in these. */
  readonly shown: number
  /** Where those keys place the cursor, SQL need only read this many rows more than the page. Otherwise it reads all. */
  readonly spare?: number
  /** Those of the rows, in order, that lie between the cursors. `size` is that of the page. */
  cut<Row>(rows: readonly Row[], valuesOf: (row: Row) => CursorValues, size: number): readonly Row[]
}

/** Undefined where both cursors are proven or absent. */
export function searchFor(
  entity: Entity,
  order: readonly SortKey[],
  listSize: number,
  ends: (Cursor | undefined)[],
): Search | undefined {
  const [after, before] = ends.map((cursor) => (cursor?.refuse ? cursor : undefined))
  const either = after ?? before
  if (!either) return undefined
  const isShown = order.map((key) => key.selectable())
  const columns = order.map(
    ({ term }, i) => isShown[i] && term.kind === 'value' && term.stop === undefined && columnOf(term.value),
  )
  const holdsKey = (some: typeof columns) =>
    entity.key.length > 0 && entity.key.every((column) => some.includes(column))
  if (!holdsKey(columns)) throw either.refuse!()
  const shown = isShown.indexOf(false)
  // The hidden values then only tell apart the routes to one row.
  const isPlaced = holdsKey(columns.slice(0, shown))

  return {
    shown,
    spare: isPlaced ? 2 * MAX_ROUTES : undefined,
    cut(rows, valuesOf, size) {
      const all = rows.map(valuesOf)
      const place = ({ values, refuse }: Cursor, otherwise: number) => {
        const agreeing = (length: number) =>
          all.flatMap((row, index) =>
            row.every((value, i) => i >= length || !isShown[i] || value === values[i]) ? index : [],
          )
        const [routes, named] = [agreeing(isPlaced ? shown : 0), agreeing(order.length)]
        if (routes.length === 0) return otherwise
        if (named.length !== 1 || (isPlaced && routes.length > MAX_ROUTES)) throw refuse!()
        return named[0]!
      }
      const tooLong = () => limitExceeded('listSize', listSize, 'The list in which an older cursor is sought')
      if (rows.length > listSize && !isPlaced) throw tooLong()
      const between = rows.slice(after ? place(after, -1) + 1 : 0, before ? place(before, rows.length) : undefined)
      if (rows.length > listSize && between.length <= size) throw tooLong()
      return between
    },
  }
}
