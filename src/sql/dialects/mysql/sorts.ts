// MySQL and MariaDB sort by the start of a text, without a warning. Looking further makes every sort by a TEXT slower,
// since its keys are padded. So a statement fails when it meets a long value, and is run again with wide sorts.
import { sql } from 'kysely'
import type { SqlType } from '../../../catalog.js'
import { integer, type Sql } from '../../fragments.js'
import type { StatementStats } from '../dialect.js'

const NARROW_BYTES = 8_192
/** All that a TEXT or a VARCHAR can hold. */
const WIDE_CHARACTERS = 65_535
const CHECKSUM_DIGITS = 10
const WIDE_BYTES = (WIDE_CHARACTERS + CHECKSUM_DIGITS) * 4

const lengthOf = ({ kind, length = Infinity }: SqlType) => (kind === 'text' || kind === 'bytes' ? length : 0)

/** Whether a narrow sort would not see all of a value. A sort with a limit takes each character for four bytes. */
export function isTooLong(value: Sql, type: SqlType, limited: boolean): Sql | undefined {
  if (lengthOf(type) * 4 <= NARROW_BYTES) return undefined
  return limited
    ? sql`char_length(${value}) > ${integer(NARROW_BYTES / 4)}`
    : sql`length(${value}) > ${integer(NARROW_BYTES)}`
}

/**
 * A sort with a limit sees only a quarter of what a column of the TEXT family can hold, but all of an expression. Past
 * what a wide sort sees, a checksum keeps values apart, so that paging loses none.
 */
export function sortable(value: Sql, type: SqlType, wide: boolean): Sql {
  if (type.native === 'tinytext') return sql`concat(${value})`
  if (!wide || lengthOf(type) * 4 <= NARROW_BYTES) return value
  const checksum = sql`crc32(${type.kind === 'bytes' ? value : sql`convert(${value} using utf8mb4)`})`
  return sql`left(insert(${value}, ${integer(WIDE_CHARACTERS + 1)}, 4294967295, ${checksum}), ${integer(WIDE_CHARACTERS + CHECKSUM_DIGITS)})`
}

/** The buffer is set only where `usualBuffer` is too small. It needs room for 15 rows, whose width a collation may double. */
export function sortSettings(
  { sorts, strategy: { wideSorts } }: StatementStats,
  usualBuffer: number,
  least = 0,
): string[] {
  const most = wideSorts ? WIDE_BYTES : NARROW_BYTES
  const widthOf = (types: readonly SqlType[]) =>
    types.reduce((sum, type) => sum + Math.min(lengthOf(type) * 4 + 32, most), 0)
  const buffer = sorts.reduce((widest, types) => Math.max(widest, widthOf(types) * 32), least)
  return [`max_sort_length=${most}`, ...(buffer > usualBuffer ? [`sort_buffer_size=${Math.min(buffer, 2 ** 29)}`] : [])]
}
