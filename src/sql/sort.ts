// Terms as they are sorted, and as keysets and `<` compare them.
import { sql } from 'kysely'
import type { SqlType } from '../catalog.js'
import type { Order, PlannedExpression, Term } from '../plan/plan.js'
import { mayBeNull, typeOfTerm } from '../plan/terms.js'
import type { Compiler } from './compiler.js'
import type { SortTerm } from './dialects/dialect.js'
import { anyOf, type Sql } from './fragments.js'
import { isRowless } from './planned-value.js'
import type { Row } from './scope.js'
import { relatedSql, termSql } from './term.js'

const FIRST_CUT = 300

/** A term as `<` compares it, or with `sorted` as it is sorted. */
export function rankedSql(c: Compiler, row: Row, term: Term, sorted: boolean): Sql {
  const type = typeOfTerm(term)
  if (term.kind !== 'related') return ranked(c, termSql(c, row, term, true), type, { sorted })
  // The rank of an enum is lost on the way out of a subquery.
  return relatedSql(c, row, term, (end, inner) => rankedSql(c, end, inner, sorted))
}

export function ranked(
  { dialect, strategy }: Compiler,
  value: Sql,
  type: SqlType,
  { isOperand = false, sorted = true } = {},
): Sql {
  const long = sorted ? dialect.longSorts : undefined
  return dialect.rank?.(value, type, isOperand) ?? long?.sortable(value, type, strategy.wideSorts === true) ?? value
}

/** With `limited`, only the first rows are wanted. */
export function sortTerms(c: Compiler, row: Row, order: readonly Order[], limited = true): SortTerm[] {
  const terms = order.map(
    ({ term, descending, nullsFirst }): SortTerm => ({
      // ORDER BY takes a bare number for the position of a column, and PostgreSQL refuses any other bare constant.
      sql: mayBeConstant(term) ? sql`coalesce(${rankedSql(c, row, term, true)}, null)` : rankedSql(c, row, term, true),
      descending,
      nulls: mayBeNull(term) ? (nullsFirst ? 'first' : 'last') : undefined,
    }),
  )
  const types = order.map(({ term }) => typeOfTerm(term))
  return checkedSort(c, terms, types, limited, (i) => !order[i]!.loose)
}

function mayBeConstant(term: Term): boolean {
  return term.kind === 'value' && term.value.kind === 'planned' && isRowless(term.value.expression as PlannedExpression)
}

/**
 * The terms of a sort, and where the engine may not see all of a value, one more term that then fails the statement.
 */
export function checkedSort(
  c: Compiler,
  terms: SortTerm[],
  types: readonly SqlType[],
  limited: boolean,
  isChecked = (_: number) => true,
): SortTerm[] {
  c.stats.sorts.push(types)
  const check = shortnessCheck(
    c,
    terms.flatMap((term, i) => (isChecked(i) ? { value: term.sql, type: types[i]! } : [])),
    limited,
  )
  return check ? [...terms, { sql: check, descending: false }] : terms
}

/**
 * For a few first rows, MySQL and MariaDB pad the key of every row to its full width. So a wide sort first takes this
 * many, which it does without padding, and then the page from those.
 */
export function firstCut(
  { dialect, strategy }: Compiler,
  { limit, offset = 0 }: { limit?: number; offset?: number },
): number | undefined {
  return strategy.wideSorts && dialect.longSorts && limit !== undefined && limit + offset < FIRST_CUT
    ? FIRST_CUT
    : undefined
}

/** An expression that is 1, or fails the statement if one of the values needs a wide sort. */
export function shortnessCheck(
  { dialect, strategy }: Compiler,
  values: readonly { value: Sql; type: SqlType }[],
  limited: boolean,
): Sql | undefined {
  const tests = strategy.wideSorts
    ? []
    : values.flatMap(({ value, type }) => dialect.longSorts?.isTooLong(value, type, limited) ?? [])
  return tests[0] && sql`case when ${anyOf(tests)} then ${dialect.raise('longSort', tests[0])} else 1 end`
}
