import { sql } from 'kysely'
import type { SqlType } from '../model/catalog.js'
import type { Aggregate, Order, Term } from '../plan/plan.js'
import { mayBeNull, typeOfTerm } from '../plan/terms.js'
import type { Compiler } from './compiler.js'
import type { SortTerm } from './dialects/dialect.js'
import type { Sql } from './fragments.js'
import { follow } from './path.js'
import { type Row, Scope } from './scope.js'
import { retypeGuard, rowText, valueSql } from './value.js'

/** The root has no row, but its terms need none. With `comparable`, the term is in the form that operands have. */
export function termSql(c: Compiler, row: Row | undefined, term: Term, comparable: boolean): Sql {
  if (term.kind === 'value') {
    const value = valueSql(c, term.stop === undefined ? row! : row!.stops![term.stop]!, term.value)
    return comparable ? c.dialect.comparable(value, term.value.type) : value
  }
  if (term.kind === 'row') return rowText(c, row!)
  const scope = new Scope(row?.scope)
  const end = follow(c, scope, row, term.path)
  if (term.kind === 'aggregate') return sql`(select ${aggregateSql(c, end, term.aggregate)}${scope.body()})`
  return sql`(select ${termSql(c, end, term.term, comparable)}${scope.body()} limit 1)`
}

export function aggregateSql(c: Compiler, row: Row, aggregate: Aggregate): Sql {
  if (aggregate.fn === 'count') return sql`count(*)`
  const { fn, value } = aggregate
  const result = c.dialect.aggregate(fn, c.dialect.comparable(valueSql(c, row, value), value.type), value.type)
  const [guard] = fn === 'sum' || fn === 'avg' ? retypeGuard(c, row, () => [value]) : []
  return guard ? sql`case when ${guard} then ${result} end` : result
}

/** A term as it is sorted. */
export function rankedSql(c: Compiler, row: Row, term: Term): Sql {
  const type = typeOfTerm(term)
  if (term.kind !== 'related' || !type.labels) return ranked(c, termSql(c, row, term, true), type)
  // The rank of an enum is lost on the way out of a subquery.
  const scope = new Scope(row.scope)
  const end = follow(c, scope, row, term.path)
  return sql`(select ${rankedSql(c, end, term.term)}${scope.body()} limit 1)`
}

export function ranked({ dialect }: Compiler, value: Sql, type: SqlType, isOperand = false): Sql {
  return dialect.rank?.(value, type, isOperand) ?? value
}

export function sortTerms(c: Compiler, row: Row, order: readonly Order[]): SortTerm[] {
  return order.map(({ term, descending, nullsFirst }) => ({
    sql: rankedSql(c, row, term),
    descending,
    nulls: mayBeNull(term) ? (nullsFirst ? 'first' : 'last') : undefined,
  }))
}
