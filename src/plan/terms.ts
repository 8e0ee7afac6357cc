import { BIGINT, type Column, DOUBLE, type SqlType, TEXT } from '../catalog.js'
import type { Value } from '../model/model.js'
import { columnValue, isNullable } from '../model/values.js'
import { type Aggregate, type Filter, type Order, type PlannedExpression, planKey, type Term } from './plan.js'

export const TRUE: Filter = { kind: 'constant', holds: true }
export const FALSE: Filter = { kind: 'constant', holds: false }

export function and(...filters: Filter[]): Filter {
  return combine('and', filters)
}

export function or(...filters: Filter[]): Filter {
  return combine('or', filters)
}

export function combine(kind: 'and' | 'or', filters: readonly Filter[]): Filter {
  const [neutral, decisive] = kind === 'and' ? [TRUE, FALSE] : [FALSE, TRUE]
  const of = filters.flatMap((filter) => (filter === neutral ? [] : filter.kind === kind ? filter.of : [filter]))
  if (of.includes(decisive)) return decisive
  return of.length > 1 ? { kind, of } : (of[0] ?? neutral)
}

export function not(filter: Filter): Filter {
  if (filter.kind === 'constant') return filter.holds ? FALSE : TRUE
  return filter.kind === 'not' ? filter.of : { kind: 'not', of: filter }
}

export function valueTerm(value: Value): Term {
  return { kind: 'value', value }
}

export function plannedValue(expression: PlannedExpression, type: SqlType): Value {
  return { id: `${type.kind}${planKey(expression)}`, kind: 'planned', expression, type }
}

export function columnTerm(column: Column): Term {
  return valueTerm(columnValue(column))
}

export function isNull(term: Term): Filter {
  return { kind: 'null', term }
}

export function ascending(term: Term): Order {
  return { term, descending: false, nullsFirst: false }
}

export function typeOfTerm(term: Term): SqlType {
  if (term.kind === 'value') return term.value.type
  if (term.kind === 'row') return TEXT
  if (term.kind === 'test' || term.kind === 'rank') return BIGINT
  return term.kind === 'related' ? typeOfTerm(term.term) : typeOfAggregate(term.aggregate)
}

export function typeOfAggregate(aggregate: Aggregate): SqlType {
  if (aggregate.fn === 'count') return BIGINT
  const { type } = aggregate.value
  if (aggregate.fn === 'min' || aggregate.fn === 'max') return type
  if (aggregate.fn === 'avg' || type.kind === 'float') return DOUBLE
  return {
    kind: 'decimal',
    native: 'numeric',
    scale: type.kind === 'decimal' ? type.scale : 0,
    approximate: type.approximate,
  }
}

export function mayBeNull(term: Term): boolean {
  if (term.kind === 'value') return isNullable(term.value)
  return term.kind === 'related' || (term.kind === 'aggregate' && term.aggregate.fn !== 'count')
}
