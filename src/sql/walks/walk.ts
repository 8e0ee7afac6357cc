// A walk is a derived table of node keys and distances, joined back to the nodes.
import { sql } from 'kysely'
import type { Column } from '../../catalog.js'
import { columnOf } from '../../model/values.js'
import { type JoinPath, type Listing, planKey, type Source, type Walk } from '../../plan/plan.js'
import { CYCLE, DEPTH, PARALLEL, previousColumn, TRAIL } from '../../plan/pseudo-columns.js'
import { TRUE } from '../../plan/terms.js'
import { walkIn, withWalk } from '../../plan/walks/walk.js'
import type { Compiler } from '../compiler.js'
import { type Build, derive, lookUp, type Seed } from '../derive.js'
import { commas, integer, optional, ref, type Sql } from '../fragments.js'
import { type Row, Scope, withPseudoColumns } from '../scope.js'
import { open } from '../table.js'
import { columnsOf, tagNames, visitOnce, visitTrails } from './recursion.js'
import { type Direction, step } from './step.js'
import { isStored, visitStored } from './stored.js'

/** A walk with seeds needs no origin. */
export function followWalk(c: Compiler, scope: Scope, origin: Row | undefined, walk: Walk, source: Source): Row {
  const { hierarchy, direction, seeds } = walk
  const name = `${hierarchy.entity.table.name}_reached`
  let alias: string
  if (seeds) {
    alias = c.alias(name)
    const seed = (): Seed => {
      const own = new Scope()
      return { scope: own, origin: open(c, own, seeds), tags: [] }
    }
    scope.add(sql`(${walkSql(c, seed, walk)}) ${sql.raw(alias)}`)
  } else {
    const keys: Build = (seed) => sql`select id from (${walkSql(c, seed, walk)})`
    const found = !walk.hasPseudoColumns && lookUp(c, scope, origin!, { source, columns: [hierarchy.key] }, keys)
    if (found) return found
    alias = derive(c, scope, origin!, name, (seed) => walkSql(c, seed, walk))
  }
  const pseudoColumns = new Map<Column, Sql>([
    [DEPTH, direction === 'up' ? sql`(0 - ${ref(alias, 'depth')})` : ref(alias, 'depth')],
    [previousColumn(hierarchy), ref(alias, 'previous')],
    [TRAIL, ref(alias, 'trail')],
    [PARALLEL, ref(alias, 'nth')],
    [CYCLE, sql`(${ref(alias, 'repeated')} = 1)`],
  ])
  if (walk.carried) {
    const column = (wanted: Column) => ref(alias, wanted === hierarchy.key ? 'id' : `c${walk.carried!.indexOf(wanted)}`)
    return withPseudoColumns({ entity: hierarchy.entity, scope, column }, pseudoColumns)
  }
  return withPseudoColumns(openWalked(c, scope, source, walk, ref(alias, 'id')), pseudoColumns)
}

export function openWalked(c: Compiler, scope: Scope, source: Source, { hierarchy: { key } }: Walk, id: Sql): Row {
  return open(c, scope, source, { on: (row) => [sql`${row.column(key)} = ${id}`], by: [key], single: true })
}

/**
 * The join path of a list. Where the list needs only a few columns of a plain walk down a tree, the recursive CTE
 * carries them.
 */
export function carrying(c: Compiler, { path, order, block }: Listing): JoinPath {
  const walk = walkIn(path)
  if (!walk || walk.hierarchy.graph || walk.direction !== 'down' || walk.seeds || walk.trails || isStored(c, walk))
    return path
  const { filter, entity } = path.hops[0]!.source
  // The steps have applied soft deletion and the policy, but not to the origin.
  const isAdmitted =
    filter === TRUE || (!walk.includeSelf && !walk.entersAny && planKey(filter) === planKey(walk.visible))
  const terms = [
    ...block.cells.map(({ content }) => content.kind === 'term' && content.term),
    ...order.map(({ term }) => term),
  ]
  const columns = terms.map((term) => (term && term.kind === 'value' ? columnOf(term.value) : undefined))
  const isCarried = (column: Column | undefined, i: number) =>
    column && (c.dialect.walks.carries?.(column.type, i >= block.cells.length) ?? true)
  if (!isAdmitted || path.where !== TRUE || block.joins.length > 0 || !columns.every(isCarried)) return path
  return withWalk(path, {
    carried: entity.table.columns.filter((column) => columns.includes(column) && column !== walk.hierarchy.key),
  })
}

/** A walk's rows in one direction, with their seed's tags. */
interface Visited {
  readonly query: Sql
  readonly tags: readonly string[]
}

export function walkSql(c: Compiler, seed: () => Seed, walk: Walk): Sql {
  if (walk.direction === 'both') return bloodline(c, seed, walk)
  return walk.previous && !walk.trails
    ? withPrevious(c, seed, walk, walk.direction)
    : visit(c, seed, walk, walk.direction).query
}

function visit(c: Compiler, seed: () => Seed, walk: Walk, direction: Direction): Visited {
  let tags: string[] = []
  const start = () => {
    const made = seed()
    tags = tagNames(made)
    return made
  }
  const query = isStored(c, walk)
    ? visitStored(c, start, walk, direction)
    : (walk.trails ? visitTrails : visitOnce)(c, start(), walk, direction)
  return { query, tags }
}

/** Of the rows that agree in `by`, the first in an order. */
function firstOfEach(rows: Sql, by: readonly string[], order: string): Sql {
  const rank = sql.raw(`row_number() over (partition by ${by.join(', ')} order by ${order})`)
  return sql`select * from (select r.*, ${rank} as place from (${rows}) r) r where place = 1`
}

/** Both directions, with negative distances upwards. A row on a cycle is found in both, and counts as a descendant. */
function bloodline(c: Compiler, seed: () => Seed, walk: Walk): Sql {
  const [down, up] = [visit(c, seed, walk, 'down'), visit(c, seed, walk, 'up')]
  const side = ({ query, tags }: Visited, d: string) =>
    sql`select ${sql.raw([...tags, 'id', `${d} as depth`, ...(walk.trails ? ['trail', 'repeated'] : [])].join(', '))} from (${query}) r`
  const both = sql`${side(down, 'depth')} union all ${side(up, '0 - depth')} where depth > 0`
  return firstOfEach(both, [...down.tags, 'id', ...(walk.trails ? ['repeated'] : [])], 'depth desc')
}

/**
 * Takes one more step from every node that the walk visits, and keeps for each node its nearest way in, from the
 * smallest key. That needs no join of the walk with itself, which PostgreSQL could only make by scanning it.
 */
function withPrevious(c: Compiler, seed: () => Seed, walk: Walk, direction: Direction): Sql {
  const { query, tags } = visit(c, seed, { ...walk, includeSelf: true }, direction)
  const table = c.alias('visited')
  const d = ref(table, 'depth')
  const { scope, id } = step(c, walk, direction, table, d)
  if (walk.maxDepth !== undefined) scope.where.unshift(sql`${d} < ${integer(walk.maxDepth)}`)
  const own = columnsOf(table, tags)
  const steps = sql`select ${commas([...own, sql`${id} as id`, sql`${d} + 1 as depth`, sql`${ref(table, 'id')} as previous`])}${scope.body()}`
  const origins = sql` union all select ${commas([...own, ref(table, 'id'), d, sql`null`])} from ${sql.raw(table)} where ${d} = 0`
  const ways = sql`with ${sql.raw(table)} as (${query}) ${steps}${optional(walk.includeSelf, () => origins)}${c.dialect.cteBarrier ?? sql``}`
  return firstOfEach(ways, [...tags, 'id'], 'depth, previous')
}
