// Paths and depth-first order. SQL would need a text for each row that grows with its depth, so it reports only which
// row each one was reached from, and the rest is worked out here, in time that is linear in the rows.
import type { Field, Value } from '../../model/model.js'
import { keyJoin } from '../../model/relations/routes.js'
import { columnValue } from '../../model/values.js'
import { decoderFor } from '../../values/scalars.js'
import type { RowSlot } from '../block.js'
import { below, listingOf } from '../fields/listing.js'
import { type Filter, type JoinPath, type Order, type Term, type Walk, widthOf } from '../plan.js'
import { DEPTH, previousColumn, TRAIL } from '../pseudo-columns.js'
import { allRows, pathThrough } from '../rows/join-path.js'
import type { Cells, Leaf } from '../shape.js'
import { columnTerm, TRUE } from '../terms.js'
import { walkIn, withWalk } from './walk.js'

/** A row of the walk, whether or not it is in the result. */
export interface WalkNode {
  /** The cell of its key, or of its trail. */
  readonly id: unknown
  readonly depth: number
  readonly cells: Cells
  readonly start: number
  parent: WalkNode | undefined
  /** Children are chained, since an array for each of many leaves would take most of the time. */
  firstChild: WalkNode | undefined
  nextSibling: WalkNode | undefined
  /** The node's place in depth-first order, once that is asked for. */
  rank: number
}

export function childrenOf(node: WalkNode): WalkNode[] {
  const children: WalkNode[] = []
  for (let child = node.firstChild; child; child = child.nextSibling) children.push(child)
  return children
}

/** A row of the result. */
export interface WalkRow {
  readonly node: WalkNode
  readonly cells: Cells
  readonly start: number
}

/** The list of a walk's rows, and beside it the list of all rows that it passed, unless these are the same. */
export class WalkTree {
  readonly #walk: Walk
  readonly #path: JoinPath
  readonly #nodes: RowSlot
  readonly #at: { id: number; depth: number; parent?: number; rowId: number }
  #lists?: { rows: number; nodes: number; width: number; nodeWidth: number }

  /** With `paged`, the caller adds the list of rows itself, and tells `finish` where. */
  constructor(
    private readonly slot: RowSlot,
    private readonly rows: RowSlot,
    path: JoinPath,
    private readonly order: readonly Order[],
    paged: boolean,
  ) {
    const walk = walkIn(path)!
    const { hierarchy } = walk
    this.#walk = walk
    this.#path = path
    const { filter } = path.hops[0]!.source
    const isWhole = !paged && path.where === TRUE && (filter === TRUE || isSoftDeletionOnly(filter))
    this.#nodes = isWhole ? rows : below(slot, hierarchy.entity)
    const id = columnTerm(walk.trails ? TRAIL : hierarchy.key)
    const { cells } = this.#nodes
    const parent = parentTerm(walk)
    this.#at = {
      id: cells.term(0, id),
      depth: cells.term(0, columnTerm(DEPTH)),
      parent: parent && cells.term(0, parent),
      rowId: rows.cells.term(0, id),
    }
  }

  /** Reads a field of every row that the walk passed. */
  label(field: Field): Leaf {
    return this.#nodes.cells.field(0, field)
  }

  /** Reads the key of every row that the walk passed, as an ID. */
  keyLabel(shown?: Value): Leaf {
    const { key } = this.#walk.hierarchy
    return {
      kind: 'leaf',
      at: this.#nodes.cells.value(0, shown ?? columnValue(key)),
      decode: decoderFor(key.type, 'ID'),
    }
  }

  /** Adds the lists to the statement, once all cells are known. */
  finish(options: { rowsAt?: number; previous?: boolean } = {}): { width: number } {
    const { slot, rows, order } = this
    const { hierarchy, includeSelf, visible } = this.#walk
    const { entity, graph } = hierarchy
    const whole = (path: JoinPath, on: RowSlot) =>
      slot.cells.add(slot.row, { kind: 'list', listing: { ...listingOf(path, order, {}, on), uncapped: true } })
    const traced = graph ? withWalk(this.#path, { previous: true }) : this.#path
    const isWhole = this.#nodes === rows
    const rowsAt = options.rowsAt ?? whole(isWhole || options.previous ? traced : this.#path, rows)
    // A trashed origin is the one row that a walk passes without admitting it, and it starts no path.
    const source = entity.softDelete && includeSelf ? { entity, filter: visible } : allRows(entity)
    const passed = { ...traced, hops: [{ join: walkIn(traced)!, source }], where: TRUE }
    const width = widthOf(rows.cells.block)
    this.#lists = {
      rows: rowsAt,
      nodes: isWhole ? rowsAt : whole(passed, this.#nodes),
      width,
      nodeWidth: widthOf(this.#nodes.cells.block),
    }
    return { width }
  }

  /** The rows of the result in the order that SQL gave them. */
  listed(): (cells: Cells, base: number) => WalkRow[] {
    return (cells, base) => this.#rowsOf(cells, base, this.#link(cells, base).byId)
  }

  /** The rows of the result in pre-order, after the ancestors of a bloodline. */
  depthFirst(): (cells: Cells, base: number) => WalkRow[] {
    const isBloodline = this.#walk.direction === 'both'
    return (cells, base) => {
      const { byId, first } = this.#link(cells, base)
      for (let node = first, rank = 0; node; node = nextInPreOrder(node)) {
        node.rank = isBloodline && node.depth < 0 ? node.depth : rank++
      }
      return this.#rowsOf(cells, base, byId).sort((a, b) => a.node.rank - b.node.rank)
    }
  }

  /** The first node that nothing leads to. */
  top(cells: Cells, base: number): WalkNode | undefined {
    return this.#link(cells, base).first
  }

  #rowsOf(cells: Cells, base: number, byId: Map<unknown, WalkNode>): WalkRow[] {
    const { rows: at, width } = this.#lists!
    const list = cells[base + at] as Cells
    const rows: WalkRow[] = []
    for (let start = 0; start < list.length; start += width) {
      rows.push({ node: byId.get(lookupKey(list[start + this.#at.rowId]))!, cells: list, start })
    }
    return rows
  }

  /** `first` and its siblings are the nodes that nothing leads to. */
  #link(cells: Cells, base: number): { byId: Map<unknown, WalkNode>; first: WalkNode | undefined } {
    const { trails, includeSelf, hierarchy } = this.#walk
    const at = this.#at
    const { nodes: listAt, nodeWidth } = this.#lists!
    const list = cells[base + listAt] as Cells
    const nodes: WalkNode[] = []
    const byId = new Map<unknown, WalkNode>()
    // Upwards in a tree there is one row at each depth.
    const byHeight: WalkNode[] = []
    for (let start = 0; start < list.length; start += nodeWidth) {
      const id = list[start + at.id]
      const key = lookupKey(id)
      if (byId.has(key)) continue
      const depth = list[start + at.depth] as number
      const node = {
        id,
        depth,
        cells: list,
        start,
        parent: undefined,
        firstChild: undefined,
        nextSibling: undefined,
        rank: 0,
      }
      nodes.push(node)
      byId.set(key, node)
      if (depth <= 0) byHeight[Math.abs(depth)] = node
    }
    let first: WalkNode | undefined
    // Backwards, so that putting each node before its siblings leaves them in order.
    for (let i = nodes.length - 1; i >= 0; i--) {
      const node = nodes[i]!
      const { depth, start } = node
      if (Math.abs(depth) > (includeSelf ? 0 : 1)) {
        if (trails) node.parent = byId.get(withoutLastStep(node.id as string))
        else if (depth < 0 && !hierarchy.graph) node.parent = byHeight[-depth - 1]
        else node.parent = byId.get(lookupKey(list[start + at.parent!]))
      }
      node.nextSibling = node.parent ? node.parent.firstChild : first
      if (node.parent) node.parent.firstChild = node
      else first = node
    }
    return { byId, first }
  }
}

/** An integer is a number or a text, by the width of its column, and a key may differ in that from a parent key. */
function lookupKey(cell: unknown): unknown {
  return typeof cell === 'string' && /^(0|-?[1-9]\d{0,14})$/.test(cell) ? Number(cell) : cell
}

function withoutLastStep(trail: string): string {
  const shorter = trail.slice(0, trail.lastIndexOf(',', trail.length - 2) + 1)
  return trail[shorter.length] === '~' ? withoutLastStep(shorter) : shorter
}

function nextInPreOrder(node: WalkNode): WalkNode | undefined {
  if (node.firstChild) return node.firstChild
  let at: WalkNode | undefined = node
  while (at && !at.nextSibling) at = at.parent
  return at?.nextSibling
}

/** Such a source drops no row that the walk passed, but for a trashed origin, whose children then have no parent. */
function isSoftDeletionOnly(filter: Filter): boolean {
  return filter.kind === 'null'
}

function parentTerm({ hierarchy, trails, direction }: Walk): Term | undefined {
  const { entity, key, parentKey, graph } = hierarchy
  if (trails || (!graph && direction === 'up')) return undefined
  if (graph) return columnTerm(previousColumn(hierarchy))
  if (key.type.kind === parentKey.type.kind && ['int', 'uuid'].includes(key.type.kind)) return columnTerm(parentKey)
  // A text may equal the parent's key in the database and still be spelt differently.
  const join = keyJoin([columnValue(parentKey)], [columnValue(key)])
  return { kind: 'related', path: pathThrough({ join, source: allRows(entity) }), term: columnTerm(key) }
}

/** A label as it is served. */
export function labelOf({ cells, start }: WalkNode, { at, decode }: Leaf): unknown {
  const cell = cells[start + at]
  return cell === null || !decode ? cell : decode(cell)
}
