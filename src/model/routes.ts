// The algebra of routes: joining them end to end, reversing them, and what can be proved about them.
import type { Trashed } from '../config/types.js'
import type { Column, Table } from './catalog.js'
import {
  type Entity,
  type KeyPair,
  type KeysLink,
  type Link,
  nextId,
  type Relation,
  type Route,
  type Stop,
  type Value,
} from './model.js'
import { columnOf } from './values.js'

export function stop(entity: Entity, more: Partial<Stop> = {}): Stop {
  return { entity, where: [], constants: [], ...more }
}

export function keysLink(from: readonly Value[], to: readonly Value[]): KeysLink {
  return { kind: 'keys', pairs: from.map((value, i) => [value, to[i]!]) }
}

export function oneStep(from: Entity, link: Link, to: Stop): Route {
  return { from: stop(from), steps: [{ link, to }] }
}

export function lastStop(route: Route): Stop {
  return route.steps.at(-1)!.to
}

export function targetOf(relation: Relation): Entity {
  return lastStop(relation.routes[0]!).entity
}

export function withLastStop(route: Route, change: (to: Stop) => Partial<Stop>): Route {
  const { link, to } = route.steps.at(-1)!
  return { ...route, steps: route.steps.with(-1, { link, to: { ...to, ...change(to) } }) }
}

export function withLastLink(route: Route, link: Link): Route {
  return { ...route, steps: route.steps.with(-1, { link, to: lastStop(route) }) }
}

/** Replaces which trashed rows the route may end on, inside its last step too. */
export function withTrashed(route: Route, trashed: Trashed | undefined): Route {
  if (!trashed) return route
  let { link } = route.steps.at(-1)!
  if (link.kind === 'union') link = { ...link, routes: link.routes.map((branch) => withTrashed(branch, trashed)) }
  if (link.kind === 'first' && !link.backwards) link = { ...link, route: withTrashed(link.route, trashed) }
  return withLastStop(withLastLink(route, link), () => ({ trashed }))
}

/** The stops whose rows sit on a connection's edges, by name. */
export function namedStops(route: Route): Map<string, Entity> {
  const stops = route.steps.flatMap(({ link, to }) => (link.kind === 'elements' ? [link.element, to] : [to]))
  return new Map(stops.flatMap(({ as, entity }) => (as ? [[as, entity]] : [])))
}

/** The type of `pivot` on the edges: that of a junction, of the objects in an array, or of a graph's edges. */
export function pivotOf(route: Route): Entity | undefined {
  const { link } = route.steps[0]!
  const graph = route.steps.length === 1 && link.kind === 'walk' ? link.hierarchy.graph : undefined
  return graph?.pivot ? graph.edges : namedStops(route).get('pivot')
}

export function mapStops(route: Route, change: (to: Stop) => Stop): Route {
  const steps = route.steps.map(({ link, to }) => ({
    link: link.kind === 'elements' ? { ...link, element: change(link.element) } : link,
    to: change(to),
  }))
  return { ...route, steps }
}

export function concatenate(head: Route, tail: Route): Route {
  const joined = withLastStop(head, (to) => ({
    where: [...to.where, ...tail.from.where],
    constants: [...to.constants, ...tail.from.constants],
    trashed: tail.from.trashed === 'ONLY' ? 'ONLY' : to.trashed,
  }))
  return { from: head.from, steps: [...joined.steps, ...tail.steps] }
}

/** One step that takes any of the routes. Each of them has already decided about trashed rows. */
export function union(routes: readonly Route[]): Route {
  const [first] = routes as [Route]
  return oneStep(first.from.entity, { kind: 'union', routes }, stop(lastStop(first).entity, { trashed: 'WITH' }))
}

/** A relation's routes as other relations and filters see them: a to-one among many rows leads to its first only. */
export function hopRoutes(relation: Relation): readonly Route[] {
  return relation.routes.map((route) => {
    if (!relation.single || reachesOneAtMost(route)) return route
    const link: Link = { kind: 'first', route, orderBy: relation.orderBy }
    return oneStep(route.from.entity, link, stop(lastStop(route).entity, { trashed: 'WITH' }))
  })
}

/**
 * The stops around a nested route admit trashed rows and leave the decision to it, so in mid-chain it makes that at its
 * origin. A relation's own origin is never asked whether it is trashed.
 */
export function reversed(route: Route, nested = false, midChain = false): Route {
  const stops = [route.from, ...route.steps.map((step) => step.to)]
  const last = route.steps.length - 1
  const steps = route.steps
    .map(({ link, to }, i) => ({ link: flipped(link, to, midChain || i < last), to: stops[i]! }))
    .reverse()
  const end = lastStop(route)
  const from = { ...end, as: undefined, trashed: end.trashed ?? (midChain ? 'WITHOUT' : undefined) }
  return withLastStop({ from, steps }, () => ({ trashed: nested ? 'WITH' : undefined }))
}

function flipped(link: Link, to: Stop, midChain: boolean): Link {
  const swap = (pairs: readonly KeyPair[]) => pairs.map(([a, b]): KeyPair => [b, a])
  switch (link.kind) {
    case 'keys':
      return { ...link, pairs: swap(link.pairs) }
    case 'elements': {
      const holder = link.link.holder === 'from' ? 'to' : 'from'
      return { ...link, link: { ...link.link, id: nextId(), holder, pairs: swap(link.link.pairs) } }
    }
    case 'custom':
      return { ...link, id: nextId(), flipped: !link.flipped }
    case 'siblings':
      return link
    case 'walk': {
      const direction = ({ up: 'down', down: 'up', both: 'both' } as const)[link.direction]
      return { ...link, direction, trashed: link.trashed ?? to.trashed }
    }
    case 'union':
      return { ...link, routes: link.routes.map((route) => reversed(route, true, midChain)) }
    case 'first':
      return { ...link, backwards: link.backwards ? undefined : reversed(link.route, true, midChain) }
  }
}

export function reachesOneAtMost(route: Route): boolean {
  return route.steps.every((_, i) => isFunctional(route, i, 'forwards'))
}

/** Whether no two ways through the route can lead from one origin to one row. */
export function reachesEachOnce(route: Route): boolean {
  const { steps } = route
  let first = 0
  let last = steps.length - 1
  while (first <= last && isFunctional(route, first, 'forwards')) first++
  while (last >= first && isFunctional(route, last, 'backwards')) last--
  const free = steps.slice(first, last + 1)
  if (free.some(({ link, to }) => link.kind === 'elements' || to.mirror)) return false
  if (free.length < 2) return true
  const [into, out] = free
  if (free.length > 2 || into!.link.kind !== 'keys' || out!.link.kind !== 'keys') return false
  return pinsOneRow(into!.to, [...into!.link.pairs.map(([, to]) => to), ...out!.link.pairs.map(([from]) => from)])
}

/** Whether the row on one side of a step determines the row on the other. */
function isFunctional(route: Route, index: number, direction: 'forwards' | 'backwards'): boolean {
  const { link, to } = route.steps[index]!
  const forwards = direction === 'forwards'
  if (link.kind === 'first') return forwards === !link.backwards
  if (link.kind !== 'keys') return false
  const values = link.pairs.map((pair) => pair[forwards ? 1 : 0])
  return pinsOneRow(forwards ? to : (route.steps[index - 1]?.to ?? route.from), values)
}

function pinsOneRow({ entity, constants, mirror }: Stop, values: readonly Value[]): boolean {
  const known = [...values, ...constants.map(([value]) => value)].map(columnOf)
  return !mirror && isUnique(entity.table, known, entity.key)
}

export function isUnique(table: Table, columns: readonly (Column | undefined)[], key: readonly Column[]): boolean {
  return [key, ...table.uniqueKeys].some((unique) => unique.length > 0 && unique.every((c) => columns.includes(c)))
}
