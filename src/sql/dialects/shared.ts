// Forms that several dialects have in common.
import { sql } from 'kysely'
import { commas, integer, optional, ref, type Sql } from '../fragments.js'
import type { Dialect, HiddenDepth, SortTerm } from './dialect.js'

export function standardOrderBy(terms: readonly SortTerm[]): Sql {
  const parts = terms.map(
    ({ sql: term, descending, nulls }) =>
      sql`${term}${sql.raw(`${descending ? ' desc' : ''}${nulls ? ` nulls ${nulls}` : ''}`)}`,
  )
  return optional(parts.length, () => sql` order by ${commas(parts)}`)
}

/** An offset needs a limit on most engines. */
export function paging({ limit, offset }: { limit?: number; offset?: number }): Sql {
  if (limit === undefined && !offset) return sql``
  return sql` limit ${integer(limit ?? Number.MAX_SAFE_INTEGER)}${optional(offset, () => sql` offset ${integer(offset!)}`)}`
}

export function pipes(parts: readonly Sql[]): Sql {
  return sql`(${sql.join(parts, sql` || `)})`
}

/**
 * Counts in trailing spaces, which the collation of `empty` ignores. Two digits of a base near the square root of the
 * greatest depth keep the rows short.
 */
export function paddedDepth(max: number, empty: (width: number) => Sql, longer: (digit: Sql) => Sql): HiddenDepth {
  const base = Math.ceil(Math.sqrt(max + 3))
  const length = (walk: string, digit: string) => sql`length(${ref(walk, digit)})`
  return {
    columns: ['high', 'low'],
    start: [empty(base), empty(base)],
    next(walk) {
      const carries = sql`${length(walk, 'low')} = ${integer(base - 1)}`
      return [
        sql`case when ${carries} then ${longer(ref(walk, 'high'))} else ${ref(walk, 'high')} end`,
        sql`case when ${carries} then '' else ${longer(ref(walk, 'low'))} end`,
      ]
    },
    read: (walk) => sql`(${length(walk, 'high')} * ${integer(base)} + ${length(walk, 'low')})`,
  }
}

/** `body` is the subquery's FROM and WHERE. */
export function exists(dialect: Dialect, body: Sql, tail: Sql = sql``): Sql {
  return sql`exists (select ${dialect.existsHint?.(body) ?? sql``}1${body}${tail})`
}
