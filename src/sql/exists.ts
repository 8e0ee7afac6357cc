import { sql } from 'kysely'
import { isUnique } from '../model/relations/routes.js'
import { columnOf, columnValue } from '../model/values.js'
import type { Filter, Hop, JoinPath, Walk } from '../plan/plan.js'
import { allRows } from '../plan/rows/join-path.js'
import { and, TRUE } from '../plan/terms.js'
import type { Compiler } from './compiler.js'
import { exists } from './dialects/shared.js'
import { filterSql, restrict } from './filter.js'
import { allOf, anyOf, NEVER, type Sql } from './fragments.js'
import { follow, followHops } from './join-path.js'
import { isPrefetched } from './oversize/chain.js'
import { type Row, Scope } from './scope.js'
import { open } from './table.js'
import { columnPair, lookupKey } from './value.js'
import { followWalk } from './walks/walk.js'

/**
 * Testing a walk's origin separately may spare the walk, but repeats the goal's SQL. Past this many nested walks, the
 * walk itself tests the origin.
 */
const MAX_DOUBLINGS = 3

/**
 * Whether a join path leads from a row to any other. The condition may be null instead of false when the path holds a
 * walk.
 *
 * ```
 * users(where: { posts: { some: { votes: { gt: 5 } } } })
 *
 * exists (select 1 from posts p where p.user_id = u.id and p.votes > $1)
 * ```
 */
export function existsSql(c: Compiler, origin: Row, path: JoinPath): Sql {
  const scope = new Scope(origin.scope)
  const { merged, existsDepth } = origin.scope
  const isApart = merged.count >= (c.dialect.limits.mergedExists ?? Infinity)
  if (!isApart) {
    merged.count++
    scope.merged = merged
  }
  scope.existsDepth = existsDepth + 1
  c.stats.mergedExists = Math.max(c.stats.mergedExists, merged.count)
  c.stats.nestedExists = Math.max(c.stats.nestedExists, scope.existsDepth)
  const condition = leadsOn(c, scope, origin, path)
  return isApart ? sql`(case when ${condition} then 1 else 0 end = 1)` : condition
}

/** Like `existsSql`, for a condition that all rows of the origin's scope must meet. */
export function requiredSql(c: Compiler, origin: Row, path: JoinPath): Sql {
  const { mergedToMany } = c.dialect.limits
  if (!mergedToMany || path.hops.every(isToOne)) return existsSql(c, origin, path)
  const { merged } = origin.scope
  const isApart = merged.toMany >= mergedToMany
  const condition = existsSql(c, origin, path)
  // Counted last, so that nested conditions can still be joined from the innermost.
  merged.toMany++
  // Under an OR, a condition stays a subquery.
  return isApart ? sql`(${condition} or ${NEVER})` : condition
}

function isToOne({ join, source: { entity, mirror } }: Hop): boolean {
  const sought = join.kind === 'keys' && !mirror ? join.pairs.map(([, to]) => columnOf(to)) : []
  return isUnique(entity.table, sought, entity.key)
}

function leadsOn(c: Compiler, scope: Scope, origin: Row, path: JoinPath): Sql {
  const { guard, hops, where } = path
  if (isPrefetched(c, origin, hops)) {
    restrict(c, followHops(c, scope, origin, path, true), where)
    return existsIn(c, scope)
  }
  const at = hops.findIndex(({ join }) => join.kind === 'walk' && join.direction !== 'both')
  const walks = hops.filter(({ join }) => join.kind === 'walk')
  // Walks backwards nest inside each other. As a last resort, a chain of too many is followed forwards.
  const isTooDeep = c.strategy.seedFromFullTable && walks.length > (c.dialect.limits.nestedWalks ?? Infinity)
  if (at < 0 || isTooDeep) {
    follow(c, scope, origin, isTooDeep ? { ...path, dedupe: hops.at(-1)!.source.entity.key.length > 0 } : path)
    return existsIn(c, scope)
  }

  const { join, source } = hops[at]!
  const rest = hops.slice(at + 1)
  const goal = and(
    source.filter,
    rest.length > 0 ? { kind: 'exists', path: { guard: TRUE, hops: rest, dedupe: false, where } } : where,
  )
  if (at === 0)
    return sql`(${allOf([...(guard === TRUE ? [] : [filterSql(c, origin, guard)]), walksTo(c, origin, join as Walk, goal)])})`
  const start = followHops(c, scope, origin, { guard, hops: hops.slice(0, at) })
  scope.where.push(walksTo(c, start, join as Walk, goal))
  return existsIn(c, scope)
}

function existsIn({ dialect }: Compiler, scope: Scope): Sql {
  const isDeep = scope.existsDepth > (dialect.limits.nestedExists ?? Infinity)
  return exists(dialect, scope.body(), isDeep ? dialect.barrier : undefined)
}

/**
 * Walks backwards, once, from all rows that meet the goal. That reads each row once at most, where a walk from each
 * candidate would read it once for each candidate.
 */
function walksTo(c: Compiler, origin: Row, walk: Walk, goal: Filter): Sql {
  const { hierarchy, direction, maxDepth } = walk
  const { entity, key, parentKey, graph } = hierarchy
  const nested = walksWithSelf(goal)
  const scope = new Scope()
  const walkBack = (from: Filter, change: Partial<Walk>) => {
    const backwards: Walk = {
      ...walk,
      direction: direction === 'up' ? 'down' : 'up',
      includeSelf: true,
      seeds: { entity, filter: from },
      depthless: maxDepth === undefined,
      // A stored walk has its seeds' SQL twice.
      plain: walk.plain || (nested > 0 && c.strategy.seedFromFullTable),
      ...change,
    }
    return followWalk(c, scope, undefined, backwards, allRows(entity))
  }
  const among = (own: typeof key, row: Row, column: typeof key) =>
    sql`${origin.column(own)} in (select ${lookupKey(c, row, columnValue(column), own)}${scope.body()})`
  if (walk.includeSelf && !key.nullable && nested >= (c.strategy.seedFromFullTable ? 1 : MAX_DOUBLINGS))
    return among(key, walkBack(goal, { entersAny: true }), key)

  const itself = walk.includeSelf ? [filterSql(c, origin, goal)] : []
  if (maxDepth === 0) return anyOf(itself)
  // The last step backwards is taken separately from the others, since the origin need not be visible.
  const next = walkBack(and(walk.visible, goal), { maxDepth: maxDepth === undefined ? undefined : maxDepth - 1 })
  if (!graph) return anyOf([...itself, direction === 'up' ? among(parentKey, next, key) : among(key, next, parentKey)])
  const [near, far] = direction === 'down' ? [parentKey, graph.childKey] : [graph.childKey, parentKey]
  const edge = open(
    c,
    scope,
    { entity: graph.edges, filter: walk.visibleEdge },
    { on: (row) => [columnPair(c, next, key, row, far)] },
  )
  return anyOf([...itself, among(key, edge, near)])
}

/** The most walks that include their origin, one inside another. */
function walksWithSelf(filter: Filter): number {
  if ('of' in filter) return [filter.of].flat().reduce((most, part) => Math.max(most, walksWithSelf(part)), 0)
  if (filter.kind !== 'exists') return 0
  const { hops, where } = filter.path
  return hops.filter(({ join }) => join.kind === 'walk' && join.includeSelf).length + walksWithSelf(where)
}
