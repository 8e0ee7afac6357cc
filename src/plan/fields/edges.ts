// What a connection's edges hold beside their node.
import { isElement } from '../../model/entities.js'
import type { Route, Stop } from '../../model/model.js'
import { namedStops } from '../../model/relations/routes.js'
import type { RowSlot } from '../block.js'
import type { PlanContext } from '../context.js'
import { type Filter, type JoinPath, type Walk, widthOf } from '../plan.js'
import { CYCLE, DEPTH, MIRRORED, PARALLEL, POSITION } from '../pseudo-columns.js'
import { keyOrder, maySelect, pseudoColumnOrder, type SortKey } from '../rows/order.js'
import type { Selected, SelectionPlanner } from '../selection.js'
import { objectTypeOf } from '../selection.js'
import type { Cells, Leaf, Shape } from '../shape.js'
import { columnTerm, TRUE } from '../terms.js'
import { alongPath, keyLabel, namedField, servedLabel } from '../walks/labels.js'
import { hasParallelEdges, lastEdgesPath, walkIn } from '../walks/walk.js'
import type { WalkNode, WalkTree } from '../walks/walk-tree.js'
import { firstOf } from './list.js'
import { below, listingOf } from './listing.js'
import { planRow } from './row.js'

/** What the fields of an edge ask of their connection. */
export interface EdgeNeeds {
  readonly rows: RowSlot
  readonly route?: Route
  readonly path: JoinPath
  tree(): WalkTree
  /** A cell that is worked out for each row of the page. */
  fromNode(cell: (node: WalkNode) => unknown): Leaf
  /** Called when the walk must find the node that each one is reached from. */
  needPrevious(): void
}

/** The rows along a route, in the order in which SQL numbers them. */
function stopsOf(route: Route): Stop[] {
  return route.steps.flatMap(({ join, to }) => (join.kind === 'elements' ? [join.element, to] : [to]))
}

export function hasEdgePerRoute(route: Route | undefined): route is Route {
  return route !== undefined && namedStops(route).size > 0
}

/** Breaks the ties between routes to one row. `exact` is false where a row on the way has no key. */
export function routeOrder(p: PlanContext, route: Route): { order: SortKey[]; exact: boolean } {
  const stops = stopsOf(route).slice(0, -1)
  const withheld = (key: SortKey): SortKey => ({ ...key, selectable: () => false })
  const order = stops.flatMap(({ entity, mirror, as }, stop) => {
    const own = isElement(entity) ? [{ ...pseudoColumnOrder(POSITION), selectable: () => false }] : keyOrder(p, entity)
    // An edge shows only the rows that have a name, and which way round a symmetric one is stored belongs to its keys.
    const keys = as ? own : own.map(withheld)
    if (mirror) {
      const isShown = as && [...mirror.left, ...mirror.right].every((column) => maySelect(p, entity, column))
      keys.push(isShown ? pseudoColumnOrder(MIRRORED) : withheld(pseudoColumnOrder(MIRRORED)))
    }
    return keys.map(
      (key): SortKey => ({ ...key, term: { ...key.term, stop } as SortKey['term'], label: `${stop}${key.label}` }),
    )
  })
  return { order, exact: stops.every(({ entity }) => isElement(entity) || entity.key.length > 0) }
}

export function planEdgeField(p: SelectionPlanner, needs: EdgeNeeds, part: Selected): Shape {
  const { rows, route } = needs
  const { cells } = rows
  const stops = route ? stopsOf(route) : []
  const stop = stops.findIndex(({ as }) => as === part.name)
  if (stop >= 0) {
    const row = cells.join({ stop })
    return planRow(p, { ...rows, row, entity: stops[stop]!.entity }, objectTypeOf(part), part.nodes)
  }

  const walk = walkIn(needs.path)!
  const { hierarchy } = walk
  switch (part.name) {
    case 'depth':
      return { kind: 'leaf', at: cells.term(0, columnTerm(DEPTH)) }
    case 'isCycle':
      if (walk.trails !== 'cycles') return { kind: 'constant', value: false }
      return { kind: 'leaf', at: cells.term(0, columnTerm(CYCLE)), decode: Boolean }
    case 'path':
      return needs.fromNode(alongPath(keyLabel(p, needs.tree(), hierarchy), '","'.length, (keys) => keys))
    case 'pathOf': {
      const separator = (part.args.separator ?? '/') as string
      const label = servedLabel(p, needs.tree(), hierarchy.entity, namedField(p, hierarchy.entity, part.args.field))
      const join = (labels: string[]) => (part.args.reverse ? labels.reverse() : labels).join(separator)
      return needs.fromNode(alongPath(label, Buffer.byteLength(separator), join))
    }
    default:
      needs.needPrevious()
      return planLastEdge(p, rows, walk, part)
  }
}

/** The edge that a row of a walk on a graph was reached by. */
function planLastEdge(p: SelectionPlanner, rows: RowSlot, walk: Walk, part: Selected): Shape {
  const { hierarchy, trails, followAt, followEdge } = walk
  const { edges } = hierarchy.graph!
  const order = keyOrder(p, edges)
  const isParallel = trails !== undefined && hasParallelEdges(hierarchy)
  if (!isParallel && !followAt)
    return firstOf(p, rows, lastEdgesPath(p, walk, followEdge), order, objectTypeOf(part), part)

  // Which edge it is depends on the row's pseudo-columns, so the candidates are read, and one is chosen afterwards.
  const edge = below(rows, edges)
  const item = planRow(p, edge, objectTypeOf(part), part.nodes)
  const width = widthOf(edge.cells.block)
  const list = (where: Filter, limit?: number) =>
    rows.cells.add(0, { kind: 'list', listing: listingOf(lastEdgesPath(p, walk, where), order, { limit }, edge) })
  const first: Shape = { kind: 'first', at: 0, width, item }

  if (isParallel) {
    const [nth, all] = [rows.cells.term(0, columnTerm(PARALLEL)), list(TRUE)]
    const derive = (cells: Cells, base: number) => {
      const start = (cells[base + nth] as number) * width
      return [(cells[base + all] as Cells).slice(start, start + width)]
    }
    return { kind: 'derived', derive, shape: first }
  }
  const [depth, any, followed] = [rows.cells.term(0, columnTerm(DEPTH)), list(TRUE, 1), list(followEdge, 1)]
  const derive = (cells: Cells, base: number) => {
    const step = Math.abs(cells[base + depth] as number) === 1 ? 'FIRST_STEP' : 'LATER_STEPS'
    return [cells[base + (step === followAt ? followed : any)]]
  }
  return { kind: 'derived', derive, shape: first }
}
