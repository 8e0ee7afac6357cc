// Follows a chain by a list of its routes, which is prefetched before the statement runs.
import { sql } from 'kysely'
import type { Column } from '../../catalog.js'
import { isElement } from '../../model/entities.js'
import type { Entity } from '../../model/model.js'
import { type Chain, spanOf, stopsAlong } from '../../plan/oversize/chain.js'
import { identityOf } from '../../plan/oversize/prefilter.js'
import { type Hop, planKey, type Source, type Term } from '../../plan/plan.js'
import { allRows } from '../../plan/rows/join-path.js'
import { columnTerm, TRUE, typeOfTerm } from '../../plan/terms.js'
import type { Compiler } from '../compiler.js'
import { commas, named, ref, type Sql } from '../fragments.js'
import { joinHops } from '../join-path.js'
import { type Row, Scope } from '../scope.js'
import { open } from '../table.js'
import { termSql } from '../term.js'

type Carry = (stop: number, term: Term) => Sql

export function isPrefetched(c: Compiler, origin: Row | undefined, hops: readonly Hop[]): boolean {
  return c.strategy.prefetchChains === true && spanOf(origin?.entity, hops) !== undefined
}

export function followPrefetched(c: Compiler, scope: Scope, origin: Row, hops: readonly Hop[], distinct: boolean): Row {
  const [start, end] = spanOf(origin?.entity, hops)!
  const from = start > 0 ? joinHops(c, scope, origin, hops.slice(0, start)) : { ...origin, stops: [] }
  const span = hops.slice(start, end)
  const carry = addRoutes(c, scope, { origin: from.entity, hops: span, distinct })
  const isAt = (stop: number, row: Row) =>
    identityOf(row.entity).map((term) => sql`${termSql(c, row, term, true)} = ${carry(stop, term)}`)
  scope.where.push(...isAt(0, from))

  const stops = stopsAlong(span)
  const lookUp = (stop: number, { entity, mirror }: Source, column: Column) => {
    const own = new Scope(scope)
    const row = open(c, own, { entity, mirror, filter: TRUE }, { on: (row) => isAt(stop, row) })
    return sql`(select ${row.column(column)}${own.body()} limit 1)`
  }
  const passed = stops.slice(0, -1).map((source, i): Row => {
    const column = (wanted: Column) =>
      isCarried(source.entity, wanted) ? carry(i + 1, columnTerm(wanted)) : lookUp(i + 1, source, wanted)
    return { entity: source.entity, scope, column }
  })
  const { entity } = stops.at(-1)!
  const last = open(c, scope, allRows(entity), { on: (row) => isAt(stops.length, row), by: entity.key })
  return joinHops(c, scope, origin, hops.slice(end), [...from.stops!, ...passed, last])
}

/**
 * Values that are not carried are looked up, which keeps their exact type and collation. Elements and pseudo-columns
 * are in no table.
 */
function isCarried(entity: Entity, column: Column): boolean {
  const isPlainKey = entity.key.includes(column) && column.type.kind === 'int'
  return isPlainKey || isElement(entity) || !entity.table.columns.includes(column)
}

/** Adds the routes as a table, which gains a column for each term that is asked of it. */
function addRoutes(c: Compiler, scope: Scope, chain: Omit<Chain, 'carried'>): Carry {
  const carried: Chain['carried'][number][] = []
  const param = c.chainsAt + c.chains.push({ ...chain, carried }) - 1
  const [alias, inner] = [c.alias('routes'), c.alias('keys')]
  scope.add(() => {
    const types = carried.map(({ term }) => typeOfTerm(term))
    const { from, columns } = c.dialect.tuples(param, types, inner)
    return sql`(select ${commas(named(columns, 'c'))} from ${from}${c.dialect.barrier}) ${sql.raw(alias)}`
  })
  const positions = new Map<string, number>()
  return (stop, term) => {
    const key = `${stop} ${planKey(term)}`
    if (!positions.has(key)) positions.set(key, carried.push({ stop, term }) - 1)
    return ref(alias, `c${positions.get(key)}`)
  }
}
