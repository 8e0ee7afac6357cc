// One step of a walk, from a row of the recursive table to the next nodes.
import { sql } from 'kysely'
import { type Column, isIndexed } from '../model/catalog.js'
import type { Filter, Source, Walk } from '../plan/plan.js'
import { and, TRUE } from '../plan/terms.js'
import type { Compiler } from './compiler.js'
import { filterSql } from './filter.js'
import { optional, ref, type Sql } from './fragments.js'
import { type Row, Scope } from './scope.js'
import { open } from './table.js'
import { columnPair } from './value.js'

export type Direction = 'up' | 'down'

/** Upwards in a tree, each row of the walk carries its parent's key. */
function carriesParent({ hierarchy }: Walk, direction: Direction): boolean {
  return !hierarchy.graph && direction === 'up'
}

export interface Stepped {
  readonly scope: Scope
  /** The next node's key, and its parent's where that is carried. */
  readonly id: Sql
  readonly up?: Sql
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
  const tables = new Scope()
  let isSeekable = true

  const reach = (source: Source, follow: Filter, from: Row, known: Column, sought: Column): Row => {
    // In a scope of its own, because a filter may restate it, and nothing but the step may name the recursive table.
    const own = new Scope()
    const indexed = isIndexed(source.entity.table, sought)
    const filter = walk.followAt ? source.filter : and(source.filter, follow)
    const row = open(c, own, { ...source, filter }, { indexed })
    const conditions = [columnPair(c, from, known, row, sought)]
    if (walk.followAt && follow !== TRUE) {
      conditions.push(
        sql`(${depth} ${sql.raw(walk.followAt === 'FIRST_STEP' ? '>' : '=')} 0 or ${filterSql(c, row, follow)})`,
      )
    }
    if (source.entity === entity) conditions.push(...(more?.(row) ?? []))
    isSeekable &&= indexed
    tables.where.push(...conditions)
    tables.absorb(own)
    return row
  }

  const nodes = { entity, filter: walk.visible }
  let next: Row
  if (graph) {
    const [near, far] = direction === 'down' ? [parentKey, graph.childKey] : [graph.childKey, parentKey]
    const edge = reach({ entity: graph.edges, filter: walk.visibleEdge }, walk.followEdge, current, key, near)
    next = reach(nodes, walk.follow, edge, far, key)
  } else {
    next =
      direction === 'down'
        ? reach(nodes, walk.follow, current, key, parentKey)
        : reach(nodes, walk.follow, current, parentKey, key)
  }

  const up = carriesParent(walk, direction) ? next.column(parentKey) : undefined
  if (c.dialect.correlation !== 'lateral' || !isSeekable) {
    scope.absorb(tables)
    return { scope, id: next.column(key), up }
  }
  // Left to itself, PostgreSQL may read the whole table at every level.
  const alias = c.alias('n')
  scope.add(
    sql`lateral (select ${next.column(key)} as id${optional(up, () => sql`, ${up} as up`)}${tables.body()} offset 0) ${sql.raw(alias)}`,
  )
  return { scope, id: ref(alias, 'id'), up: up && ref(alias, 'up') }
}
