import { Cursors, type CursorValues } from '../../cursors/format.js'
import { badInput, limitExceeded } from '../../errors.js'
import type { RowSlot } from '../block.js'
import { type JoinPath, type Term, widthOf } from '../plan.js'
import { keyOrder, maySelect, type SortKey, withoutRepeats } from '../rows/order.js'
import { isWalk, orderFor, pathToRows, type RowSet, routeOf } from '../rows/row-set.js'
import type { Selected, SelectionPlanner } from '../selection.js'
import { countArgument, objectTypeOf } from '../selection.js'
import type { Cells, Leaf, Shape, Stride } from '../shape.js'
import { and, TRUE } from '../terms.js'
import { walkIn, withWalk } from '../walks/walk.js'
import { type WalkNode, WalkTree } from '../walks/walk-tree.js'
import { countOf } from './aggregates.js'
import { type EdgeNeeds, hasEdgePerRoute, planEdgeField, routeOrder } from './edges.js'
import { comesAfter, cursorValues, reversedOrder } from './keyset.js'
import { below, listingOf } from './listing.js'
import { planRow } from './row.js'

/** The cells that a connection's shape reads. */
const [ROWS, TOTAL, HAS_NEXT, HAS_PREVIOUS, START_CURSOR, END_CURSOR] = [0, 1, 2, 3, 4, 5] as const
const PAGE_INFO: Record<string, number> = {
  hasNextPage: HAS_NEXT,
  hasPreviousPage: HAS_PREVIOUS,
  startCursor: START_CURSOR,
  endCursor: END_CURSOR,
}

interface Entry {
  readonly cells: Cells
  readonly start: number
  readonly node?: WalkNode
}

/** The rows between the cursors, in order; at least one more than the page where there are more. */
interface Window {
  readonly entries: readonly Entry[]
  cursorOf(index: number): string
}

export function planConnection(p: SelectionPlanner, slot: RowSlot, rowSet: RowSet, selected: Selected): Shape {
  return new Connection(p, slot, rowSet).plan(selected)
}

class Connection implements EdgeNeeds {
  readonly rows: RowSlot
  readonly route
  readonly path: JoinPath
  readonly #order: SortKey[]
  readonly #identity?: Term[] | null
  readonly #depthFirst: boolean
  readonly #first?: number
  readonly #last?: number
  readonly #stride: Stride = { width: 0, lead: 0 }
  /** The cells that are worked out for each row; the first is at position -1. */
  readonly #extras: ((window: Window, index: number) => unknown)[] = []
  #tree?: WalkTree
  #needs = { rows: false, cursors: false, previous: false }
  #total?: number

  constructor(
    private readonly p: SelectionPlanner,
    private readonly slot: RowSlot,
    private readonly rowSet: RowSet,
  ) {
    this.route = routeOf(rowSet)
    this.path = pathToRows(p, rowSet)
    this.rows = below(slot, rowSet.entity, rowSet.args)
    this.#order = orderFor(p, rowSet, this.path)
    this.#depthFirst = isWalk(rowSet) && rowSet.args.order === 'DEPTH_FIRST'
    this.#first = countArgument(rowSet.args, 'first')
    this.#last = countArgument(rowSet.args, 'last')
    if (hasEdgePerRoute(this.route) && this.path.dedupe) {
      const { order, exact } = routeOrder(p, this.route)
      this.path = { ...this.path, dedupe: false }
      this.#order = withoutRepeats([...this.#order, ...order])
      this.#identity = exact ? [...keyOrder(p, rowSet.entity), ...order].map(({ term }) => term) : null
    }
  }

  tree(): WalkTree {
    this.#tree ??= new WalkTree(this.slot, this.rows, this.path, this.#order, !this.#depthFirst)
    return this.#tree
  }

  fromNode(cell: (node: WalkNode) => unknown): Leaf {
    return { kind: 'leaf', at: -this.#extras.push(({ entries }, index) => cell(entries[index]!.node!)) }
  }

  needPrevious(): void {
    this.#needs.previous = true
  }

  plan(selected: Selected): Shape {
    const { p } = this
    const cursors = this.#cursors()
    const [after, before] = ['after', 'before'].map((name) => {
      const cursor = this.rowSet.args[name] as string | undefined
      return cursor === undefined ? undefined : cursors.read(cursor, name)
    })
    const shape = p.object(objectTypeOf(selected), selected.nodes, (part) => this.#part(part))
    const windowOf = this.#depthFirst ? this.#arranged(cursors, after, before) : this.#keyset(cursors, after, before)
    this.#stride.lead = this.#extras.length
    this.#stride.width = widthOf(this.rows.cells.block) + this.#extras.length
    const derive = (cells: Cells, base: number) => {
      const result = windowOf ? this.#page(windowOf(cells, base)) : []
      if (this.#total !== undefined) result[TOTAL] = cells[base + this.#total]
      return result
    }
    return { kind: 'derived', derive, shape }
  }

  #part(part: Selected): Shape {
    const { p } = this
    if (part.name === 'totalCount') {
      this.#total ??= countOf(this.slot, this.path).at
      return { kind: 'leaf', at: TOTAL }
    }
    this.#needs.rows = true
    const type = objectTypeOf(part)
    const list = (item: Shape): Shape => ({
      kind: 'list',
      at: ROWS,
      stride: this.#stride,
      item,
      max: p.limits.listSize,
    })
    if (part.name === 'nodes') return list(planRow(p, this.rows, type, part.nodes))
    if (part.name === 'edges') return list(p.object(type, part.nodes, (field) => this.#edgePart(field)))
    return p.object(type, part.nodes, ({ name }) => {
      if (name.endsWith('Cursor')) this.#needs.cursors = true
      return { kind: 'leaf', at: PAGE_INFO[name]! }
    })
  }

  #edgePart(part: Selected): Shape {
    if (part.name === 'node') return planRow(this.p, this.rows, objectTypeOf(part), part.nodes)
    if (part.name !== 'cursor') return planEdgeField(this.p, this, part)
    this.#needs.cursors = true
    return { kind: 'leaf', at: -this.#extras.push((window, index) => window.cursorOf(index)) }
  }

  #cursors(): Cursors {
    const { p } = this
    const { entity } = this.rowSet
    const keys = this.#order.map(
      (key) => `${key.label} ${key.descending ? 'desc' : 'asc'}${key.nullsFirst ? ' nulls first' : ''}`,
    )
    const name = [entity.name, ...(this.#depthFirst ? ['@depthFirst'] : []), ...keys].join(',')
    const isShown = this.#depthFirst
      ? maySelect(p, entity, entity.hierarchy!.key)
      : this.#order.every((key) => key.selectable())
    return new Cursors(name, !isShown, p.settings.cursorKeys)
  }

  /** Keyset pagination: SQL finds the page. */
  #keyset(cursors: Cursors, after?: CursorValues, before?: CursorValues) {
    const { p, rows, slot } = this
    const order = this.#order
    const past = (cursor: CursorValues | undefined, keys: SortKey[], argument: string) =>
      cursor ? comesAfter(p, keys, cursor, argument) : TRUE
    const between = and(past(after, order, 'after'), past(before, reversedOrder(order), 'before'))
    if (!this.#needs.rows) return undefined
    const backwards = this.#first === undefined && this.#last !== undefined
    const size = this.#first ?? this.#last ?? Infinity
    const encodeRow = cursorValues(rows.cells, this.#needs.cursors ? order : [])
    const path = this.#needs.previous ? withWalk(this.path, { previous: true }) : this.path
    const page = { limit: size > p.limits.listSize ? undefined : size + 1 }
    const listing = listingOf(
      { ...path, where: and(path.where, between) },
      backwards ? reversedOrder(order) : order,
      page,
      rows,
    )
    const identity = this.#identity === undefined ? listing.identity : (this.#identity ?? undefined)
    const at = slot.cells.add(slot.row, { kind: 'list', listing: { ...listing, identity } })
    this.#tree?.finish({ rowsAt: at })
    const listed = this.#tree?.listed()
    const width = widthOf(rows.cells.block)

    return (cells: Cells, base: number): Window => {
      const list = cells[base + at] as Cells
      const entries: Entry[] =
        listed?.(cells, base) ??
        Array.from({ length: list.length / width }, (_, i) => ({ cells: list, start: i * width }))
      if (backwards) entries.reverse()
      return { entries, cursorOf: (i) => cursors.write(encodeRow(list, entries[i]!.start)) }
    }
  }

  /**
   * The page is cut from the whole walk. A position in pre-order is no keyset, so a cursor names its row, and in case
   * that has left the result, the rows after and before it.
   */
  #arranged(cursors: Cursors, after?: CursorValues, before?: CursorValues) {
    if (!this.#needs.rows) return undefined
    const arranged = this.tree().depthFirst()
    this.tree().finish({ previous: this.#needs.previous && walkIn(this.path) !== undefined })

    return (cells: Cells, base: number): Window => {
      const all = arranged(cells, base)
      /** How many rows come before the cursor's own, and how many up to and including it. */
      const locate = (values: CursorValues, argument: string): [number, number] => {
        const [own, next, previous] = values.map((id) => all.findIndex(({ node }) => String(node.id) === id)) as [
          number,
          number,
          number,
        ]
        if (own >= 0) return [own, own + 1]
        const gap = previous >= 0 ? previous + 1 : next >= 0 ? next : all.length === 0 ? 0 : undefined
        if (gap === undefined)
          throw badInput(
            `${argument} names a row that has left the walk, like those beside it. Start again from the first page.`,
          )
        return [gap, gap]
      }
      const from = after ? locate(after, 'after')[1] : 0
      const idAt = (index: number) => (all[from + index] ? String(all[from + index]!.node.id) : null)
      return {
        entries: all.slice(from, before ? locate(before, 'before')[0] : undefined),
        cursorOf: (index) => cursors.write([idAt(index), idAt(index + 1), idAt(index - 1)]),
      }
    }
  }

  #page(window: Window): unknown[] {
    const { entries } = window
    const { listSize } = this.p.limits
    const end = Math.min(entries.length, this.#first ?? entries.length)
    const start = Math.max(0, end - (this.#last ?? end))
    // With `first` past the limit, SQL has stopped early, and `last` would count from the wrong end.
    if ((this.#first === undefined ? end - start : end) > listSize)
      throw limitExceeded('listSize', listSize, 'The page')
    const width = this.#stride.width - this.#stride.lead
    const rows: unknown[] = []
    for (let index = start; index < end; index++) {
      const entry = entries[index]!
      for (let extra = this.#extras.length - 1; extra >= 0; extra--) rows.push(this.#extras[extra]!(window, index))
      for (let cell = 0; cell < width; cell++) rows.push(entry.cells[entry.start + cell])
    }
    const cursorAt = (index: number) => (this.#needs.cursors && start < end ? window.cursorOf(index) : null)
    return [rows, undefined, end < entries.length, start > 0, cursorAt(start), cursorAt(end - 1)]
  }
}
