// One step of a walk, from a row of the recursive table to the next nodes.
import { sql } from 'kysely'
import type { Column } from '../../catalog.js'
import { isUnique } from '../../model/relations/routes.js'
import { columnValue } from '../../model/values.js'
import { type Filter, planKey, type Source, type Walk } from '../../plan/plan.js'
import { and, TRUE } from '../../plan/terms.js'
import { hasParallelEdges } from '../../plan/walks/walk.js'
import type { Compiler } from '../compiler.js'
import { filterSql } from '../filter.js'
import { commas, ref, type Sql } from '../fragments.js'
import { type Row, Scope } from '../scope.js'
import { open } from '../table.js'
import { columnPair, keyOf, lookupKey } from '../value.js'

export type Direction = 'up' | 'down'

/** Upwards in a tree, each row of the walk carries its parent's key. */
function carriesParent({ hierarchy }: Walk, direction: Direction): boolean {
  return !hierarchy.graph && direction === 'up'
}

/**
 * Where a node needs only to exist, it is looked up once, when the walk leaves it, and not for each edge into it. The
 * key of a missing node then leads nowhere, and is dropped when the walk is joined back to the nodes.
 */
function looksUpLate({ hierarchy: { key }, visible, follow, trails }: Walk, far: Column): boolean {
  const isSpeltAlike = ['int', 'uuid'].includes(key.type.kind) && planKey(far.type) === planKey(key.type)
  return isSpeltAlike && !key.nullable && !trails && and(visible, follow) === TRUE
}

export interface Stepped {
  readonly scope: Scope
  readonly next: Row
  /** The next node's key, and its parent's where that is carried. */
  readonly id: Sql
  readonly up?: Sql
  /** For trails, where edges may be parallel: the pseudo-column PARALLEL of the edge that is taken. */
  readonly nth?: Sql
  /** Where nodes are looked up late: whether the one that the step leaves exists. */
  readonly exists?: () => Sql
}

/** Steps from the table `table`, which has the columns `id` and perhaps `up`. */
export function step(
  c: Compiler,
  walk: Walk,
  direction: Direction,
  table: string,
  depth: Sql,
  more?: (next: Row) => Sql[],
): Stepped {
  const { entity, key, parentKey, graph } = walk.hierarchy
  const scope = new Scope()
  scope.add(sql.raw(table))
  const current: Row = { entity, scope, column: (column) => ref(table, column === key ? 'id' : 'up') }
  const isLateral = c.dialect.correlation === 'lateral'

  const reach = (source: Source, follow: Filter, from: Row, known: Column, sought: Column): Row => {
    // In a scope of its own, because decorrelating a filter may copy the scope, and nothing but the step may name the
    // recursive table.
    const own = new Scope()
    const filter = walk.followAt ? source.filter : and(source.filter, follow)
    const join = (row: Row) =>
      isLateral ? seek(c, from, known, row, sought) : [columnPair(c, from, known, row, sought)]
    const row = open(c, own, { ...source, filter }, { by: [sought], on: isLateral ? join : undefined })
    const conditions = isLateral ? [] : join(row)
    if (walk.followAt && follow !== TRUE) {
      conditions.push(
        sql`(${depth} ${sql.raw(walk.followAt === 'FIRST_STEP' ? '>' : '=')} 0 or ${filterSql(c, row, follow)})`,
      )
    }
    if (source.entity === entity) conditions.push(...(more?.(row) ?? []))
    scope.where.push(...conditions)
    scope.absorb(own)
    return row
  }

  const nodes = { entity, filter: walk.entersAny ? TRUE : walk.visible }
  if (nodes.filter !== walk.visible) reach({ entity, filter: walk.visible }, TRUE, current, key, key)
  let next: Row
  let nth: Sql | undefined
  let exists: Stepped['exists']
  if (graph) {
    const [near, far] = direction === 'down' ? [parentKey, graph.childKey] : [graph.childKey, parentKey]
    const isLate = looksUpLate(walk, far)
    if (isLate) {
      reach(nodes, TRUE, current, key, key)
      exists = () => {
        const own = new Scope()
        open(c, own, nodes, { on: (row) => [columnPair(c, current, key, row, key)], single: true })
        return sql`exists (select 1${own.body()})`
      }
    }
    const edge = reach({ entity: graph.edges, filter: walk.visibleEdge }, walk.followEdge, current, key, near)
    next = isLate ? { entity, scope, column: () => edge.column(far) } : reach(nodes, walk.follow, edge, far, key)
    if (walk.trails && hasParallelEdges(walk.hierarchy)) nth = parallelsBefore(c, edge, walk.visibleEdge, [near, far])
  } else {
    next =
      direction === 'down'
        ? reach(nodes, walk.follow, current, key, parentKey)
        : reach(nodes, walk.follow, current, parentKey, key)
  }

  const up = carriesParent(walk, direction) ? next.column(parentKey) : undefined
  return { scope, next, id: next.column(key), up, nth, exists }
}

function parallelsBefore(c: Compiler, edge: Row, visible: Filter, ends: readonly Column[]): Sql {
  const scope = new Scope()
  const other = open(c, scope, { entity: edge.entity, filter: visible })
  const same = ends.map((column) => columnPair(c, edge, column, other, column))
  scope.where.push(...same, sql`(${commas(keyOf(other))}) < (${commas(keyOf(edge))})`)
  return sql`(select count(*)${scope.body()})`
}

/**
 * Where most rows have one parent, PostgreSQL expects as many children of every row, and reads the whole table for
 * each. It makes no such estimate for a range.
 */
function seek(c: Compiler, from: Row, known: Column, row: Row, sought: Column): Sql[] {
  const { table, key } = row.entity
  const hasRanges = table.indexes.some(({ parts, method }) => parts[0] === sought.name && method === 'btree')
  if (!hasRanges || isUnique(table, [sought], key)) return [columnPair(c, from, known, row, sought)]
  const value = lookupKey(c, from, columnValue(known), sought)
  return [sql`${row.column(sought)} between ${value} and ${value}`]
}
