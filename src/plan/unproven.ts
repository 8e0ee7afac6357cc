// A cursor that anyone could have sealed. If its hidden values counted, a series of such cursors would search for a row's,
// so it only names a row, by the values that its reader may select.
import { limitExceeded } from '../errors.js'
import type { Entity } from '../model/model.js'
import { columnOf } from '../model/values.js'
import type { Cursor, CursorValues } from './cursor.js'
import type { SortKey } from './order.js'

/** The rows of a whole list, in order, that lie between the rows that such cursors name. */
export type Cut = <Row>(rows: readonly Row[], valuesOf: (row: Row) => CursorValues) => readonly Row[]

/** Undefined where both cursors are proven or absent. */
export function cutBetween(
  entity: Entity,
  order: readonly SortKey[],
  listSize: number,
  ends: (Cursor | undefined)[],
): Cut | undefined {
  const [after, before] = ends.map((cursor) => (cursor?.refuse ? cursor : undefined))
  const either = after ?? before
  if (!either) return undefined
  const shown = order.map((key) => key.selectable())
  const columns = order.map(
    ({ term }, i) => shown[i] && term.kind === 'value' && term.stop === undefined && columnOf(term.value),
  )
  if (entity.key.length === 0 || !entity.key.every((column) => columns.includes(column))) throw either.refuse!()

  return (rows, valuesOf) => {
    if (rows.length > listSize) throw limitExceeded('listSize', listSize, 'The list in which an older cursor is sought')
    const all = rows.map(valuesOf)
    const place = ({ values, refuse }: Cursor) => {
      const isNamed = (row: CursorValues) => row.every((value, i) => !shown[i] || value === values[i])
      const index = all.findIndex(isNamed)
      if (rows.length > 0 && (index < 0 || index !== all.findLastIndex(isNamed))) throw refuse!()
      return index
    }
    return rows.slice(after ? place(after) + 1 : 0, before ? place(before) : undefined)
  }
}
