// MySQL 8, and all that MariaDB shares with it.
import { sql } from 'kysely'
import { DOUBLE, isNumber, JSON_DOCUMENT, type SqlType, TEXT } from '../../../catalog.js'
import { mysqlScale } from '../../../values/encode.js'
import { commas, integer, jsonPath, optional, parameter, ref, type Sql } from '../../fragments.js'
import {
  DATE_PATTERN,
  type Expressions,
  INTEGER_PATTERN,
  type ListParts,
  NUMBER_PATTERN,
  type SortTerm,
} from '../dialect.js'
import { paddedDepth, paging } from '../shared.js'
import { isTooLong, sortable } from './sorts.js'

/**
 * A value is cut to its estimated width, without a warning, when it passes through an aggregate or a temporary table.
 * Starting each row with this makes the estimate wide.
 */
const WIDE = sql`cast('' as char(16777216) character set utf8mb4)`

const unicode = (value: Sql) => sql`convert(${value} using utf8mb4)`
const exact = (value: Sql) => sql`${unicode(value)} collate utf8mb4_bin`
const concat = (parts: readonly Sql[]) => sql`concat(${commas(parts)})`
const listOf = (param: number) => parameter((values) => JSON.stringify(values[param]))

function castOf(type: SqlType): string | undefined {
  switch (type.kind) {
    case 'int':
    case 'bits':
    case 'bool':
      return type.unsigned && type.bits === 64 ? 'unsigned' : 'signed'
    case 'decimal':
      return `decimal(65, ${mysqlScale(type)})`
    case 'float':
      return 'double'
    case 'datetime':
    case 'time':
      return `${type.kind}(6)`
    case 'date':
    case 'uuid':
      return type.kind
    case 'other':
      return type.native
    default:
      return undefined
  }
}

function operand(encoded: Sql, type: SqlType): Sql {
  if (type.kind === 'bytes') return sql`unhex(${encoded})`
  const cast = castOf(type)
  // MySQL reads a bare parameter of this cast as a signed integer.
  if (cast === 'unsigned') return sql`cast(concat(${encoded}) as unsigned)`
  if (cast) return sql`cast(${encoded} as ${sql.raw(cast)})`
  return type.collation
    ? sql`convert(${encoded} using ${sql.id(type.charset!)}) collate ${sql.id(type.collation)}`
    : encoded
}

/** An operand that is read from a long text. MariaDB takes the UNHEX of one in utf8mb4 to be 0 bytes wide. */
function fromText(encoded: Sql, type: SqlType): Sql {
  return operand(type.kind === 'bytes' ? sql`convert(${encoded} using ascii)` : encoded, type)
}

/** The message of an overflow quotes its expression. */
function raise(name: string, row: Sql): Sql {
  return sql`(18446744073709551615 + length(concat(${sql.lit(`joinery_raise:${name}`)}, ${row})))`
}

/** The value of a numeric column. If that is retyped to text, the server would take each word in it for 0. */
function stillNumber(value: Sql, test = sql`charset(${value}) = 'binary'`): Sql {
  return sql`if(${test}, ${value}, ${raise('retyped', value)})`
}

function comparable(value: Sql, type: SqlType): Sql {
  if (type.kind === 'bool') {
    // A JSON column has the character set of a number, but the coercibility of a text.
    const isNumeric = sql`charset(${value}) = 'binary' and coercibility(${value}) > 2`
    return sql`(${type.native === 'tinyint' ? stillNumber(value, isNumeric) : value} <> 0)`
  }
  // A YEAR equals its last two digits.
  if (type.kind === 'bits' || type.native === 'year') return sql`(${value} + 0)`
  return value
}

function text(value: Sql, type: SqlType): Sql {
  if (type.kind === 'bytes') return sql`lower(hex(${value}))`
  return unicode(type.kind === 'int' && type.padded ? sql`${value} + 0` : comparable(value, type))
}

function enumPosition(value: Sql, { derived, labels }: SqlType): Sql {
  return derived ? sql`nullif(field(${value}, ${sql.join(labels!)}), 0)` : sql`${value} + 0`
}

function double(value: Sql, type: SqlType): Sql {
  return sql`cast(${type === DOUBLE ? value : stillNumber(value)} as double)`
}

export function cell(value: Sql, type: SqlType, number: boolean): Sql {
  const quoted = (plain: Sql) => sql`coalesce(concat('"', ${plain}, '"'), 'null')`
  switch (type.kind) {
    case 'int':
    case 'bits':
    case 'bool': {
      const digits = type.kind === 'int' && !type.padded ? value : sql`(${comparable(value, type)} + 0)`
      return number || type.kind === 'bool' ? sql`coalesce(${digits}, 'null')` : quoted(digits)
    }
    case 'float':
      return sql`coalesce(${double(value, type)}, 'null')`
    case 'decimal':
    case 'date':
    case 'datetime':
    case 'time':
      return quoted(value)
    default:
      // Past max_allowed_packet a function gives NULL, which must not pass for a null in the column.
      return sql`if(${value} is null, 'null', json_quote(${text(value, type)}))`
  }
}

/** A cast takes "12x" for 12, so each is guarded. */
function parse(value: Sql, type: SqlType): Sql {
  // A pool that fills in parameters itself may take any `?` for one.
  const when = (pattern: string, result = operand(value, type)) =>
    sql`case when ${value} regexp ${sql.lit(pattern.replaceAll('?', '{0,1}'))} then ${result} end`
  switch (type.kind) {
    case 'int':
    case 'bits':
      // Past the range, a cast wraps around.
      return when(
        INTEGER_PATTERN.replace('18', '19'),
        sql`case when cast(${unicode(operand(value, type))} as binary) = cast(${value} as binary) then ${operand(value, type)} end`,
      )
    case 'decimal':
    case 'float':
      return when(NUMBER_PATTERN)
    case 'bool':
      return sql`case when ${value} in ('true', '1') then 1 when ${value} in ('false', '0') then 0 end`
    case 'date':
      return when(DATE_PATTERN, operand(sql`left(${value}, 10)`, type))
    case 'datetime': {
      const zone = sql`regexp_substr(substring(${value}, 17), '[+-][0-9]{2}:[0-9]{2}$')`
      const local = operand(sql`regexp_substr(${value}, '^[0-9-]{10}([Tt ][0-9:.]+){0,1}')`, type)
      return when(DATE_PATTERN, sql`coalesce(convert_tz(${local}, nullif(${zone}, ''), '+00:00'), ${local})`)
    }
    default:
      return fromText(value, type)
  }
}

function valid(value: Sql, type: SqlType): Sql {
  return type === JSON_DOCUMENT || type.native === 'json'
    ? value
    : sql`case when json_valid(${value}) then ${unicode(value)} end`
}

function documentText(document: Sql): Sql {
  return sql`case when json_type(${document}) <> 'NULL' then json_unquote(${document}) end`
}

function jsonDocument(value: Sql, type: SqlType, path: readonly string[]): Sql {
  return path.length === 0 ? valid(value, type) : sql`json_extract(${valid(value, type)}, ${jsonPath(path)})`
}

/**
 * Nulls come first in ascending order. Asking otherwise costs the index, so it is asked only where it matters. Inside
 * an aggregate it always matters: MariaDB sorts a null there as if it were zero.
 */
function orderBy(terms: readonly SortTerm[], isAggregate = false, wrap = (term: Sql) => term): Sql {
  const parts = terms.flatMap(({ sql: term, descending, nulls }, i) => {
    const isUsual = !nulls || (!isAggregate && (nulls === 'last') === descending)
    return [
      ...(isUsual ? [] : [wrap(sql`${term} is ${sql.raw(nulls === 'last' ? 'null' : 'not null')}`)]),
      sql`${i < terms.length - 1 ? wrap(term) : term}${sql.raw(descending ? ' desc' : '')}`,
    ]
  })
  return optional(parts.length, () => sql` order by ${commas(parts)}`)
}

/**
 * MySQL drops a constant from the ORDER BY of an aggregate, and then sorts each later term in the direction of the one
 * before it. `x is null` is such a constant where x is NOT NULL. This expression never is.
 */
const nonConstant = (term: Sql) => sql`if(connection_id(), ${term}, null)`

/** JSON_ARRAYAGG has no order on MySQL, and closes a list that it has cut on MariaDB. */
export function groupConcat(parts: ListParts, separator: string, wrap?: (term: Sql) => Sql): Sql {
  return sql`group_concat(${parts.row}${orderBy(parts.order, true, wrap)} separator ${sql.lit(separator)}${paging(parts)})`
}

/** A list ends with the number of its rows, by which hydrate/cells.ts finds rows that the server dropped. */
export function list(parts: ListParts, wrap?: (term: Sql) => Sql): Sql {
  const { limit, offset } = parts
  const skipped = offset ? sql`greatest(count(*) - ${integer(offset)}, 0)` : sql`count(*)`
  const count = limit === undefined ? skipped : sql`least(${skipped}, ${integer(limit)})`
  const rows = groupConcat({ ...parts, row: concat([parts.row, sql`','`]) }, '', wrap)
  return sql`(select concat('[', coalesce(${rows}, ''), ${count}, ']')${parts.body})`
}

/** The tuples of a JSON text, as a table. */
export function jsonTuples(json: Sql, types: readonly SqlType[], alias: string) {
  const columns = types.map((_, i) => sql.raw(`c${i} longtext character set utf8mb4 path '$[${i}]'`))
  return {
    from: sql`json_table(${json}, '$[*]' columns (n for ordinality, ${commas(columns)})) ${sql.raw(alias)}`,
    position: ref(alias, 'n'),
    columns: types.map((type, i) => fromText(ref(alias, `c${i}`), type)),
  }
}

export const mysql: Expressions = {
  operand,
  comparable,
  // A number and a text are compared as numbers, so 7 would equal '7f3a'.
  unchanged(column, type) {
    if (!isNumber(type) && (type.kind !== 'text' || !type.charset || type.charset === 'binary')) return undefined
    const charset = sql`charset(${column})`
    return sql`if(${charset} ${sql.raw(isNumber(type) ? '=' : '<>')} 'binary', 1, ${raise('retyped', charset)})`
  },
  digest: (value) => sql`sha2(${value}, 256)`,
  longSorts: { isTooLong, sortable },
  text,
  concat,
  // An enum sorts by its declaration, but compares with a text as a text.
  rank(value, type, isOperand) {
    if (type.kind === 'enum')
      return isOperand ? sql`field(${value}, ${sql.join(type.labels!)})` : sql`(${enumPosition(value, type)})`
    return type.labels && !isOperand ? sql`concat(${value})` : undefined
  },
  cell(value, type, number) {
    // As a text, a double is rounded to 22 characters. As JSON it keeps every digit.
    if (type.kind === 'float') return sql`coalesce(cast(cast(${double(value, type)} as json) as char), 'null')`
    return cell(value, type, number)
  },
  convert(value, from, to) {
    if (to.kind === 'bool' && (isNumber(from) || from.kind === 'bits')) return sql`(${stillNumber(value)} <> 0)`
    // The members of a SET hold no comma.
    if (to.kind === 'json')
      return sql`if(${value} = '', '[]', concat('[', replace(json_quote(${unicode(value)}), ',', '","'), ']'))`
    if (from.kind === 'datetime' || from.kind === 'date') return operand(value, to)
    return to === TEXT ? text(value, from) : parse(text(value, from), to)
  },
  compares(known, sought) {
    if (isNumber(known) && isNumber(sought)) return true
    return known.kind === sought.kind && known.collation === sought.collation
  },
  computed(expression, type) {
    // CONCAT makes a text of anything, and keeps the collation of a text.
    if (type.kind === 'text') return concat([expression])
    return ['date', 'datetime', 'time'].includes(type.kind) ? operand(expression, type) : sql`(${expression})`
  },
  // Numbers and dates have the binary character set. A quotient is sorted with fewer digits than it is compared with.
  sortKey: (value, as) =>
    as === 'number' ? sql`if(charset(${value}) = 'binary', ${value} + 0e0, null)` : concat([value]),
  aggregate(fn, value, type) {
    // AVG of exact numbers keeps only four more digits.
    if (fn === 'avg') return sql`avg(cast(${value} as double))`
    if (type.kind === 'enum') return sql`elt(${sql.raw(fn)}(${enumPosition(value, type)}), ${sql.join(type.labels!)})`
    return sql`${sql.raw(fn)}(${value})`
  },

  isIn(value, type, encodedRow, size) {
    if (Number.isFinite(size)) {
      const item = (i: number) =>
        parameter((values) =>
          (values[encodedRow] as string[]).at(Math.min(i, (values[encodedRow] as string[]).length - 1)),
        )
      return sql`${value} in (${commas(Array.from({ length: size }, (_, i) => operand(item(i), type)))})`
    }
    // A column of the value's own type lets the server build an index on the list.
    const isShortText = type.collation && type.length! <= 768
    const declared = isShortText
      ? sql`varchar(${integer(Math.max(type.length!, 1))}) character set ${sql.id(type.charset!)} collate ${sql.id(type.collation!)}`
      : type.kind === 'int'
        ? sql.raw(castOf(type) === 'signed' ? 'bigint' : 'bigint unsigned')
        : undefined
    const column = declared ?? sql`longtext character set utf8mb4`
    return sql`${value} in (select ${declared ? sql`v` : fromText(sql`v`, type)} from json_table(${listOf(encodedRow)}, '$[*]' columns (v ${column} path '$')) l)`
  },
  tuples: (tuples, types, alias) => jsonTuples(listOf(tuples), types, alias),
  isSame(value, type, encoded) {
    const equal = sql`${value} = ${operand(encoded, type)}`
    return type.kind === 'text'
      ? sql`(${equal} and cast(${unicode(value)} as binary) = cast(${encoded} as binary))`
      : equal
  },
  isNotDistinct: (a, b) => sql`${a} <=> ${b}`,
  like(value, _type, pattern, ignoreCase) {
    const side = (part: Sql) => exact(ignoreCase ? sql`lower(${unicode(part)})` : part)
    return sql`${side(value)} like ${side(parameter((values) => values[pattern]))} escape '!'`
  },

  jsonDocument,
  jsonText: (value, type, path) => exact(documentText(jsonDocument(value, type, path))),
  elements: (document, alias) => ({
    from: sql`json_table(case when json_type(${document}) = 'ARRAY' then ${document} end, '$[*]' columns (n for ordinality, v json path '$')) ${sql.raw(alias)}`,
    // An unsigned position could not be subtracted from a smaller number.
    position: sql`cast(${ref(alias, 'n')} as signed)`,
    document: ref(alias, 'v'),
    text: exact(documentText(ref(alias, 'v'))),
  }),
  json: {
    isA: (document, kind) => sql`json_type(${document}) = ${sql.lit(kind.toUpperCase())}`,
    member: (document, path) => sql`json_extract(${document}, ${path})`,
    isScalar: (document, json) =>
      sql`(json_type(${document}) not in ('ARRAY', 'OBJECT') and json_contains(${document}, ${json}))`,
  },

  row: (cells) => concat([WIDE, ...cells.flatMap((cell, i) => (i === 0 ? [cell] : [sql`','`, cell]))]),
  list: (parts) => list(parts, parts.order.some((term) => term.descending) ? nonConstant : undefined),
  orderBy,
  raise,
  hiddenDepth: (max) =>
    paddedDepth(
      max,
      (width) => sql`cast('' as char(${integer(width)}) character set ascii)`,
      (digit) => sql`concat(${digit}, ' ')`,
    ),
}
