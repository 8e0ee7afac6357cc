import type { Entity, Field, Value } from '../model/model.js'
import { encodeCell } from '../values/encode.js'
import { takesNumber } from '../values/scalars.js'
import type { Cell, Content, Join, Listing, QueryBlock, Term } from './plan.js'
import type { Cells, Leaf } from './shape.js'
import { typeOfTerm } from './terms.js'

/** Some encoded values of one row. */
export type EncodedRow = (string | null)[]
export type RowEncoder = (cells: Cells, base: number) => EncodedRow

/** Collects the cells and joins of a block. A value that is asked for twice is read once. */
export class BlockBuilder {
  readonly block: QueryBlock & { joins: Join[]; cells: Cell[] } = { joins: [], cells: [] }
  /** The lists that hold all rows of their path, and whose error would take their parent with it. */
  readonly wholeLists: { readonly row: number; readonly at: number; readonly listing: Listing }[] = []
  readonly #positions = new Map<string, number>()

  add(row: number, content: Content): number {
    return this.block.cells.push({ row, content }) - 1
  }

  /** Returns the number of the new row. */
  join(join: Join): number {
    return this.block.joins.push(join)
  }

  term(row: number, term: Term, asNumber = false): number {
    if (term.kind !== 'value') return this.add(row, { kind: 'term', term, number: asNumber })
    const { kind, bits } = term.value.type
    const number = (kind === 'int' || kind === 'bits') && (asNumber || bits! <= 32)
    const key = `${row} ${term.value.id} ${term.stop} ${number}`
    let position = this.#positions.get(key)
    if (position === undefined) {
      position = this.add(row, { kind: 'term', term, number })
      this.#positions.set(key, position)
    }
    return position
  }

  value(row: number, value: Value, asNumber = false): number {
    return this.term(row, { kind: 'value', value }, asNumber)
  }

  /** Reads terms to be sent to the database again: each of the row in `rows`, or else of the block's own. */
  encoder(terms: readonly Term[], rows: readonly number[] = []): RowEncoder {
    const places = terms.map((term, i) => ({ at: this.term(rows[i] ?? 0, term), type: typeOfTerm(term) }))
    return (cells, base) => places.map(({ at, type }) => encodeCell(cells[base + at], type))
  }

  field(row: number, field: Field): Leaf {
    return { kind: 'leaf', at: this.value(row, field.read, takesNumber(field.scalar)), decode: field.decode, field }
  }
}

/** A row of a block. At the root there is no entity. */
export interface RowSlot {
  readonly cells: BlockBuilder
  readonly row: number
  readonly entity?: Entity
  /**
   * The row is at or below a depth-first page, which is cut from its rows only after all those rows have been built.
   */
  readonly surplus?: boolean
}
