// Steps whose keys lie inside JSON.
import { sql } from 'kysely'
import { type Column, isIndexed, JSON_DOCUMENT, TEXT } from '../catalog.js'
import { ELEMENT } from '../model/entities.js'
import type { ArrayJoin, Value } from '../model/model.js'
import type { HopJoin, Source } from '../plan/plan.js'
import { POSITION } from '../plan/pseudo-columns.js'
import { allRows } from '../plan/rows/join-path.js'
import type { Compiler } from './compiler.js'
import type { Elements, JsonPlace } from './dialects/dialect.js'
import { restrict } from './filter.js'
import type { Sql } from './fragments.js'
import { type Row, Scope, withPseudoColumns } from './scope.js'
import { open } from './table.js'
import { equalKeys, keyOf, pairSql, valueSql } from './value.js'

/**
 * Follows a hop through a JSON array of keys. Returns the element's row and the target's.
 *
 * ```
 * users { skills { name } }, with the keys at options->skills[]->tag_id
 *
 * from jsonb_array_elements(u.options -> 'skills') with ordinality e (v, n)
 * cross join tags t where t.id = (e.v ->> 'tag_id')::bigint
 * ```
 */
export function followElements(
  c: Compiler,
  scope: Scope,
  from: Row,
  hop: HopJoin & { kind: 'elements' },
  source: Source,
): Row[] {
  const { holder, array, key, pairs } = hop.join
  const others = (to: Row) => pairs.map((pair) => pairSql(c, from, to, pair))
  const keyIn = (text: Sql) => c.dialect.convert(text, TEXT, key.type)

  if (holder === 'from') {
    const [elements, text] = expand(c, scope, from, array)
    const element = elementRow(c, scope, hop.element, elements)
    const by = key.kind === 'column' ? [key.column] : []
    // PostgreSQL scans a small table whatever its indexes, and would parse the element again for each row.
    const isParsedOnce =
      c.dialect.correlation === 'lateral' && by.some((column) => isIndexed(source.entity.table, column))
    const sought = isParsedOnce ? sql`(select ${keyIn(text)})` : keyIn(text)
    const to = open(c, scope, source, {
      on: (row) => [sql`${valueSql(c, row, key)} = ${sought}`, ...others(row)],
      by,
    })
    return [element, withPseudoColumns(to, new Map([[POSITION, elements.position]]))]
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
  const pseudoColumns = new Map([
    [ELEMENT, document],
    [POSITION, position],
  ])
  const row: Row = { entity, scope, column: (column) => pseudoColumns.get(column)! }
  restrict(c, row, filter)
  return row
}

/** Adds a row's array to the scope. Returns its elements, and the text of the key in each. */
function expand(c: Compiler, scope: Scope, row: Row, { column, path, member }: ArrayJoin['array']): [Elements, Sql] {
  const { dialect } = c
  const elements = dialect.elements(
    dialect.jsonDocument(row.column(column), column.type, path),
    c.alias(`${column.name}_elements`),
  )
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
    return open(c, scope, source, { on: (row) => [...[byIndex(row.column(column)) ?? []].flat(), ...rest(row)] })
  }

  const all = new Scope()
  const holder = open(c, all, allRows(entity))
  const text = place.member
    ? expand(c, all, holder, { column, path: place.path, member: place.member })[1]
    : c.dialect.jsonText(holder.column(column), column.type, place.path)
  const { table, conditions, holderKey } = c.dialect.keyIndex({
    body: all.body(),
    named: c.dialect.convert(text, TEXT, known.type),
    sought: key,
    type: known.type,
    holder: entity.key.map((part) => ({ value: holder.column(part), type: part.type })),
    alias: c.alias(`${column.name}_keys`),
  })
  scope.add(table)
  scope.where.push(...conditions)
  const on = (row: Row) => [...equalKeys(keyOf(row), holderKey), ...rest(row)]
  return open(c, scope, source, { on, by: entity.key, single: true })
}
