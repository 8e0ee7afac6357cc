import { sql } from 'kysely'
import { isNumber } from '../catalog.js'
import type { Aggregate, Term } from '../plan/plan.js'
import { COUNTED } from '../plan/pseudo-columns.js'
import type { Compiler } from './compiler.js'
import { filterSql } from './filter.js'
import type { Sql } from './fragments.js'
import { follow } from './join-path.js'
import { type Row, Scope, withPseudoColumns } from './scope.js'
import { sortTerms } from './sort.js'
import { retypeGuards, rowText, valueSql } from './value.js'

const MAX_JOINED = 10

/** The root has no row, but its terms need none. With `comparable`, the term is in the form that operands have. */
export function termSql(c: Compiler, row: Row | undefined, term: Term, comparable: boolean): Sql {
  if (term.kind === 'value') {
    const value = valueSql(c, term.stop === undefined ? row! : row!.stops![term.stop]!, term.value)
    return comparable ? c.dialect.comparable(value, term.value.type) : value
  }
  if (term.kind === 'row') return rowText(c, row!)
  if (term.kind === 'test') return sql`case when ${filterSql(c, row!, term.filter)} then 1 else 0 end`
  if (term.kind === 'rank') return sql`dense_rank() over (${c.dialect.orderBy(sortTerms(c, row!, term.order))})`
  if (term.kind === 'related') return relatedSql(c, row, term, (end, inner) => termSql(c, end, inner, comparable))
  const scope = new Scope(row?.scope)
  const end = follow(c, scope, row, term.path)
  const value = aggregateSql(c, end, term.aggregate)
  const counted = withPseudoColumns(end, new Map([[COUNTED, value]]))
  const result = term.test ? termSql(c, counted, { kind: 'test', filter: term.test }, false) : value
  return sql`(select ${result}${scope.body()})`
}

/** As a last resort, nested related terms become one join, which MariaDB prepares in far less memory. */
export function relatedSql(
  c: Compiler,
  row: Row | undefined,
  { path, term }: Term & { kind: 'related' },
  sqlOf: (end: Row, term: Term) => Sql,
): Sql {
  const scope = new Scope(row?.scope)
  let [end, inner] = [follow(c, scope, row, path), term]
  const isJoined = c.dialect.costlySubqueries && c.strategy.seedFromFullTable
  while (isJoined && inner.kind === 'related' && scope.tables.length < MAX_JOINED) {
    ;[end, inner] = [follow(c, scope, end, inner.path), inner.term]
  }
  return sql`(select ${sqlOf(end, inner)}${scope.body()} limit 1)`
}

export function aggregateSql(c: Compiler, row: Row, aggregate: Aggregate): Sql {
  if (aggregate.fn === 'count') return sql`count(*)`
  const { fn, value } = aggregate
  const each = c.dialect.comparable(valueSql(c, row, value), value.type)
  const guarded = (result: Sql, on: Row) => {
    const [guard] = isNumber(value.type) ? retypeGuards(c, on, [value]) : []
    return guard ? sql`case when ${guard} then ${result} end` : result
  }
  if (fn === 'sum' || fn === 'avg') return c.dialect.aggregate(fn, guarded(each, row), value.type)
  // A MIN or MAX has the type of its column, and a guard inside would keep it from the index.
  const extreme = c.dialect.aggregate(fn, each, value.type)
  return guarded(extreme, { ...row, column: () => extreme })
}
