// What a connection's edges hold beside their node.
import { isElement } from '../model/entities.js'
import type { Route, Stop } from '../model/model.js'
import { namedStops } from '../model/routes.js'
import type { Spot } from './block.js'
import { alongPath, keyLabel, namedField, servedLabel } from './labels.js'
import { firstOf } from './list.js'
import { CYCLE, DEPTH, MIRRORED, POSITION } from './marks.js'
import { keyOrder, markOrder, type SortKey } from './order.js'
import type { Path } from './plan.js'
import type { Planning } from './planning.js'
import { objectTypeOf, planRow } from './row.js'
import type { Selected, Selecting } from './selecting.js'
import type { Leaf, Shape } from './shape.js'
import type { Skeleton, WalkNode } from './skeleton.js'
import { columnTerm } from './terms.js'
import { lastEdgePath, walkIn } from './walk.js'

/** What the fields of an edge ask of their connection. */
export interface EdgeNeeds {
  readonly rows: Spot
  readonly route?: Route
  readonly path: Path
  skeleton(): Skeleton
  /** A cell that is worked out for each row of the page. */
  fromNode(cell: (node: WalkNode) => unknown): Leaf
  /** Called when the walk must find the node that each one is reached from. */
  needPrevious(): void
}

/** The rows along a route, in the order in which SQL numbers them. */
function stopsOf(route: Route): Stop[] {
  return route.steps.flatMap(({ link, to }) => (link.kind === 'elements' ? [link.element, to] : [to]))
}

export function hasEdgePerRoute(route: Route | undefined): route is Route {
  return route !== undefined && namedStops(route).size > 0
}

/** Breaks the ties between routes to one row. `exact` is false where a row on the way has no key. */
export function routeOrder(p: Planning, route: Route): { order: SortKey[]; exact: boolean } {
  const stops = stopsOf(route).slice(0, -1)
  const order = stops.flatMap(({ entity, mirror }, stop) => {
    const own = isElement(entity) ? [{ ...markOrder(POSITION), selectable: () => false }] : keyOrder(p, entity)
    return [...own, ...(mirror ? [markOrder(MIRRORED)] : [])].map(
      (key): SortKey => ({ ...key, term: { ...key.term, stop } as SortKey['term'], label: `${stop}${key.label}` }),
    )
  })
  return { order, exact: stops.every(({ entity }) => isElement(entity) || entity.key.length > 0) }
}

export function planEdgeField(p: Selecting, needs: EdgeNeeds, part: Selected): Shape {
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
      return needs.fromNode(alongPath(keyLabel(p, needs.skeleton(), hierarchy), '","'.length, (keys) => keys))
    case 'pathOf': {
      const separator = (part.args.separator ?? '/') as string
      const label = servedLabel(p, needs.skeleton(), hierarchy.entity, namedField(p, hierarchy.entity, part.args.field))
      const join = (labels: string[]) => (part.args.reverse ? labels.reverse() : labels).join(separator)
      return needs.fromNode(alongPath(label, Buffer.byteLength(separator), join))
    }
    default:
      needs.needPrevious()
      return firstOf(p, rows, lastEdgePath(p, walk), keyOrder(p, hierarchy.graph!.edges), objectTypeOf(part), part)
  }
}
