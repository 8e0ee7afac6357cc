// How names in the config become columns and values.

import { type Catalog, type Column, JSON_DOCUMENT, type SqlType, type Table, TEXT, tableLabel } from '../catalog.js'
import { groupBy } from '../util/group-by.js'
import { memoizeByObject } from '../util/memoize.js'
import { nearestNames } from '../util/suggest.js'
import { type ArrayJoin, nextId, type Value } from './model.js'
import { loose, looseSingular, matching } from './names.js'
import { Mistake } from './problems.js'

const columnValues = new WeakMap<Column, Value>()

export function columnValue(column: Column): Value {
  let value = columnValues.get(column)
  if (!value) {
    value = { id: nextId(), kind: 'column', column, type: column.type }
    columnValues.set(column, value)
  }
  return value
}

export function pathValue(column: Column, path: readonly string[], as: 'text' | 'document'): Value {
  return { id: nextId(), kind: 'path', column, path, type: as === 'text' ? TEXT : JSON_DOCUMENT }
}

export function converted(of: Value, type: SqlType): Value {
  return { id: nextId(), kind: 'converted', of, type }
}

/** The column that a value is, if it is no more than a column. */
export function columnOf(value: Value | undefined): Column | undefined {
  return value?.kind === 'column' ? value.column : undefined
}

export function isNullable(value: Value): boolean {
  return value.kind !== 'column' || value.column.nullable
}

export function findColumn(table: Table, name: string): Column | undefined {
  const found = matching(table.columns, name)
  if (found.length > 1) {
    const names = found.map((column) => `"${column.name}"`).join(' and ')
    throw new Mistake(`"${name}" could be the columns ${names} of ${tableLabel(table)}. Name one exactly.`)
  }
  return found[0]
}

export function requireColumn(table: Table, name: string): Column {
  const column = findColumn(table, name)
  if (column) return column
  refuseUngranted(table.ungranted, name)
  const names = table.columns.map((candidate) => candidate.name)
  throw new Mistake(`The table ${tableLabel(table)} has no column "${name}".${nearestNames(name, names)}`)
}

/** For a table or column that the catalog lacks: it may exist, without a grant. */
export function refuseUngranted(ungranted: readonly string[] | undefined, name: string): void {
  const found = ungranted?.find((candidate) => looseSingular(candidate) === looseSingular(name))
  if (found) throw new Mistake(`needs "${found}", which the database's user may not select. Grant SELECT on it.`)
}

const tablesByName = memoizeByObject((tables: readonly Table[]) => ({
  loose: groupBy(tables, ({ name }) => loose(name)),
  singular: groupBy(tables, ({ name }) => looseSingular(name)),
}))

/** The tables that a bare name could stand for. */
function namesakes(tables: readonly Table[], name: string): Table[] {
  const index = tablesByName(tables)
  return [...new Set([...(index.loose.get(loose(name)) ?? []), ...(index.singular.get(looseSingular(name)) ?? [])])]
}

function tableAmong(candidates: readonly Table[], bare: string, name = bare): Table | undefined {
  const found = matching(candidates, bare, [loose, looseSingular])
  if (found.length < 2) return found[0]
  const names = found.map((table) => `"${tableLabel(table)}"`).join(' and ')
  throw new Mistake(`"${name}" could be the tables ${names}. Name one exactly with \`table\`.`)
}

/** A table by `schema.table`, or by a bare name that would find it in SQL too. */
export function findTable({ tables, schema = '' }: Catalog, name: string): Table | undefined {
  const dot = name.indexOf('.')
  const inSchema = (table: Table) => loose(table.schema ?? schema) === loose(name.slice(0, dot))
  const visible = tableAmong(
    namesakes(tables, name).filter((table) => table.visible),
    name,
  )
  const bare = name.slice(dot + 1)
  return visible ?? (dot > 0 ? tableAmong(namesakes(tables, bare).filter(inSchema), bare, name) : undefined)
}

/** Where there must be a table, a bare name also finds one of another schema. */
export function requireTable(catalog: Catalog, name: string): Table {
  const table = findTable(catalog, name) ?? (name.includes('.') ? undefined : tableAmong(catalog.tables, name))
  if (table) return table
  refuseUngranted(catalog.ungranted, name.slice(name.indexOf('.') + 1))
  throw new Mistake(`The database has no table "${name}".${nearestNames(name, catalog.tables.map(tableLabel))}`)
}

/** `column`, or `column->key->key`. */
export function parseValue(table: Table, text: string, as: 'text' | 'document' = 'text'): Value {
  if (!text.includes('->') || findColumn(table, text)) return columnValue(requireColumn(table, text))
  if (text.includes('[]')) throw new Mistake(`"${text}" names an array. Only belongsToJson and hasManyJson take one.`)
  const [name, ...path] = splitPath(text)
  return pathValue(requireJsonColumn(table, name!), path, as)
}

/** `column`, `column->ids`, or `column->objects[]->id`. */
export function parseArray(table: Table, text: string): ArrayJoin['array'] {
  const [head = '', member = '', ...rest] = text.split('[]')
  if (rest.length > 0) throw new Mistake(`"${text}" has more than one []. Arrays inside arrays cannot hold keys.`)
  const [name, ...path] = splitPath(head)
  const column = requireColumn(table, name!)
  const isNative = column.type.kind === 'array' && path.length === 0 && !member
  return { column: isNative ? column : requireJsonColumn(table, name!), path, member: splitPath(member).slice(1) }
}

function splitPath(text: string): string[] {
  const parts = text.split(/\s*->>?\s*/)
  // These keys are written into SQL as they are, where an expression index can match them.
  const odd = parts.slice(1).find((part) => !/^[^"'\\?\p{Cc}]+$/u.test(part))
  if (odd !== undefined) throw new Mistake(`The JSON path "${text}" has an empty key, or one with ", ', \\ or ?.`)
  return parts
}

function requireJsonColumn(table: Table, name: string): Column {
  const column = requireColumn(table, name)
  if (['json', 'text', 'any'].includes(column.type.kind)) return column
  throw new Mistake(`The column ${tableLabel(table)}.${column.name} is ${column.type.native}, which cannot hold JSON.`)
}
