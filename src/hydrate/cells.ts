// From the text that a statement returns to its cells.
import { Failure } from '../failure.js'
import { type QueryBlock, widthOf } from '../plan/plan.js'

/** `first` cells come before the block's own. With `counted`, each list ends with its number of rows. */
export function parseCells(text: string | null, block: QueryBlock, counted = false, first = 0): unknown[] {
  if (text === null) throw new Failure(counted ? 'truncated' : 'tooLarge')
  let cells: unknown[]
  try {
    cells = JSON.parse(`[${text}]`)
  } catch (error) {
    throw new Failure(counted ? 'truncated' : 'other', error)
  }
  if (cells.length !== first + widthOf(block)) throw new Failure('other', 'The result has another form than its plan.')
  if (counted) verify(cells, first, block)
  return cells
}

/**
 * MySQL and MariaDB drop rows that pass their limits, with no more than a warning. Checks each list against its count,
 * and removes the counts.
 */
function verify(cells: readonly unknown[], base: number, block: QueryBlock): void {
  for (let i = 0; i < block.cells.length; i++) {
    const { content } = block.cells[i]!
    const list = cells[base + i] as unknown[] | null
    if (list === null || (content.kind !== 'list' && content.kind !== 'groups')) continue
    const width =
      content.kind === 'list'
        ? widthOf(content.listing.block)
        : content.grouping.by.length + content.grouping.measures.length
    const count = list.pop() as number
    if (list.length !== count * width) throw new Failure('truncated')
    if (content.kind === 'groups') continue
    for (let start = 0; start < list.length; start += width) verify(list, start, content.listing.block)
  }
}
