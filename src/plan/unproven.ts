// A cursor that anyone could have made. If its hidden values counted, a series of such cursors would search for a row's,
// so its place is found by the values that its reader may select.
import { limitExceeded } from '../errors.js'
import type { Entity } from '../model/model.js'
import { columnOf } from '../model/values.js'
import type { Cursor, CursorValues } from './cursor.js'
import type { SortKey } from './order.js'

export interface Search {
  /** How many of the order's first keys are shown. SQL keeps the rows that tie with the cursor in these. */
  readonly shown: number
  /** Where those keys place the cursor, SQL need only read this many rows more than the page. Otherwise it reads all. */
  readonly spare?: number
  /** Those of the rows, in order, that lie between the cursors. */
  cut<Row>(rows: readonly Row[], valuesOf: (row: Row) => CursorValues): readonly Row[]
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
  if (entity.key.length === 0 || !entity.key.every((column) => columns.includes(column))) throw either.refuse!()
  const shown = isShown.indexOf(false)
  // The hidden values then only tell apart the routes to one row.
  const isPlaced = !isShown.includes(true, shown)

  return {
    shown,
    spare: isPlaced ? 2 : undefined,
    cut(rows, valuesOf) {
      if (rows.length > listSize)
        throw limitExceeded('listSize', listSize, 'The list in which an older cursor is sought')
      const all = rows.map(valuesOf)
      const place = ({ values, refuse }: Cursor, otherwise: number) => {
        const isNamed = (row: CursorValues) => row.every((value, i) => !isShown[i] || value === values[i])
        const index = all.findIndex(isNamed)
        if (index !== all.findLastIndex(isNamed) || (index < 0 && !isPlaced && rows.length > 0)) throw refuse!()
        return index < 0 ? otherwise : index
      }
      return rows.slice(after ? place(after, -1) + 1 : 0, before ? place(before, rows.length) : undefined)
    },
  }
}
