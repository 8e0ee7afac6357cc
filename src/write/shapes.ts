// Reads of a hierarchy's parent keys and edges as they are stored: with no policy, soft deletion or accelerator.

import { hierarchyRelations, mayHaveZeroRoots } from '../model/hierarchy.js'
import type { Entity, Hierarchy, KeysLink, Value } from '../model/model.js'
import { columnOf, columnValue } from '../model/values.js'
import { among } from '../plan/operators.js'
import { pathThrough, rootPath, wholeTable } from '../plan/path.js'
import type { Hop, Path, Source, Walk } from '../plan/plan.js'
import type { Planning } from '../plan/planning.js'
import { TRUE } from '../plan/terms.js'
import type { Transaction } from './transaction.js'

export function nodes(p: Planning, { entity, key }: Hierarchy, keys: Iterable<string>): Source {
  return {
    entity,
    filter: among(
      p,
      [columnValue(key)],
      [...keys].map((wire) => [wire]),
    ),
  }
}

function walkHop(hierarchy: Hierarchy, direction: 'up' | 'down', more: Partial<Walk> = {}): Hop {
  const open = { visible: TRUE, visibleEdge: TRUE, follow: TRUE, followEdge: TRUE }
  return {
    link: { kind: 'walk', hierarchy, direction, includeSelf: true, plain: true, marked: true, ...open, ...more },
    source: wholeTable(hierarchy.entity),
  }
}

function from(source: Source, hops: readonly Hop[]): Path {
  return { guard: TRUE, hops: [{ link: { kind: 'all' }, source }, ...hops], dedupe: false, where: TRUE }
}

/** The rows themselves and all that lie above, or below, any of them. */
export function reachable(hierarchy: Hierarchy, seeds: Source, direction: 'up' | 'down'): Path {
  return pathThrough(walkHop(hierarchy, direction, { seeds, depthless: true }))
}

/** From each row to itself and each of its ancestors, with the distance. */
export function lineages(hierarchy: Hierarchy, rows: Source): Path {
  return from(rows, [walkHop(hierarchy, 'up')])
}

/** From each row to each of its ancestors, among which it is itself only on a cycle. */
export function ancestries(hierarchy: Hierarchy, rows: Source): Path {
  const { steps } = hierarchyRelations(hierarchy).get(hierarchy.graph ? 'parents' : 'parent')!.routes[0]!
  const toParents = steps.map(({ link, to }): Hop => ({ link: link as KeysLink, source: wholeTable(to.entity) }))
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
