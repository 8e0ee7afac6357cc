import type { GraphQLError } from 'graphql'
import type { Trashed } from '../config/types.js'
import { internalError, messageOf } from '../errors.js'
import type { Entity, Link, Route, Stop, WalkLink } from '../model/model.js'
import { Mistake } from '../model/problems.js'
import { lastStop, namedStops, reachesEachOnce, stop } from '../model/routes.js'
import { filterOf } from './filter.js'
import { sameAs } from './operators.js'
import { keyOrder, orderOf, positionOrder, sqlOrder } from './order.js'
import type { Filter, Hop, HopLink, Path, Source, Walk } from './plan.js'
import { type Author, configured, type Planning } from './planning.js'
import { and, columnTerm, FALSE, isNull, not, TRUE } from './terms.js'

/** MySQL joins 61 tables at most and SQLite 64, and a hop may be two of them. */
const MAX_HOPS = 24

/**
 * The rows that exist at a stop. This is the one place where policies and soft deletion are applied, and SQL can open a
 * table only as a Source, so no path can forget them and no `not` can turn them around.
 */
export function sourceOf(p: Planning, at: Stop, author: Author): Source {
  const { entity, mirror } = at
  const filter = and(
    constraints(p, at, author, at.trashed ?? 'WITHOUT'),
    author.policy ? TRUE : policyFilter(p, entity),
  )
  return { entity, filter, mirror }
}

/** Every row of a table: for rows that a source has already admitted, and for the upkeep of stored data. */
export function wholeTable(entity: Entity): Source {
  return { entity, filter: TRUE }
}

/** The rows that the policy shows, trashed or not. */
export function visibleRows(p: Planning, entity: Entity): Source {
  return { entity, filter: policyFilter(p, entity) }
}

export function policyFilter(p: Planning, entity: Entity): Filter {
  const verdict = p.access.rows(entity)
  if (typeof verdict === 'boolean') return verdict ? TRUE : FALSE
  const owner = entity.policyOwner ?? entity
  try {
    return filterOf(p, owner, verdict, { ...configured(`${owner.name}.policy`), policy: true })
  } catch (error) {
    if (!(error instanceof Mistake) && (error as GraphQLError).extensions?.code !== 'BAD_USER_INPUT') throw error
    // The client did not write this filter, and must not be told what is in it.
    throw internalError(`The policy of ${owner.name} gave a filter that cannot be used.`, new Mistake(messageOf(error)))
  }
}

function constraints(p: Planning, { entity, constants, where }: Stop, author: Author, trashed: Trashed): Filter {
  const live = entity.softDelete && trashed !== 'WITH' ? isNull(columnTerm(entity.softDelete)) : undefined
  if (!live && constants.length === 0 && where.length === 0) return TRUE
  return and(
    ...constants.map(([value, text]) => sameAs(p, value, text)),
    live ? (trashed === 'ONLY' ? not(live) : live) : TRUE,
    ...where.map((filter) => filterOf(p, entity, filter, configured('where', author))),
  )
}

export function pathOf(p: Planning, route: Route, author: Author): Path {
  const guard = constraints(p, route.from, author, route.from.trashed ?? 'WITH')
  const hops = route.steps.map(({ link, to }) => ({
    link: linkOf(p, link, to, author),
    source: sourceOf(p, to, author),
  }))
  const isLong = hops.length > MAX_HOPS && namedStops(route).size === 0
  return { guard, hops: isLong ? folded(hops) : hops, dedupe: !reachesEachOnce(route), where: TRUE }
}

/** The same hops, with all but the last few as one that leads to the distinct rows at their end. */
function folded(hops: readonly Hop[]): readonly Hop[] {
  const at = hops.findLastIndex(
    ({ source }, i) => i < hops.length - MAX_HOPS / 2 && source.entity.key.length > 0 && !source.mirror,
  )
  if (hops.length <= MAX_HOPS || at < 1) return hops
  const start = { guard: TRUE, hops: folded(hops.slice(0, at + 1)) }
  return [
    { link: { kind: 'union', paths: [start] }, source: wholeTable(hops[at]!.source.entity) },
    ...hops.slice(at + 1),
  ]
}

export function pathThrough(hop: Hop, where: Filter = TRUE): Path {
  return { guard: TRUE, hops: [hop], dedupe: false, where }
}

export function rootPath(source: Source, where: Filter = TRUE): Path {
  return pathThrough({ link: { kind: 'all' }, source }, where)
}

function linkOf(p: Planning, link: Link, to: Stop, author: Author): HopLink {
  switch (link.kind) {
    case 'walk':
      return walkOf(p, link, to, author)
    case 'elements':
      return { ...link, element: sourceOf(p, link.element, author) }
    case 'union':
      return { kind: 'union', paths: link.routes.map((route) => pathOf(p, route, author)) }
    case 'first': {
      const { entity } = lastStop(link.route)
      const declared = link.orderBy
        ? orderOf(p, entity, link.orderBy, configured('orderBy', author))
        : positionOrder(link.route)
      return {
        kind: 'first',
        path: { ...pathOf(p, link.route, author), dedupe: false },
        order: sqlOrder([...declared, ...keyOrder(p, entity)]),
        backwards: link.backwards && { ...pathOf(p, link.backwards, author), dedupe: false },
      }
    }
    default:
      return link
  }
}

export function walkOf(p: Planning, link: WalkLink, to: Stop, author: Author): Walk {
  const { hierarchy, direction, includeSelf, maxDepth } = link
  // To list only the trashed rows, a walk must pass through the others.
  const trashed = (link.trashed ?? to.trashed ?? 'WITHOUT') === 'WITHOUT' ? 'WITHOUT' : 'WITH'
  return {
    kind: 'walk',
    hierarchy,
    direction,
    includeSelf,
    maxDepth,
    visible: sourceOf(p, stop(hierarchy.entity, { trashed }), author).filter,
    visibleEdge: hierarchy.graph ? sourceOf(p, stop(hierarchy.graph.edges), author).filter : TRUE,
    follow: TRUE,
    followEdge: TRUE,
  }
}

/** Whether the rows at the end of a path know their place in the array that names them. */
export function hasPositions({ hops }: Pick<Path, 'hops'>): boolean {
  const { link } = hops[0]!
  return hops.length === 1 && link.kind === 'elements' && link.link.holder === 'from'
}
