// Steps whose keys lie inside JSON.
import { sql } from 'kysely'
import { type Column, isIndexed, JSON_DOCUMENT, type SqlType, TEXT } from '../model/catalog.js'
import { ELEMENT } from '../model/entities.js'
import type { ArrayLink, Value } from '../model/model.js'
import { POSITION } from '../plan/marks.js'
import { wholeTable } from '../plan/path.js'
import type { HopLink, Source } from '../plan/plan.js'
import type { Compiler } from './compiler.js'
import type { Elements, JsonPlace } from './dialects/dialect.js'
import { restrict } from './filter.js'
import { commas, integer, named, ref, type Sql } from './fragments.js'
import { type Row, Scope, withMarks } from './scope.js'
import { open } from './table.js'
import { equalKeys, keyOf, pairSql, valueSql } from './value.js'

/** Returns the element's row and the target's. */
export function followElements(
  c: Compiler,
  scope: Scope,
  from: Row,
  hop: HopLink & { kind: 'elements' },
  source: Source,
): Row[] {
  const { holder, array, key, pairs } = hop.link
  const others = (to: Row) => pairs.map((pair) => pairSql(c, from, to, pair))
  const keyIn = (text: Sql) => c.dialect.convert(text, TEXT, key.type)

  if (holder === 'from') {
    const [elements, text] = expand(c, scope, from, array)
    const element = elementRow(c, scope, hop.element, elements)
    const by = key.kind === 'column' ? [key.column] : []
    // PostgreSQL scans a small table whatever its indexes, and would parse the element again for each row.
    const isParsedOnce = c.dialect.family === 'postgres' && by.some((column) => isIndexed(source.entity.table, column))
    const sought = isParsedOnce ? sql`(select ${keyIn(text)})` : keyIn(text)
    const to = open(c, scope, source, {
      link: (row) => [sql`${valueSql(c, row, key)} = ${sought}`, ...others(row)],
      by,
    })
    return [element, withMarks(to, new Map([[POSITION, elements.position]]))]
  }
  const to = openByJsonKey(c, scope, source, { from, known: key, column: array.column, place: array }, others)
  const [elements, text] = expand(c, scope, to, array)
  scope.where.push(sql`${valueSql(c, from, key)} = ${keyIn(text)}`)
  return [elementRow(c, scope, hop.element, elements), to]
}

/** The elements of every holder's array, whatever they name. */
export function openElements(c: Compiler, scope: Scope, source: Source, within: NonNullable<Source['within']>): Row {
  const [elements] = expand(c, scope, open(c, scope, within.holder), within.array)
  return elementRow(c, scope, source, elements)
}

function elementRow(c: Compiler, scope: Scope, { entity, filter }: Source, { document, position }: Elements): Row {
  const marks = new Map([
    [ELEMENT, document],
    [POSITION, position],
  ])
  const row: Row = { entity, scope, column: (column) => marks.get(column)! }
  restrict(c, row, filter)
  return row
}

/** Adds a row's array to the scope. Returns its elements, and the text of the key in each. */
function expand(c: Compiler, scope: Scope, row: Row, { column, path, member }: ArrayLink['array']): [Elements, Sql] {
  const { dialect } = c
  const elements = dialect.elements(dialect.jsonDocument(row.column(column), column.type, path), c.alias('e'))
  scope.add(elements.from)
  return [elements, member.length > 0 ? dialect.jsonText(elements.document, JSON_DOCUMENT, member) : elements.text]
}

interface JsonLookup {
  readonly from: Row
  readonly known: Value
  readonly column: Column
  readonly place: JsonPlace
}

/**
 * Opens the rows whose JSON names a known key: by an index where there is one. Otherwise the whole table's keys are
 * extracted once for the statement, and each origin looks itself up in those.
 */
export function openByJsonKey(
  c: Compiler,
  scope: Scope,
  source: Source,
  lookup: JsonLookup,
  rest: (row: Row) => Sql[],
): Row {
  const { from, known, column, place } = lookup
  const { entity } = source
  const key = valueSql(c, from, known)
  const byIndex = (value: Sql) => c.dialect.indexedJson?.(entity.table, column, place, value, key, known.type)
  if (entity.key.length === 0 || byIndex(sql`null`)) {
    return open(c, scope, source, { link: (row) => [...[byIndex(row.column(column)) ?? []].flat(), ...rest(row)] })
  }

  const all = new Scope()
  const holder = open(c, all, wholeTable(entity))
  const text = place.member
    ? expand(c, all, holder, { column, path: place.path, member: place.member })[1]
    : c.dialect.jsonText(holder.column(column), column.type, place.path)
  const names = c.dialect.convert(text, TEXT, known.type)
  const keys = (c.dialect.engine === 'postgres' ? lookUpInMap : lookUpInTable)(c, scope, {
    all,
    holder,
    names,
    key,
    type: known.type,
  })
  return open(c, scope, source, {
    link: (row) => [...equalKeys(keyOf(row), keys), ...rest(row)],
    by: entity.key,
    single: true,
  })
}

interface Inversion {
  /** Each `holder` once for each key that it `names`. */
  readonly all: Scope
  readonly holder: Row
  readonly names: Sql
  readonly key: Sql
  readonly type: SqlType
}

/** These engines keep an uncorrelated derived table, and index it by themselves. */
function lookUpInTable(c: Compiler, scope: Scope, { all, holder, names, key, type }: Inversion): Sql[] {
  const alias = c.alias('i')
  const keys = keyOf(holder)
  // MariaDB indexes no long text, so a prefix stands in for it. The caller compares the whole key.
  const short = (value: Sql) =>
    c.dialect.family === 'mysql' && type.kind === 'text'
      ? c.dialect.operand(sql`cast(left(${value}, 100) as char(100))`, type)
      : value
  const query = sql`select distinct ${short(names)} as k, ${commas(named(keys, 'c'))}${all.body()}`
  const kept = c.dialect.engine === 'sqlite' ? sql`with kept as materialized (${query}) select * from kept` : query
  scope.add(sql`(${kept}) ${sql.raw(alias)}`)
  scope.where.push(sql`${ref(alias, 'k')} = ${short(key)}`)
  return keys.map((_, i) => ref(alias, `c${i}`))
}

/** PostgreSQL would scan a derived table for each origin. It computes a scalar subquery once, and searches a jsonb fast. */
function lookUpInMap(c: Compiler, scope: Scope, { all, holder, names, key, type }: Inversion): Sql[] {
  const { dialect } = c
  const columns = holder.entity.key
  const asKey = (value: Sql) => (/citext$/.test(type.native) ? sql`lower(${value}::text)` : dialect.text(value, type))
  const ids = sql`jsonb_build_array(${commas(columns.map((column) => dialect.text(holder.column(column), column.type)))})`
  const groups = sql`select ${asKey(names)} as k, jsonb_agg(distinct ${ids}) as v${all.body()} group by 1`
  const alias = c.alias('i')
  scope.add(
    sql`jsonb_array_elements((select jsonb_object_agg(k, v) from (${groups}) g where k is not null) -> ${asKey(key)}) ${sql.raw(alias)}(v)`,
  )
  return columns.map((column, i) => dialect.operand(sql`(${ref(alias, 'v')} ->> ${integer(i)})`, column.type))
}
