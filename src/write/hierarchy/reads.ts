// Reads of a hierarchy's parent keys and edges as they are stored: with no policy, soft deletion, path column or
// closure table.

import { hierarchyRelations, mayHaveZeroRoots } from '../../model/hierarchy.js'
import type { Entity, Hierarchy, KeyJoin, Value } from '../../model/model.js'
import { columnOf, columnValue } from '../../model/values.js'
import type { PlanContext } from '../../plan/context.js'
import type { Hop, JoinPath, Source, Walk } from '../../plan/plan.js'
import { allRows, pathThrough, rootPath } from '../../plan/rows/join-path.js'
import { among } from '../../plan/rows/operators.js'
import { TRUE } from '../../plan/terms.js'
import type { Transaction } from '../transaction.js'

export function nodes(p: PlanContext, { entity, key }: Hierarchy, keys: Iterable<string>): Source {
  return {
    entity,
    filter: among(
      p,
      [columnValue(key)],
      [...keys].map((encoded) => [encoded]),
    ),
  }
}

function walkHop(hierarchy: Hierarchy, direction: 'up' | 'down', more: Partial<Walk> = {}): Hop {
  const open = { visible: TRUE, visibleEdge: TRUE, follow: TRUE, followEdge: TRUE }
  return {
    join: {
      kind: 'walk',
      hierarchy,
      direction,
      includeSelf: true,
      plain: true,
      hasPseudoColumns: true,
      ...open,
      ...more,
    },
    source: allRows(hierarchy.entity),
  }
}

function from(source: Source, hops: readonly Hop[]): JoinPath {
  return { guard: TRUE, hops: [{ join: { kind: 'all' }, source }, ...hops], dedupe: false, where: TRUE }
}

/** The rows themselves and all that lie above, or below, any of them. */
export function reachable(hierarchy: Hierarchy, seeds: Source, direction: 'up' | 'down'): JoinPath {
  return pathThrough(walkHop(hierarchy, direction, { seeds, depthless: true }))
}

/** From each row to itself and each of its ancestors, with the distance. */
export function lineages(hierarchy: Hierarchy, rows: Source): JoinPath {
  return from(rows, [walkHop(hierarchy, 'up')])
}

/** From each row to each of its ancestors, among which it is itself only on a cycle. */
export function ancestries(hierarchy: Hierarchy, rows: Source): JoinPath {
  const { steps } = hierarchyRelations(hierarchy).get(hierarchy.graph ? 'parents' : 'parent')!.routes[0]!
  const toParents = steps.map(({ join, to }): Hop => ({ join: join as KeyJoin, source: allRows(to.entity) }))
  return from(rows, [...toParents, walkHop(hierarchy, 'up', { depthless: true })])
}

/** Whether `values` are the parent key of a tree in which 0 makes a row a root, since no row has that key. */
export async function zeroMarksRoots(
  tx: Transaction,
  { hierarchy }: Entity,
  values: readonly Value[],
): Promise<boolean> {
  if (!hierarchy || !mayHaveZeroRoots(hierarchy) || values.length > 1 || columnOf(values[0]) !== hierarchy.parentKey)
    return false
  return (await tx.rows((p) => ({ path: rootPath(nodes(p, hierarchy, ['0'])), terms: [] }))).length === 0
}
