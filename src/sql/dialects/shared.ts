// Forms that several dialects have in common.

import { sql } from 'kysely'
import type { SqlType } from '../../catalog.js'
import { shortenFraction } from '../../values/temporal.js'
import { commas, integer, named, optional, ref, type Sql } from '../fragments.js'
import type { Dialect, HiddenDepth, KeyIndex, SortTerm, Writes } from './dialect.js'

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
 * Encodes the depth as trailing spaces, which the collation of `empty` ignores. Two digits of a base near the square
 * root of the greatest depth keep the rows short.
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

/** For an engine that keeps an uncorrelated derived table, and indexes it by itself. */
export function derivedKeyIndex({ body, named: key, sought, holder, alias }: KeyIndex, keep = (query: Sql) => query) {
  const query = sql`select distinct ${key} as named, ${commas(
    named(
      holder.map(({ value }) => value),
      'key_',
    ),
  )}${body}`
  return {
    table: sql`(${keep(query)}) ${sql.raw(alias)}`,
    conditions: [sql`${ref(alias, 'named')} = ${sought}`],
    holderKey: holder.map((_, i) => ref(alias, `key_${i}`)),
  }
}

export const standardWrites: Pick<Writes, 'defaultRow' | 'defaultOf' | 'update' | 'delete'> = {
  defaultOf: () => sql`default`,
  defaultRow: sql`default values`,
  update: (table, keys, on, set) =>
    sql`update ${table} set ${commas(set.map(([{ name }, value]) => sql`${sql.id(name)} = ${value}`))} from ${keys} where ${on}`,
  delete: (table, where) => sql`delete from ${table} where ${where}`,
}

/** A time as `2024-03-01 08:15:00`. Undefined for a value of another type. */
export function storedTime(encoded: unknown, { kind }: SqlType): Sql | undefined {
  return kind === 'datetime' || kind === 'time'
    ? sql.val(shortenFraction(encoded as string).replace('T', ' '))
    : undefined
}
