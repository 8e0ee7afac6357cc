// Walks that read a path column or a closure table instead of recursing. They give the columns that a recursion gives.

import { sql } from 'kysely'
import type { Hierarchy } from '../../model/model.js'
import type { Walk } from '../../plan/plan.js'
import { allRows } from '../../plan/rows/join-path.js'
import { and, not, TRUE } from '../../plan/terms.js'
import type { Compiler } from '../compiler.js'
import { groupByFirst, type Seed, selectTagged } from '../derive.js'
import { exists } from '../dialects/shared.js'
import { restrict } from '../filter.js'
import { allOf, integer, type Sql } from '../fragments.js'
import { type Row, Scope } from '../scope.js'
import { open } from '../table.js'
import { columnPair } from '../value.js'
import { pathReader, type Reader } from './path-column.js'
import { depthChecks } from './recursion.js'
import type { Direction } from './step.js'

/** Whether the stored data gives the answer of the plain walk for these arguments. */
export function isStored(c: Compiler, walk: Walk): boolean {
  const { closure, path, graph } = walk.hierarchy
  if (walk.plain || c.strategy.forceRecursion) return false
  if (walk.trails || walk.followAt || (walk.entersAny && walk.visible !== TRUE)) return false
  // On a graph a hidden row or edge may leave a longer way open, which the table does not have.
  if (graph) return !!closure && and(walk.visible, walk.visibleEdge, walk.follow, walk.followEdge) === TRUE
  if (!path) return !!closure
  return c.dialect.walks.prefixIsRange?.(path.column.type, path.separator) ?? true
}

/**
 * A walk in one direction, read from the path column or the closure table. With a closure table:
 *
 * ```
 * categories { descendants(includeSelf: true, maxDepth: 2) { id } }
 *
 * select d.id, pair.depth from category_closure pair, categories d
 * where pair.ancestor = c.id and pair.depth > 0 and d.id = pair.descendant and pair.depth <= 2
 * union all select c.id, 0
 * ```
 */
export function visitStored(c: Compiler, seed: () => Seed, walk: Walk, direction: Direction): Sql {
  const { hierarchy, includeSelf, maxDepth } = walk
  const { key } = hierarchy
  const read = hierarchy.path ? pathReader(c, hierarchy) : closureReader(c, hierarchy)
  const passes = and(walk.visible, walk.follow)
  /** The condition that no row which fails `passes` lies above `lower`, within a distance. */
  const isClear = (lower: Row, within: Sql): Sql[] => {
    if (passes === TRUE) return []
    const scope = new Scope(lower.scope)
    const { row, distance } = read(scope, lower, 'up')
    scope.where.push(sql`${distance} < ${within}`)
    restrict(c, row, not(passes))
    return [sql`not ${exists(c.dialect, scope.body())}`]
  }

  const start = seed()
  const { row, distance } = read(start.scope, start.origin, direction)
  if (maxDepth !== undefined) start.scope.where.push(sql`${distance} <= ${integer(maxDepth)}`)
  restrict(c, row, passes)
  start.scope.where.push(...isClear(direction === 'down' ? row : start.origin, distance))
  const branches = [
    sql`select ${selectTagged(start, [sql`${row.column(key)} as id`, sql`${distance} as depth`])}${start.scope.body()}`,
  ]

  if (includeSelf || hierarchy.path) {
    const self = seed()
    // Without its path a row would seem to have no relatives.
    const id = self.origin.column(key)
    const stored = hierarchy.path && self.origin.column(hierarchy.path.column)
    const isMissing =
      stored && sql`case when ${stored} is null and ${id} is not null then ${c.dialect.raise('path', id)} else 0 end`
    if (isMissing) self.scope.where.push(sql`${isMissing} = ${integer(includeSelf ? 0 : 1)}`)
    branches.push(sql`select ${selectTagged(self, [id, sql`0`])}${self.scope.body()}`)
  } else {
    branches.push(cycleSql(c, seed(), walk, isClear))
  }

  const all = sql.join(branches, sql` union all `)
  const checks = depthChecks(c, walk, sql`depth`)
  const rows = checks.length > 0 ? sql`select * from (${all}) r where ${allOf(checks)}` : all
  return walk.seeds ? sql`select id, min(depth) as depth from (${rows}) r group by id` : rows
}

/** A closure table has a row's pair with itself at depth 0 only, so the way round a cycle is worked out. */
function cycleSql(c: Compiler, seed: Seed, walk: Walk, isClear: (lower: Row, within: Sql) => Sql[]): Sql {
  const { scope, origin, tags } = seed
  const { key, parentKey, graph, closure } = walk.hierarchy
  const { entity, ancestor, descendant, depth } = closure!
  const last = graph
    ? open(c, scope, allRows(graph.edges), { on: (edge) => [columnPair(c, origin, key, edge, graph.childKey)] })
    : origin
  const pair = open(c, scope, allRows(entity), {
    on: (row) => [columnPair(c, origin, key, row, ancestor), columnPair(c, last, parentKey, row, descendant)],
  })
  const length = sql`${pair.column(depth)} + 1`
  if (walk.maxDepth !== undefined) scope.where.push(sql`${length} <= ${integer(walk.maxDepth)}`)
  const passes = and(walk.visible, walk.follow)
  if (passes !== TRUE) {
    const self = open(
      c,
      scope,
      { entity: origin.entity, filter: passes },
      { on: (row) => [columnPair(c, origin, key, row, key)] },
    )
    scope.where.push(...isClear(self, length))
  }
  const columns = selectTagged(seed, [origin.column(key), sql`min(${length})`])
  return sql`select ${columns}${scope.body()}${origin.scope === scope ? groupByFirst(tags.length + 1) : sql` having count(*) > 0`}`
}

function closureReader(c: Compiler, { entity, key, closure }: Hierarchy): Reader {
  const { ancestor, descendant, depth } = closure!
  return (scope, from, direction) => {
    const [near, far] = direction === 'down' ? [ancestor, descendant] : [descendant, ancestor]
    const pair = open(c, scope, allRows(closure!.entity), {
      on: (row) => [columnPair(c, from, key, row, near), sql`${row.column(depth)} > 0`],
    })
    const row = open(c, scope, allRows(entity), {
      on: (to) => [columnPair(c, pair, far, to, key)],
      by: [key],
      single: true,
    })
    return { row, distance: pair.column(depth) }
  }
}
