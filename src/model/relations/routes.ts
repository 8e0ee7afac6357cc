// The algebra of routes: joining them end to end, reversing them, and what can be proved about them.

import type { Column, Table } from '../../catalog.js'
import type { Trashed } from '../../config/types.js'
import {
  type Entity,
  type JoinSpec,
  type KeyJoin,
  type KeyPair,
  nextId,
  type Relation,
  type Route,
  type Stop,
  type Value,
} from '../model.js'
import { columnOf } from '../values.js'

export function stop(entity: Entity, more: Partial<Stop> = {}): Stop {
  return { entity, where: [], constants: [], ...more }
}

export function keyJoin(from: readonly Value[], to: readonly Value[]): KeyJoin {
  return { kind: 'keys', pairs: from.map((value, i) => [value, to[i]!]) }
}

export function oneStep(from: Entity, join: JoinSpec, to: Stop): Route {
  return { from: stop(from), steps: [{ join, to }] }
}

export function lastStop(route: Route): Stop {
  return route.steps.at(-1)!.to
}

export function targetOf(relation: Relation): Entity {
  return lastStop(relation.routes[0]!).entity
}

export function withLastStop(route: Route, change: (to: Stop) => Partial<Stop>): Route {
  const { join, to } = route.steps.at(-1)!
  return { ...route, steps: route.steps.with(-1, { join, to: { ...to, ...change(to) } }) }
}

export function withLastJoin(route: Route, join: JoinSpec): Route {
  return { ...route, steps: route.steps.with(-1, { join, to: lastStop(route) }) }
}

/** Replaces which trashed rows the route may end on, inside its last step too. */
export function withTrashed(route: Route, trashed: Trashed | undefined): Route {
  if (!trashed) return route
  let { join } = route.steps.at(-1)!
  if (join.kind === 'union') join = { ...join, routes: join.routes.map((branch) => withTrashed(branch, trashed)) }
  if (join.kind === 'first' && !join.backwards) join = { ...join, route: withTrashed(join.route, trashed) }
  return withLastStop(withLastJoin(route, join), () => ({ trashed }))
}

/** The stops whose rows sit on a connection's edges, by name. */
export function namedStops(route: Route): Map<string, Entity> {
  const stops = route.steps.flatMap(({ join, to }) => (join.kind === 'elements' ? [join.element, to] : [to]))
  return new Map(stops.flatMap(({ as, entity }) => (as ? [[as, entity]] : [])))
}

/** The type of `pivot` on the edges: that of a junction, of the objects in an array, or of a graph's edges. */
export function pivotOf(route: Route): Entity | undefined {
  const { join } = route.steps[0]!
  const graph = route.steps.length === 1 && join.kind === 'walk' ? join.hierarchy.graph : undefined
  return graph?.pivot ? graph.edges : namedStops(route).get('pivot')
}

export function mapStops(route: Route, change: (to: Stop) => Stop): Route {
  const steps = route.steps.map(({ join, to }) => ({
    join: join.kind === 'elements' ? { ...join, element: change(join.element) } : join,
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

/** One step that takes any of the routes. Each route has already decided about trashed rows. */
export function union(routes: readonly Route[]): Route {
  const [first] = routes as [Route]
  return oneStep(first.from.entity, { kind: 'union', routes }, stop(lastStop(first).entity, { trashed: 'WITH' }))
}

/** A relation's routes as other relations and filters see them: a to-one among many rows leads to its first only. */
export function hopRoutes(relation: Relation): readonly Route[] {
  return relation.routes.map((route) => {
    if (!relation.single || reachesOneAtMost(route)) return route
    const join: JoinSpec = { kind: 'first', route, orderBy: relation.orderBy }
    return oneStep(route.from.entity, join, stop(lastStop(route).entity, { trashed: 'WITH' }))
  })
}

/**
 * The stops around a nested route admit trashed rows and leave the decision to it, so in mid-chain the nested route
 * decides at its origin. A relation's own origin is never asked whether it is trashed.
 */
export function reversed(route: Route, nested = false, midChain = false): Route {
  const stops = [route.from, ...route.steps.map((step) => step.to)]
  const last = route.steps.length - 1
  const steps = route.steps
    .map(({ join, to }, i) => ({ join: flipped(join, to, midChain || i < last), to: stops[i]! }))
    .reverse()
  const end = lastStop(route)
  const from = { ...end, as: undefined, trashed: end.trashed ?? (midChain ? 'WITHOUT' : undefined) }
  return withLastStop({ from, steps }, () => ({ trashed: nested ? 'WITH' : undefined }))
}

function flipped(join: JoinSpec, to: Stop, midChain: boolean): JoinSpec {
  const swap = (pairs: readonly KeyPair[]) => pairs.map(([a, b]): KeyPair => [b, a])
  switch (join.kind) {
    case 'keys':
      return { ...join, pairs: swap(join.pairs) }
    case 'elements': {
      const holder = join.join.holder === 'from' ? 'to' : 'from'
      return { ...join, join: { ...join.join, id: nextId(), holder, pairs: swap(join.join.pairs) } }
    }
    case 'custom':
      return { ...join, id: nextId(), flipped: !join.flipped }
    case 'siblings':
      return join
    case 'walk': {
      const direction = ({ up: 'down', down: 'up', both: 'both' } as const)[join.direction]
      return { ...join, direction, trashed: join.trashed ?? to.trashed }
    }
    case 'union':
      return { ...join, routes: join.routes.map((route) => reversed(route, true, midChain)) }
    case 'first':
      return { ...join, backwards: join.backwards ? undefined : reversed(join.route, true, midChain) }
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
  if (free.some(({ join, to }) => join.kind === 'elements' || to.mirror)) return false
  if (free.length < 2) return true
  const [into, out] = free
  if (free.length > 2 || into!.join.kind !== 'keys' || out!.join.kind !== 'keys') return false
  return pinsOneRow(into!.to, [...into!.join.pairs.map(([, to]) => to), ...out!.join.pairs.map(([from]) => from)])
}

/** Whether the row on one side of a step determines the row on the other. */
function isFunctional(route: Route, index: number, direction: 'forwards' | 'backwards'): boolean {
  const { join, to } = route.steps[index]!
  const forwards = direction === 'forwards'
  if (join.kind === 'first') return forwards === !join.backwards
  if (join.kind !== 'keys') return false
  const values = join.pairs.map((pair) => pair[forwards ? 1 : 0])
  return pinsOneRow(forwards ? to : (route.steps[index - 1]?.to ?? route.from), values)
}

function pinsOneRow({ entity, constants, mirror }: Stop, values: readonly Value[]): boolean {
  const known = [...values, ...constants.map(([value]) => value)].map(columnOf)
  return !mirror && isUnique(entity.table, known, entity.key)
}

export function isUnique(table: Table, columns: readonly (Column | undefined)[], key: readonly Column[]): boolean {
  return [key, ...table.uniqueKeys].some((unique) => unique.length > 0 && unique.every((c) => columns.includes(c)))
}
