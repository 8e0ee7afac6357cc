import { sql } from 'kysely'
import { INFERRED, isNumber, type SqlType } from '../../../catalog.js'
import { anyOf, commas, joinedCells, parameter, ref, type Sql } from '../../fragments.js'
import { bareExpression, DATE_PATTERN, type Expressions, INTEGER_PATTERN, NUMBER_PATTERN } from '../dialect.js'
import { paging, pipes, standardOrderBy } from '../shared.js'

const CASTS: Partial<Record<SqlType['kind'], string>> = {
  int: 'bigint',
  bits: 'bigint',
  decimal: 'numeric',
  float: 'float8',
  bool: 'boolean',
  uuid: 'uuid',
  date: 'date',
  datetime: 'timestamp',
  time: 'time',
  json: 'jsonb',
}

/** `native` comes from the catalog's own `format_type`, quoted where it needs to be. */
function castOf(type: SqlType): Sql {
  const isOwn = type.kind === 'enum' || type.ordered || (type.kind === 'text' && (type.padded || isCitext(type)))
  return sql.raw(isOwn ? type.native : (CASTS[type.kind] ?? 'text'))
}

export const isCitext = (type: SqlType) => /\bcitext$/.test(type.native)
/** A `money` column that is served as a number. */
export const isAmount = (type: SqlType) => type.native === 'money' && type.kind === 'decimal'
const utc = (value: Sql, type: SqlType) => (type.zoned ? sql`(${value} at time zone 'UTC')` : value)
const quotedCell = (text: Sql) => sql`coalesce('"' || ${text} || '"', 'null')`
const jsonCell = (value: Sql) => sql`coalesce(to_json(${value})::text, 'null')`

function operand(encoded: Sql, type: SqlType): Sql {
  if (type === INFERRED) return encoded
  return type.kind === 'bytes' ? sql`decode(${encoded}, 'hex')` : utc(sql`${encoded}::${castOf(type)}`, type)
}

function text(value: Sql, type: SqlType): Sql {
  if (type.kind === 'bytes') return sql`encode(${value}, 'hex')`
  if (type.kind === 'datetime' || type.kind === 'date') return sql`(to_json(${utc(value, type)}) #>> '{}')`
  // A cast adds the mask of a single address, which the type's own output leaves out.
  if (type.native === 'inet') return sql`abbrev(${value}::inet)`
  // Also for a text: its column may be retyped, and JSON would then make a number or an object of it.
  return sql`${value}::text`
}

/** A failed cast fails the whole statement, so each is guarded. */
function parse(value: Sql, type: SqlType): Sql {
  const when = (pattern: string, result = operand(value, type)) =>
    sql`case when ${value} ~ ${sql.lit(pattern)} then ${result} end`
  switch (type.kind) {
    case 'int':
    case 'bits':
      return when(
        INTEGER_PATTERN,
        sql`case when ${value}::numeric between -9223372036854775808 and 9223372036854775807 then ${value}::bigint end`,
      )
    case 'decimal':
    case 'float':
      return when(NUMBER_PATTERN)
    case 'bool':
      return when('^(true|false|1|0)$')
    case 'uuid':
      return when('^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$')
    case 'bytes':
      return when('^([0-9a-fA-F]{2})*$')
    case 'date':
      return when(DATE_PATTERN)
    case 'time':
      return when('^([01][0-9]|2[0-3]):[0-5][0-9]')
    case 'datetime': {
      const zoned = sql`case when ${value} ~ ':.*([Zz]|[+-][0-9:]+)$' then ${value}::timestamptz at time zone 'UTC' else ${value}::timestamp end`
      return when(DATE_PATTERN, utc(zoned, type))
    }
    case 'enum':
      return sql`case when ${value} = any(enum_range(null::${castOf(type)})::text[]) then ${operand(value, type)} end`
    default:
      return operand(value, type)
  }
}

function jsonb(value: Sql, type: SqlType): Sql {
  if (type.kind === 'array') return sql`to_jsonb(${value})`
  return type.native === 'jsonb' ? value : sql`${value}::jsonb`
}

function descend(value: Sql, path: readonly string[]): Sql {
  return path.length === 0
    ? value
    : sql`(${value}${sql.join(
        path.map((key) => sql` -> ${sql.lit(key)}`),
        sql``,
      )})`
}

/** Inside JSON these types keep their meaning without a cast to text. */
function isPlainElement({ kind, bits }: SqlType): boolean {
  return ['bool', 'date', 'datetime', 'time'].includes(kind) || (kind === 'int' && bits! <= 32)
}

export const postgres: Expressions = {
  operand,
  text,
  concat: pipes,
  comparable(value, type) {
    if (type.kind === 'bits') return sql`${value}::bigint`
    if (isAmount(type)) return sql`${value}::numeric`
    return (type.kind === 'other' && !type.ordered) || type.kind === 'array' ? text(value, type) : value
  },
  // A timestamp with a zone is compared with one without in the session's zone. Arrays of the two have no comparison, and
  // the planner drops this one once it has been parsed.
  unchanged: (column, type) =>
    type.kind === 'datetime'
      ? sql`(true or array[${column}, null] = '{}'::${sql.raw(type.zoned ? 'timestamptz' : 'timestamp')}[])`
      : undefined,
  cell(value, type, number) {
    switch (type.kind) {
      case 'int':
      case 'bits': {
        // The plus makes the statement fail, rather than write bare text into the JSON, if the column is retyped.
        const digits = sql`(+${this.comparable(value, type)})::text`
        return number ? sql`coalesce(${digits}, 'null')` : quotedCell(digits)
      }
      case 'decimal':
        return quotedCell(sql`(+${this.comparable(value, type)})::text`)
      case 'float':
        return jsonCell(sql`${value}::float8`)
      case 'bytes':
        return quotedCell(text(value, type))
      case 'bool':
      case 'date':
      case 'time':
      case 'datetime':
        return jsonCell(utc(value, type))
      case 'array': {
        const element = type.element!
        const cast = element.kind === 'float' ? sql`::float8[]` : isPlainElement(element) ? sql`` : sql`::text[]`
        return jsonCell(sql`to_json(${value}${cast})::text`)
      }
      default:
        return jsonCell(text(value, type))
    }
  },
  convert(value, from, to) {
    if (to.kind === 'json') return jsonb(value, from)
    if (to.kind === 'bool' && (isNumber(from) || from.kind === 'bits'))
      return sql`(${this.comparable(value, from)} <> 0)`
    if (from.kind === 'datetime' || from.kind === 'date') {
      if (['date', 'datetime', 'time'].includes(to.kind)) return operand(utc(value, from), to)
    }
    return parse(text(value, from), to)
  },
  compares(known, sought) {
    if (isNumber(known) && isNumber(sought)) return true
    if (known.kind !== sought.kind) return false
    if (known.kind === 'text') return isCitext(known) === isCitext(sought) && !!known.padded === !!sought.padded
    return known.native === sought.native
  },
  // Left to itself, a parameter is a text in CASE, and an integer in `views * $1`.
  asLiteral: (bound, type) => sql`${bound}::${sql.raw(type)}`,
  computed(expression, type) {
    if (type.kind === 'text' || type.kind === 'date' || type.kind === 'time')
      return sql`(${expression})::${castOf(type)}`
    if (type.kind === 'json') return sql`to_jsonb(${expression})`
    // The epoch of a timestamp without a zone is counted as if it were UTC, so this serves both kinds.
    if (type.kind === 'datetime')
      return sql`(timestamp 'epoch' + extract(epoch from (${expression})) * interval '1 second')`
    return sql`(${expression})`
  },
  aggregate(fn, value, type) {
    if (fn === 'avg') return sql`avg(${value})::float8`
    if (fn === 'sum') return type.kind === 'float' ? sql`sum(${value}::float8)` : sql`sum(${value})`
    if (type.kind === 'uuid') return sql`${sql.raw(fn)}(${value}::text collate "C")::uuid`
    // Most other types that have an order have no min or max.
    if (type.ordered && !['money', 'interval', 'inet'].includes(type.native)) {
      const direction = sql.raw(fn === 'max' ? 'desc' : 'asc')
      return sql`(array_agg(${value} order by ${value} ${direction} nulls last))[1]`
    }
    return sql`${sql.raw(fn)}(${value})`
  },

  isIn(value, type, encodedRow) {
    const list = parameter((values) => values[encodedRow])
    if (type.kind !== 'bytes' && !type.zoned) return sql`${value} = any(${list}::${castOf(type)}[])`
    return sql`${value} = any(array(select ${operand(sql`v`, type)} from unnest(${list}::text[]) v))`
  },
  tuples(tuples, types, alias) {
    const arrays = types.map(
      (_, i) => sql`${parameter((values) => (values[tuples] as string[][]).map((tuple) => tuple[i]))}::text[]`,
    )
    const names = types.map((_, i) => `c${i}`)
    return {
      from: sql`unnest(${commas(arrays)}) with ordinality ${sql.raw(`${alias}(${names.join(', ')}, n)`)}`,
      position: ref(alias, 'n'),
      columns: types.map((type, i) => operand(ref(alias, names[i]!), type)),
    }
  },
  isSame(value, type, encoded) {
    return isCitext(type) ? sql`${value}::text = ${encoded}::text` : sql`${value} = ${operand(encoded, type)}`
  },
  // `is not distinct from` uses no index.
  isNotDistinct: (a, b) => sql`(${a} = ${b} or (${a} is null and ${b} is null))`,
  like(value, type, pattern, ignoreCase) {
    // LIKE refuses a collation that is not deterministic, and under "C" ILIKE knows only ASCII.
    const subject = type.collation ? sql`${value} collate "default"` : value
    return sql`${subject} ${sql.raw(ignoreCase ? 'ilike' : 'like')} ${parameter((values) => values[pattern])} escape '!'`
  },

  jsonDocument: (value, type, path) => descend(jsonb(value, type), path),
  jsonText(value, type, path) {
    const document = type.native === 'json' ? value : jsonb(value, type)
    if (path.length === 0) return sql`(${document} #>> '{}')`
    return sql`(${descend(document, path.slice(0, -1))} ->> ${sql.lit(path.at(-1))})`
  },
  elements: (document, alias) => ({
    from: sql`jsonb_array_elements(case when jsonb_typeof(${document}) = 'array' then ${document} end) with ordinality ${sql.raw(alias)}(v, n)`,
    position: ref(alias, 'n'),
    document: ref(alias, 'v'),
    text: sql`(${ref(alias, 'v')} #>> '{}')`,
  }),
  json: {
    test: (document, test, given) =>
      test === 'contains'
        ? sql`${document} @> ${given}::jsonb`
        : sql`(${document} ? ${given}::text and jsonb_typeof(${document}) = 'object')`,
  },
  indexedJson(table, column, { path, member }, value, key, keyType) {
    const keyText = text(key, keyType)
    const hasIndex = (method: string, steps: string[]) =>
      table.indexes.some(
        (index) =>
          index.method === method && bareExpression(index.parts[0]!) === bareExpression(column.name + steps.join('')),
      )
    const steps = path.map((name) => `->'${name}'`)
    if (!member && hasIndex('btree', [...steps.slice(0, -1), `->>'${path.at(-1)}'`])) {
      return sql`${this.jsonText(value, column.type, path)} = ${keyText}`
    }
    const { element } = column.type
    if (element) {
      return hasIndex('gin', [])
        ? sql`${value} @> array[${parse(keyText, element)}]::${sql.raw(column.type.native)}`
        : undefined
    }
    // A GIN index on the column, or on a part of it, answers containment at any depth below.
    const depth = Array.from({ length: path.length + 1 }, (_, n) => n).find((n) => hasIndex('gin', steps.slice(0, n)))
    if (depth === undefined || column.type.native !== 'jsonb') return undefined
    const wrap = (keys: readonly string[], inner: Sql) =>
      keys.reduceRight((document, name) => sql`jsonb_build_object(${sql.lit(name)}, ${document})`, inner)
    const forms = [sql`to_jsonb(${keyText})`, sql`to_jsonb(${parse(keyText, { kind: 'int', native: 'bigint' })})`]
    return anyOf(
      forms.map((form) => {
        const inner = member ? sql`jsonb_build_array(${wrap(member, form)})` : form
        return sql`${descend(value, path.slice(0, depth))} @> ${wrap(path.slice(depth), inner)}`
      }),
    )
  },

  row: (cells) => joinedCells(cells, 100),
  // An array keeps the order of its subquery, which spares the second sort that an ordered aggregate needs.
  list: (parts) =>
    sql`'[' || array_to_string(array(select ${parts.row}${parts.body}${standardOrderBy(parts.order)}${paging(parts)}), ',') || ']'`,
  orderBy: standardOrderBy,
  raise: (name, row) => sql`(${sql.lit(`joinery_raise:${name}`)} || left(${row}::text, 0))::integer`,
  // Intervals compare as if a day had 24 hours, but keep their days.
  hiddenDepth: () => ({
    columns: ['depth'],
    start: [sql`interval '0'`],
    next: (walk) => [sql`${ref(walk, 'depth')} + interval '1 day -24 hours'`],
    read: (walk) => sql`date_part('day', ${ref(walk, 'depth')})::integer`,
  }),
}
