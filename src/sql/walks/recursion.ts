// The recursive CTEs. Each gives the columns `origin_0...` (its seed's tags), `id` and `depth`, the distance from the origin.
import { sql } from 'kysely'
import { BIGINT, type SqlType } from '../../catalog.js'
import type { Walk } from '../../plan/plan.js'
import type { Compiler } from '../compiler.js'
import type { Seed } from '../derive.js'
import type { HiddenDepth } from '../dialects/dialect.js'
import { filterSql } from '../filter.js'
import { commas, integer, optional, ref, type Sql } from '../fragments.js'
import { type Direction, step } from './step.js'

const PLAIN_DEPTH: HiddenDepth = {
  columns: ['depth'],
  start: [sql`0`],
  next: (walk) => [sql`${ref(walk, 'depth')} + 1`],
  read: (walk) => ref(walk, 'depth'),
}

const NO_DEPTH: HiddenDepth = { columns: [], start: [], next: () => [], read: () => sql`0` }

/** A column of the recursive table: its name, its value at the origin and its value after a step. */
type Carried = readonly [name: string, start: Sql, next: Sql]

export function tagNames({ tags }: Pick<Seed, 'tags'>): string[] {
  return tags.map((_, i) => `origin_${i}`)
}

export function columnsOf(table: string, names: readonly string[]): Sql[] {
  return names.map((name) => ref(table, name))
}

/** Fails the statement once a depth passes `walkDepth`, so that a walk is complete or an error, and never cut short. */
export function depthChecks(c: Compiler, { maxDepth, depthless }: Walk, depth: Sql, exists?: () => Sql): Sql[] {
  const { walkDepth } = c.limits
  if (depthless || (maxDepth !== undefined && maxDepth <= walkDepth)) return []
  const raise = c.dialect.raise('walkDepth', depth)
  const outcome = exists ? sql`case when ${exists()} then ${raise} else 0 end` : raise
  return [sql`case when ${depth} > ${integer(walkDepth)} then ${outcome} else 1 end = 1`]
}

function stepLimits(c: Compiler, walk: Walk, depth: Sql, exists?: () => Sql): Sql[] {
  const checks = depthChecks(c, walk, depth, exists)
  return checks.length > 0 || walk.maxDepth === undefined ? checks : [sql`${depth} < ${integer(walk.maxDepth)}`]
}

/**
 * A walk tells rows apart by their keys, and would lose a row whose key is null. As a column the check sees only the
 * rows of the walk, whereas as a condition it might be tried on any row.
 */
function keyCheck(c: Compiler, { origin }: Seed, { hierarchy, includeSelf, direction }: Walk, id: Sql): Carried[] {
  const { key, graph } = hierarchy
  if (!key.nullable) return []
  const check = (value: Sql) =>
    sql`case when ${value} is null then ${c.dialect.raise('key', sql`coalesce(length(${c.dialect.text(value, key.type)}), 0)`)} else 1 end`
  const needsOrigin = includeSelf || (!graph && direction === 'up')
  return [['keyed', needsOrigin ? check(origin.column(key)) : sql`1`, check(id)]]
}

/** Lets a row without a key reach `keyCheck`. */
function orNull({ hierarchy }: Walk, id: Sql, condition: Sql): Sql {
  return hierarchy.key.nullable ? sql`(${condition} or ${id} is null)` : condition
}

function recursion(table: string, seed: Seed, columns: readonly Carried[], union: string, body: Sql): Sql {
  const all = [...seed.tags.map((tag, i): Carried => [`origin_${i}`, tag, ref(table, `origin_${i}`)]), ...columns]
  const [starts, nexts] = [all.map(([, start]) => start), all.map(([, , next]) => next)]
  return sql`with recursive ${sql.raw(`${table}(${all.map(([name]) => name).join(', ')})`)} as (select ${commas(starts)}${seed.scope.body()} ${sql.raw(union)} select ${commas(nexts)}${body})`
}

/**
 * Visits each node once, at its least distance. Cycles end because a node that has been seen adds no row.
 *
 * ```
 * categories { descendants { id } }, on a tree
 *
 * with recursive walk(id, depth, origin) as (
 *   select c.id, 0, c.id
 *   union all
 *   select child.id, walk.depth + 1, walk.origin from walk, categories child
 *   where child.parent_id = walk.id and (walk.depth = 0 or walk.id <> walk.origin))
 * select id, depth from walk where depth > 0
 * -- other walks use UNION, and a depth that it does not compare: see HiddenDepth
 * ```
 */
export function visitOnce(c: Compiler, seed: Seed, walk: Walk, direction: Direction): Sql {
  const { hierarchy, includeSelf, maxDepth, seeds } = walk
  const table = c.alias(`${hierarchy.entity.table.name}_walk`)
  const origin = seed.origin.column(hierarchy.key)
  // Below one row of a tree, a cycle can only pass through that row, so no comparing of rows is needed.
  const isTreeBelow = !hierarchy.graph && direction === 'down' && !seeds
  const greatest = Math.min(maxDepth ?? Number.POSITIVE_INFINITY, c.limits.walkDepth + 1)
  const depth = isTreeBelow ? PLAIN_DEPTH : walk.depthless ? NO_DEPTH : c.dialect.hiddenDepth(greatest)
  const d = depth.read(table)
  const { scope, next, id, up, exists } = step(c, walk, direction, table, d)
  scope.where.unshift(...stepLimits(c, walk, d, exists))

  const carried = (walk.carried ?? []).map(
    (column, i): Carried => [`c${i}`, seed.origin.column(column), next.column(column)],
  )
  const columns: Carried[] = [['id', origin, id], ...carried, ...keyCheck(c, seed, walk, id)]
  if (up) columns.push(['up', seed.origin.column(hierarchy.parentKey), up])
  columns.push(...depth.columns.map((name, i): Carried => [name, depth.start[i]!, depth.next(table)[i]!]))
  if (!includeSelf || isTreeBelow) {
    columns.push(['origin', origin, ref(table, 'origin')])
    // Without includeSelf the origin may be reached once more, by a cycle, and the walk ends there.
    scope.where.push(
      includeSelf
        ? orNull(walk, id, sql`${id} <> ${ref(table, 'origin')}`)
        : sql`(${d} = 0 or ${ref(table, 'id')} <> ${ref(table, 'origin')})`,
    )
    if (!isTreeBelow) columns.push(['moved', sql`0`, sql`1`])
  }
  const selected = [
    ...columnsOf(table, [...tagNames(seed), 'id', ...carried.map(([name]) => name)]),
    sql`${d} as depth`,
  ]
  return sql`${recursion(table, seed, columns, isTreeBelow ? 'union all' : 'union', scope.body())} ${resultOf(c, walk, table, selected, d)}`
}

/** The SELECT that follows the recursive CTE. */
function resultOf(
  { dialect }: Compiler,
  { includeSelf }: Walk,
  table: string,
  columns: readonly Sql[],
  depth: Sql,
): Sql {
  const withoutOrigin = optional(!includeSelf, () => sql` where ${depth} > 0`)
  return sql`select ${commas(columns)} from ${sql.raw(table)}${withoutOrigin}${dialect.cteBarrier ?? sql``}`
}

/**
 * One row for each path that repeats no node, with the further columns `previous`, `trail` and `repeated`.
 *
 * ```
 * tasks { descendantsConnection(paths: ALL) { edges { path } } }
 *
 * with recursive walk(id, previous, trail, repeated, depth) as (
 *   select t.id, t.id, ',', 0, 0
 *   union all
 *   select e.child_id, walk.id, walk.trail || <token of e.child_id> || ',', 0, walk.depth + 1
 *   from walk, task_edges e
 *   where e.parent_id = walk.id and not <walk.trail contains that token>)
 * select id, depth, trail, repeated, previous from walk where depth > 0
 * ```
 */
export function visitTrails(c: Compiler, seed: Seed, walk: Walk, direction: Direction): Sql {
  const { dialect, limits } = c
  const { hierarchy, includeSelf, seeds } = walk
  const table = c.alias(`${hierarchy.entity.table.name}_walk`)
  const [d, trail] = [ref(table, 'depth'), ref(table, 'trail')]
  const origin = seed.origin.column(hierarchy.key)
  const token = (key: Sql) => tokenOf(c, key, hierarchy.key.type)
  const isOnTrail = (key: Sql) => {
    const needle = dialect.concat([sql`','`, token(key), sql`','`])
    return sql`${sql.raw(dialect.walks.position)}(${trail}, ${needle}) > 0`
  }
  // A tree has each row once: the walk enters no other starting row, and goes on from its origin only once.
  const { scope, id, up, nth } = step(c, walk, direction, table, d, (next) =>
    seeds && !hierarchy.graph
      ? [sql`((${filterSql(c, next, seeds.filter)}) is not true or ${isOnTrail(next.column(hierarchy.key))})`]
      : [],
  )
  scope.where.unshift(
    ...stepLimits(c, walk, d),
    walk.trails === 'cycles' ? sql`${ref(table, 'repeated')} = 0` : orNull(walk, id, sql`not ${isOnTrail(id)}`),
  )
  if (!hierarchy.graph)
    scope.where.push(sql`(${d} = 0 or ${ref(table, 'id')} <> ${ref(table, 'origin')} or ${isOnTrail(id)})`)

  const start = includeSelf ? dialect.concat([sql`','`, token(origin), sql`','`]) : sql`','`
  const columns: Carried[] = [
    ['id', origin, id],
    ['origin', origin, ref(table, 'origin')],
    ['previous', origin, ref(table, 'id')],
    [
      'trail',
      dialect.walks.startPath(start),
      dialect.concat([trail, token(id), sql`','`, ...(nth ? [parallelToken(c, nth)] : [])]),
    ],
    ['repeated', sql`0`, walk.trails === 'cycles' ? sql`case when ${isOnTrail(id)} then 1 else 0 end` : sql`0`],
  ]
  if (up) columns.push(['up', seed.origin.column(hierarchy.parentKey), up])
  if (nth) columns.push(['nth', dialect.operand(sql`'0'`, BIGINT), nth])
  columns.push(...keyCheck(c, seed, walk, id))

  // The number of paths can be exponential, so the recursion itself must stop once it has passed the limit.
  const isBounded = hierarchy.graph !== undefined
  const { rowLimit } = dialect.walks
  const enough = integer(limits.paths + 2)
  let body = scope.body()
  let nextDepth = sql`${d} + 1`
  if (isBounded && rowLimit === 'counter') {
    // MariaDB takes no LIMIT in a recursive CTE. Once all origins together have more paths than they may, one of them
    // has.
    const counter = sql.raw(`@joinery_${table}`)
    columns.push(['budget', sql`(${counter} := 0) + count(*) over () * ${enough}`, ref(table, 'budget')])
    nextDepth = sql`case when (${counter} := ${counter} + 1) > ${ref(table, 'budget')} then ${dialect.raise('paths', d)} else ${nextDepth} end`
  } else if (isBounded && rowLimit === 'inside') {
    body = sql`${body} limit ${enough}`
  }
  columns.push(['depth', sql`0`, nextDepth])

  const tags = tagNames(seed)
  const previous = sql`case when ${d} > 0 then ${ref(table, 'previous')} end as previous`
  const selected = [
    ...columnsOf(table, [...tags, 'id', 'depth', 'trail', 'repeated', ...(nth ? ['nth'] : [])]),
    previous,
  ]
  const rows = sql`${recursion(table, seed, columns, 'union all', body)} ${resultOf(c, walk, table, selected, d)}`
  if (!isBounded) return rows
  const limited = rowLimit === 'outside' ? sql`${rows} limit ${enough}` : rows
  const counted = sql`select r.*, count(*) over (${sql.raw(tags.length > 0 ? `partition by ${tags.join(', ')}` : '')}) as total from (${limited}) r`
  return sql`select * from (${counted}) r where case when total > ${integer(limits.paths)} then ${dialect.raise('paths', sql`total`)} else 1 end = 1${dialect.barrier}`
}

/**
 * The token is empty for the first of parallel edges, so that a cursor on a graph without any holds no more than the
 * nodes.
 */
function parallelToken({ dialect }: Compiler, nth: Sql): Sql {
  const digits = dialect.text(nth, BIGINT)
  const text = dialect.concat([sql`'~'`, dialect.walks.ascii?.(digits) ?? digits, sql`','`])
  return sql`replace(${text}, '~0,', '')`
}

/** A key without commas, in a form that sorts as the keys do: integers behind their length, others in hex. */
function tokenOf({ dialect }: Compiler, key: Sql, type: SqlType): Sql {
  const text = dialect.text(key, type)
  if (type.kind !== 'int') return dialect.walks.hex(text)
  const sized = (digits: Sql) => dialect.concat([sql`(10 + length(${digits}))`, digits])
  const shifted = dialect.text(sql`(${key} + 9223372036854775807 + 1)`, type)
  const token = sql`case when ${key} < 0 then ${dialect.concat([sql`'0'`, sized(shifted)])} else ${sized(text)} end`
  return dialect.walks.ascii?.(token) ?? token
}
