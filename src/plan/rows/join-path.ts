import type { Trashed } from '../../config/types.js'
import type { Entity, JoinSpec, Route, Stop, WalkJoin } from '../../model/model.js'
import { lastStop, namedStops, reachesEachOnce, stop } from '../../model/relations/routes.js'
import { configured, type FilterOrigin, type PlanContext } from '../context.js'
import type { Filter, Hop, HopJoin, JoinPath, Source, Walk } from '../plan.js'
import { and, columnTerm, isNull, not, TRUE } from '../terms.js'
import { admittedBy, configFilter } from './config-filters.js'
import { sameAs } from './operators.js'
import { configOrder, keyOrder, positionOrder, sqlOrder } from './order.js'

/** MySQL joins 61 tables at most and SQLite 64, and a hop may be two of them. */
const MAX_HOPS = 24

/**
 * The rows that exist at a stop. This is the one place where policies and soft deletion are applied, and SQL can open a
 * table only as a Source, so no path can forget them and no `not` can turn them around.
 */
export function sourceOf(p: PlanContext, at: Stop, origin: FilterOrigin): Source {
  const { entity, mirror } = at
  const filter = and(
    constraints(p, at, origin, at.trashed ?? 'WITHOUT'),
    origin.policy ? TRUE : policyFilter(p, entity),
  )
  return { entity, filter, mirror }
}

/** Every row of a table: for rows that a source has already admitted, and for the maintenance of stored data. */
export function allRows(entity: Entity): Source {
  return { entity, filter: TRUE }
}

/** The rows that the policy shows, trashed or not. */
export function visibleRows(p: PlanContext, entity: Entity): Source {
  return { entity, filter: policyFilter(p, entity) }
}

export function policyFilter(p: PlanContext, entity: Entity): Filter {
  if (!entity.policy) return TRUE
  return p.once(entity, () => admittedBy(p, entity.policyOwner ?? entity, entity.policy, 'policy'))
}

function constraints(
  p: PlanContext,
  { entity, constants, where }: Stop,
  origin: FilterOrigin,
  trashed: Trashed,
): Filter {
  const live = entity.softDelete && trashed !== 'WITH' ? isNull(columnTerm(entity.softDelete)) : undefined
  if (!live && constants.length === 0 && where.length === 0) return TRUE
  return and(
    ...constants.map(([value, text]) => sameAs(p, value, text)),
    live ? (trashed === 'ONLY' ? not(live) : live) : TRUE,
    ...where.map((filter) => configFilter(p, entity, filter, configured('where', origin))),
  )
}

export function pathOf(p: PlanContext, route: Route, origin: FilterOrigin): JoinPath {
  const guard = constraints(p, route.from, origin, route.from.trashed ?? 'WITH')
  const hops = route.steps.map(({ join, to }) => ({
    join: joinOf(p, join, to, origin),
    source: sourceOf(p, to, origin),
  }))
  const isLong = hops.length > MAX_HOPS && namedStops(route).size === 0
  return { guard, hops: isLong ? folded(hops) : hops, dedupe: !reachesEachOnce(route), where: TRUE }
}

/** The same hops, with all but the last few folded into one hop that leads to the distinct rows at their end. */
function folded(hops: readonly Hop[]): readonly Hop[] {
  const at = hops.findLastIndex(
    ({ source }, i) => i < hops.length - MAX_HOPS / 2 && source.entity.key.length > 0 && !source.mirror,
  )
  if (hops.length <= MAX_HOPS || at < 1) return hops
  const start = { guard: TRUE, hops: folded(hops.slice(0, at + 1)) }
  return [{ join: { kind: 'union', paths: [start] }, source: allRows(hops[at]!.source.entity) }, ...hops.slice(at + 1)]
}

export function pathThrough(hop: Hop, where: Filter = TRUE): JoinPath {
  return { guard: TRUE, hops: [hop], dedupe: false, where }
}

export function rootPath(source: Source, where: Filter = TRUE): JoinPath {
  return pathThrough({ join: { kind: 'all' }, source }, where)
}

function joinOf(p: PlanContext, join: JoinSpec, to: Stop, origin: FilterOrigin): HopJoin {
  switch (join.kind) {
    case 'walk':
      return walkOf(p, join, to, origin)
    case 'elements':
      return { ...join, element: sourceOf(p, join.element, origin) }
    case 'union':
      return { kind: 'union', paths: join.routes.map((route) => pathOf(p, route, origin)) }
    case 'first': {
      const { entity } = lastStop(join.route)
      const declared = join.orderBy
        ? configOrder(p, entity, join.orderBy, configured('orderBy', origin))
        : positionOrder(join.route)
      return {
        kind: 'first',
        path: { ...pathOf(p, join.route, origin), dedupe: false },
        order: sqlOrder([...declared, ...keyOrder(p, entity)]),
        backwards: join.backwards && { ...pathOf(p, join.backwards, origin), dedupe: false },
      }
    }
    default:
      return join
  }
}

export function walkOf(p: PlanContext, join: WalkJoin, to: Stop, origin: FilterOrigin): Walk {
  const { hierarchy, direction, includeSelf, maxDepth } = join
  // To list only the trashed rows, a walk must pass through the others.
  const trashed = (join.trashed ?? to.trashed ?? 'WITHOUT') === 'WITHOUT' ? 'WITHOUT' : 'WITH'
  return {
    kind: 'walk',
    hierarchy,
    direction,
    includeSelf,
    maxDepth,
    visible: sourceOf(p, stop(hierarchy.entity, { trashed }), origin).filter,
    visibleEdge: hierarchy.graph ? sourceOf(p, stop(hierarchy.graph.edges), origin).filter : TRUE,
    follow: TRUE,
    followEdge: TRUE,
  }
}

/** Whether the rows at the end of a path know their place in the array that names them. */
export function hasPositions({ hops }: Pick<JoinPath, 'hops'>): boolean {
  const { join } = hops[0]!
  return hops.length === 1 && join.kind === 'elements' && join.join.holder === 'from'
}
