import { sql } from 'kysely'
import { isNumber, JSON_DOCUMENT, type SqlType } from '../../../catalog.js'
import { integer, joinedCells, jsonPath, parameter, ref, type Sql } from '../../fragments.js'
import { bareExpression, type Expressions } from '../dialect.js'
import { paddedDepth, pipes, standardOrderBy } from '../shared.js'

const asText = (value: Sql) => sql`cast(${value} as text)`
export const hasTextAffinity = (type: SqlType) => /char|clob|text|^$|blob/.test(type.native)

/** An untyped column may hold 7 in one row and '7' in the next. */
function untyped(value: Sql): Sql {
  return sql`coalesce(${exactInteger(asText(value))}, ${asText(value)})`
}

function exactInteger(text: Sql): Sql {
  return sql`case when cast(cast(${text} as integer) as text) = ${text} then cast(${text} as integer) end`
}

/**
 * Dates are stored in many ways: text with a space or a T, with any fraction and zone, Julian days, or Unix time in
 * seconds or milliseconds. This gives one text for each instant. SQLite's own functions stop at milliseconds.
 */
function temporal(value: Sql, kind: 'date' | 'datetime' | 'time'): Sql {
  const format = { date: '%Y-%m-%d', datetime: '%Y-%m-%dT%H:%M:%S', time: '%H:%M:%S' }[kind]
  const number = sql`case when abs(${value}) > 1e11 then ${value} / 1000.0 else ${value} end, 'auto'`
  if (kind === 'date') {
    return sql`coalesce(case when typeof(${value}) = 'text' then date(${value}) else date(${number}) end, ${value})`
  }
  const point = sql`instr(${value}, '.')`
  const micros = sql`case when ${point} then substr(printf('%.6f', min(cast(substr(${value}, ${point}) as real), 0.999999)), 2) else '.000000' end`
  const fromNumber = sql`strftime(${sql.lit(format.replace('%S', '%f'))}, ${number}) || '000'`
  return sql`coalesce(case when typeof(${value}) = 'text' then strftime(${sql.lit(format)}, ${value}) || ${micros} else ${fromNumber} end, ${value})`
}

function comparable(value: Sql, type: SqlType): Sql {
  switch (type.kind) {
    case 'date':
    case 'datetime':
    case 'time':
      return temporal(value, type.kind)
    case 'bool':
      return sql`(${value} not in (0, '0', 'false', 'f', 'FALSE', 'F'))`
    case 'any':
      return untyped(value)
    default:
      return isNumber(type) && hasTextAffinity(type) ? sql`cast(${value} as numeric)` : value
  }
}

function operand(encoded: Sql, type: SqlType): Sql {
  switch (type.kind) {
    case 'int':
    case 'bool':
      return sql`cast(${encoded} as integer)`
    case 'decimal':
      return sql`cast(${encoded} as numeric)`
    case 'float':
      return sql`cast(${encoded} as real)`
    case 'bytes':
      return sql`unhex(${encoded})`
    case 'any':
      return untyped(encoded)
    default:
      return encoded
  }
}

function text(value: Sql, type: SqlType): Sql {
  if (type.kind === 'bytes') return sql`case when ${value} is not null then lower(hex(${value})) end`
  // The concatenation drops the mark that makes json_quote take a text as JSON already.
  if (type.kind === 'json') return sql`(case typeof(${value}) when 'blob' then json(${value}) else ${value} end || '')`
  return ['date', 'datetime', 'time'].includes(type.kind) ? comparable(value, type) : asText(value)
}

function parse(value: Sql, type: SqlType): Sql {
  switch (type.kind) {
    case 'int':
      return exactInteger(value)
    case 'decimal':
    case 'float':
      return sql`case when json_valid(${value}) then case when json_type(${value}) in ('integer', 'real') then ${operand(value, type)} end end`
    case 'bool':
      return sql`case when ${value} in ('true', '1') then 1 when ${value} in ('false', '0') then 0 end`
    default:
      return operand(value, type)
  }
}

/** 5 admits strict JSON text, and JSONB. */
function valid(value: Sql, type: SqlType): Sql {
  return type === JSON_DOCUMENT ? value : sql`case when json_valid(${value}, 5) then ${value} end`
}

/** GLOB is the one match that is case-sensitive. A class of each letter's cases makes it ignore case beyond ASCII. */
export function globOf(pattern: string, ignoreCase: boolean): string {
  return pattern.replace(/!(.)|./gsu, (match, escaped?: string) => {
    const character = escaped ?? match
    if (escaped === undefined && (match === '%' || match === '_')) return match === '%' ? '*' : '?'
    const cases = ignoreCase
      ? [character.toLowerCase(), character.toUpperCase()].filter((c) => [...c].length === 1)
      : []
    const forms = new Set([character, ...cases])
    return forms.size > 1 || '*?['.includes(character) ? `[${[...forms].join('')}]` : character
  })
}

const listOf = (param: number) => parameter((values) => JSON.stringify(values[param]))

export const sqlite: Expressions = {
  operand,
  comparable,
  text,
  concat: pipes,
  // The driver refuses booleans and dates, and binds numbers as floats.
  constant(value) {
    if (typeof value === 'boolean' || Number.isSafeInteger(value)) return BigInt(value as number)
    return value instanceof Date ? value.toISOString() : value
  },
  cell(value, type, number) {
    if (type.kind === 'bool') return sql`json_quote(${comparable(value, type)})`
    return sql`json_quote(${type.kind === 'float' || (type.kind === 'int' && number) ? value : text(value, type)})`
  },
  convert(value, from, to) {
    if (to.kind === 'bool' && isNumber(from)) return sql`(${value} <> 0)`
    return to.kind === 'text' ? text(value, from) : parse(text(value, from), to)
  },
  compares: (known, sought) =>
    known.kind === sought.kind || (isNumber(known) && isNumber(sought)) || sought.kind === 'any',
  computed: (expression, type) => (type.kind === 'text' ? sql`((${expression}) || '')` : sql`(${expression})`),
  collated: (expression, { collation }) => (collation ? sql`(${expression} collate ${sql.id(collation)})` : undefined),
  sortKey(value, as) {
    const isNumber = sql`typeof(${value}) in ('integer', 'real')`
    // The text only has to order the integers that a float cannot tell apart.
    return as === 'number'
      ? sql`case when ${isNumber} then ${value} * 1.0 end`
      : sql`case when ${isNumber} and ${value} between -9e15 and 9e15 then null else ${value} || '' end`
  },
  aggregate(fn, value, type) {
    const plain = sql`${sql.raw(fn)}(${value})`
    // Decimals are floats here, so a sum is rounded before it is compared.
    return fn === 'sum' && type.kind === 'decimal' && type.scale ? sql`round(${plain}, ${integer(type.scale)})` : plain
  },

  isIn: (value, type, encodedRow) =>
    sql`${value} in (select ${operand(sql`value`, type)} from json_each(${listOf(encodedRow)}))`,
  tuples: (tuples, types, alias) => ({
    from: sql`json_each(${listOf(tuples)}) ${sql.raw(alias)}`,
    position: sql`(${ref(alias, 'key')} + 1)`,
    columns: types.map((type, i) => operand(sql`(${ref(alias, 'value')} ->> ${integer(i)})`, type)),
  }),
  isSame: (value, type, encoded) => sql`${value} = ${operand(encoded, type)} collate binary`,
  isNotDistinct: (a, b) => sql`${a} is ${b}`,
  like: (value, _type, pattern, ignoreCase) =>
    sql`${value} glob ${parameter((values) => globOf(values[pattern] as string, ignoreCase))}`,
  longLike: (value, _type, pattern, ignoreCase) =>
    sql`joinery_like(${value}, ${parameter((values) => values[pattern])}, ${integer(Number(ignoreCase))})`,

  jsonDocument: (value, type, path) =>
    path.length === 0 && type === JSON_DOCUMENT ? value : sql`(${valid(value, type)} -> ${jsonPath(path)})`,
  jsonText(value, type, path) {
    const at = sql`${valid(value, type)}, ${jsonPath(path)}`
    return sql`case json_type(${at}) when 'true' then 'true' when 'false' then 'false' else json_extract(${at}) || '' end`
  },
  elements(document, alias) {
    const [value, type] = [ref(alias, 'value'), ref(alias, 'type')]
    return {
      from: sql`json_each(case when json_type(${document}) = 'array' then ${document} end) ${sql.raw(alias)}`,
      position: sql`(${ref(alias, 'key')} + 1)`,
      document: sql`case when ${type} in ('true', 'false') then ${type} when ${type} in ('object', 'array') then ${value} else json_quote(${value}) end`,
      text: sql`case when ${type} in ('true', 'false') then ${type} else ${value} || '' end`,
    }
  },
  json: {
    isA: (document, kind) => sql`json_type(${document}) = ${sql.lit(kind)}`,
    member: (document, path) => sql`(${document} -> ${path})`,
    isScalar(document, json) {
      const kind = (of: Sql) => sql`replace(json_type(${of}), 'integer', 'real')`
      return sql`(${kind(document)} = ${kind(json)} and ${document} ->> '$' is ${json} ->> '$')`
    },
  },
  indexedJson(table, column, { path, member }, value, key, keyType) {
    if (member) return undefined
    // An expression index serves only the same expression, so each usual spelling is tried.
    const dotted = `$.${path.join('.')}`
    const spellings: [string, Sql][] = [
      [`json_extract(${column.name},'${dotted}')`, sql`json_extract(${value}, ${sql.lit(dotted)})`],
      ...[dotted, ...(path.length === 1 ? path : [])].map((at): [string, Sql] => [
        `${column.name}->>'${at}'`,
        sql`${value} ->> ${sql.lit(at)}`,
      ]),
    ]
    const isIndexed = (spelling: string) =>
      table.indexes.some((index) => `${bareExpression(index.parts[0]!)},`.startsWith(`${bareExpression(spelling)},`))
    const expression = spellings.find(([spelling]) => isIndexed(spelling))?.[1]
    const keyText = text(key, keyType)
    return expression && sql`${expression} in (${keyText} || '', ${exactInteger(keyText)})`
  },

  row: (cells) => joinedCells(cells, 100),
  list: ({ row, body, order }) =>
    sql`(select '[' || coalesce(group_concat(${row}, ','${standardOrderBy(order)}), '') || ']'${body})`,
  orderBy: standardOrderBy,
  // A call into JavaScript for every row would cost more than reading it. The column ties the test to its table's loop.
  interruptCheck: (column) => sql`(random() & 255 or joinery_tick(${column}))`,
  raise: (name, row) => sql`json_extract('{}', ${sql.lit(`joinery_raise:${name}`)} || substr(${row}, 1, 0))`,
  hiddenDepth: (max) =>
    paddedDepth(
      max,
      () => sql`'' collate rtrim`,
      (digit) => sql`${digit} || ' '`,
    ),
}
