// The arguments of a walk.
import type { Trashed } from '../../config/types.js'
import { badInput } from '../../errors.js'
import type { Hierarchy } from '../../model/model.js'
import { isUnique, keyJoin, stop } from '../../model/relations/routes.js'
import { columnValue } from '../../model/values.js'
import { client, type PlanContext } from '../context.js'
import type { Filter, JoinPath, Walk } from '../plan.js'
import { CYCLE, DEPTH, previousColumn, TRAIL } from '../pseudo-columns.js'
import { filterOf, isRoot } from '../rows/filter.js'
import { pathThrough, sourceOf } from '../rows/join-path.js'
import { maySelect, pseudoColumnOrder, type SortKey } from '../rows/order.js'
import type { RowSet } from '../rows/row-set.js'
import type { Arguments } from '../selection.js'
import { countArgument } from '../selection.js'
import { and, columnTerm, or, TRUE } from '../terms.js'

/** The walk that a path consists of, if it does. */
export function walkIn({ hops }: JoinPath): Walk | undefined {
  const { join } = hops[0]!
  return hops.length === 1 && join.kind === 'walk' ? join : undefined
}

export function isDepthFirstPage(args: Arguments): boolean {
  return args.order === 'DEPTH_FIRST' && ['limit', 'first', 'last'].some((name) => typeof args[name] === 'number')
}

export function withWalk(path: JoinPath, change: Partial<Walk>): JoinPath {
  return { ...path, hops: [{ join: { ...walkIn(path)!, ...change }, source: path.hops[0]!.source }] }
}

export function withWalkArguments(
  p: PlanContext,
  path: JoinPath,
  { args, use }: Pick<RowSet, 'args' | 'use'>,
): JoinPath {
  const { hierarchy, direction } = walkIn(path)!
  const { entity, graph } = hierarchy
  const filter = (name: string, on = entity) => (args[name] ? filterOf(p, on, args[name], client(name)) : TRUE)
  if (graph && args.includeCycleStart && args.paths !== 'ALL') {
    throw badInput('On a graph, includeCycleStart needs paths: ALL.')
  }
  const [follow, followEdge] = [filter('follow'), filter('followEdge', graph?.edges)]
  let seeds: Walk['seeds']
  if (use === 'walk') {
    const trashed = args.trashed === 'ONLY' ? 'WITH' : (args.trashed as Trashed | undefined)
    const source = sourceOf(p, stop(entity, { trashed }), client('from'))
    seeds = { entity, filter: and(source.filter, args.from ? filter('from') : isRoot(p, hierarchy, client('from'))) }
  }
  const walked = withWalk(path, {
    maxDepth: countArgument(args, 'maxDepth'),
    follow,
    followEdge,
    followAt: and(follow, followEdge) === TRUE ? undefined : (args.followAt as Walk['followAt']),
    seeds,
    trails: args.includeCycleStart ? 'cycles' : args.paths === 'ALL' ? 'simple' : undefined,
  })
  const minDepth = countArgument(args, 'minDepth')
  if (!minDepth) return walked
  const beyond = (op: '<=' | '>=', depth: number): Filter => ({
    kind: 'compare',
    term: columnTerm(DEPTH),
    op,
    operand: p.param(String(depth)),
  })
  const sides = [
    ...(direction === 'down' ? [] : [beyond('<=', -minDepth)]),
    ...(direction === 'up' ? [] : [beyond('>=', minDepth)]),
  ]
  return { ...walked, where: and(or(...sides), walked.where) }
}

/** The order of a walk's rows in SQL. Depth-first order is built afterwards, and keeps this order among siblings. */
export function walkOrder(
  p: PlanContext,
  path: JoinPath,
  args: Arguments,
  order: SortKey[],
  isSorted: boolean,
): SortKey[] {
  const { direction, trails, hierarchy } = walkIn(path)!
  const byDepth = args.order === 'BREADTH_FIRST' || (args.order === undefined && !isSorted)
  const trail = { ...pseudoColumnOrder(TRAIL), selectable: () => maySelect(p, hierarchy.entity, hierarchy.key) }
  const ties = !trails ? [] : hierarchy.graph ? [trail] : [pseudoColumnOrder(CYCLE), trail]
  return [...(byDepth ? [pseudoColumnOrder(DEPTH, direction === 'up')] : []), ...order, ...ties]
}

/** Whether several edges, each with its own key, may join the same two nodes. */
export function hasParallelEdges({ graph, parentKey }: Hierarchy): boolean {
  if (!graph) return false
  const { table, key } = graph.edges
  return key.length > 0 && !isUnique(table, [parentKey, graph.childKey], key)
}

/**
 * The join path from a row of a walk on a graph to the edges from the node before it. The walk must find `previous`.
 */
export function lastEdgesPath(p: PlanContext, { hierarchy, direction }: Walk, where: Filter): JoinPath {
  const { edges, childKey } = hierarchy.graph!
  const ends = direction === 'down' ? [hierarchy.parentKey, childKey] : [childKey, hierarchy.parentKey]
  const join = keyJoin([previousColumn(hierarchy), hierarchy.key].map(columnValue), ends.map(columnValue))
  return pathThrough({ join, source: sourceOf(p, stop(edges), client('pivot')) }, where)
}
