// The indexes that the model's relations look rows up by, and that the database lacks.

import { sql } from 'kysely'
import { type Column, type Engine, type Table, TEXT, tableLabel } from '../catalog.js'
import { quoteName, quoteTable } from '../db/catalog/quote.js'
import { hierarchyRelations } from '../model/hierarchy.js'
import type { Entity, Hierarchy, Model, Route, Step } from '../model/model.js'
import { columnOf } from '../model/values.js'
import type { JsonPlace } from '../sql/dialects/dialect.js'
import { DIALECTS } from '../sql/dialects/index.js'

interface MissingIndex {
  /** The table and what it is searched by. */
  readonly subject: string
  /** The fields that search the table in this way. */
  readonly users: readonly string[]
  readonly statement: string
}

interface NeededIndex {
  readonly table: Table
  readonly keys: readonly string[]
  /** What follows the table in CREATE INDEX. */
  readonly definition: string
}

export function missingIndexes({ catalog, allEntities, entityKeys }: Model): MissingIndex[] {
  const { engine } = catalog
  const names = new Set(catalog.tables.flatMap((table) => [table.name, ...table.indexes.map((index) => index.name)]))
  const found = new Map<string, MissingIndex & { users: string[] }>()
  for (const entity of allEntities) {
    for (const [user, { table, keys, definition }] of neededBy(engine, entity, entityKeys)) {
      if (table.view) continue
      const target = `${quoteTable(engine, table)} ${definition}`
      if (!found.has(target)) {
        const statement = `CREATE INDEX ${quoteName(engine, indexName(names, table, keys))} ON ${target};`
        found.set(target, { subject: `${tableLabel(table)} (${keys.join(', ')})`, users: [], statement })
      }
      const { users } = found.get(target)!
      if (!users.includes(user)) users.push(user)
    }
  }
  return [...found.values()]
}

function* neededBy(
  engine: Engine,
  entity: Entity,
  entityKeys: Model['entityKeys'],
): Generator<[user: string, NeededIndex]> {
  const { hierarchy } = entity
  for (const { parts } of entityKeys.get(entity.name) ?? []) {
    const columns = parts.flatMap(({ field }) => columnOf(field.value) ?? [])
    if (columns.length > 0) for (const needed of byColumns(engine, entity.table, columns)) yield ['_entities', needed]
  }
  for (const { name, routes } of [...entity.relations.values(), ...hierarchyRelations(hierarchy).values()]) {
    for (const needed of routes.flatMap((route) => alongRoute(engine, route))) yield [`${entity.name}.${name}`, needed]
  }
  if (hierarchy?.closure) {
    const { entity: pairs, ancestor, descendant } = hierarchy.closure
    for (const needed of byColumns(engine, pairs.table, [ancestor])) yield [`${entity.name}.descendants`, needed]
    for (const needed of byColumns(engine, pairs.table, [descendant])) yield [`${entity.name}.ancestors`, needed]
  }
  if (hierarchy?.path) for (const needed of byPath(engine, hierarchy)) yield [`${entity.name}.descendants`, needed]
}

function alongRoute(engine: Engine, { steps }: Route): NeededIndex[] {
  return steps.flatMap((step) => forStep(engine, step))
}

function forStep(engine: Engine, { join, to }: Step): NeededIndex[] {
  const { table } = to.entity
  switch (join.kind) {
    case 'keys': {
      const values = join.pairs.map(([, value]) => value)
      const columns = values.flatMap((value) => columnOf(value) ?? [])
      const constants = to.constants.flatMap(([value]) => columnOf(value) ?? [])
      if (to.mirror) return [to.mirror.left, to.mirror.right].flatMap((side) => byColumns(engine, table, side))
      if (columns.length > 0) return byColumns(engine, table, columns, constants)
      return values.flatMap((value) => (value.kind === 'path' ? byJson(engine, table, value.column, value) : []))
    }
    case 'elements': {
      const { holder, array, key } = join.join
      if (holder === 'to') return byJson(engine, table, array.column, array)
      return key.kind === 'column' ? byColumns(engine, table, [key.column]) : []
    }
    case 'union':
      return join.routes.flatMap((route) => alongRoute(engine, route))
    case 'first':
      return [join.route, join.backwards ?? []].flat().flatMap((route) => alongRoute(engine, route))
    default:
      // A walk repeats `children` or `parent`, and nothing is known of a custom condition.
      return []
  }
}

/** An index serves when it starts with a column of the key, after any that are compared with constants. */
function byColumns(
  engine: Engine,
  table: Table,
  key: readonly Column[],
  constants: readonly Column[] = [],
): NeededIndex[] {
  const has = (columns: readonly Column[], name?: string) => columns.some((column) => column.name === name)
  const indexes = table.indexes.filter(({ method }) => method === 'btree' || method === 'hash')
  const orders = [table.primaryKey.map((column) => column.name), ...indexes.map((index) => index.parts)]
  const firstFree = (parts: readonly string[]) => parts.find((part) => !has(constants, part))
  if (orders.some((parts) => has(key, firstFree(parts)))) return []
  const columns = [...constants, ...key]
  const parts = columns.map(
    (column) => quoteName(engine, column.name) + (DIALECTS[engine.name].tools.indexPrefix?.(column.type) ?? ''),
  )
  return [{ table, keys: columns.map((column) => column.name), definition: `(${parts.join(', ')})` }]
}

function byPath(engine: Engine, { entity: { table }, path }: Hierarchy): NeededIndex[] {
  const { column } = path!
  const definition = DIALECTS[engine.name].tools.pathIndex?.(table, column, quoteName(engine, column.name))
  if (definition === undefined) return byColumns(engine, table, [column])
  return definition ? [{ table, keys: [column.name], definition }] : []
}

/** Nothing is asked for where the engine has no index that a statement could use. */
function byJson(engine: Engine, table: Table, column: Column, place: JsonPlace): NeededIndex[] {
  const dialect = DIALECTS[engine.name]
  if (dialect.indexedJson?.(table, column, place, sql`null`, sql`null`, TEXT)) return []
  const definition = dialect.tools.jsonIndex?.(column, quoteName(engine, column.name), place)
  return definition ? [{ table, keys: [[column.name, ...place.path].join('->')], definition }] : []
}

function indexName(taken: Set<string>, table: Table, keys: readonly string[]): string {
  const stem = [table.name, ...keys].join('_').replace(/\W+/g, '_').toLowerCase().slice(0, 54)
  let name = `${stem}_idx`
  for (let n = 2; taken.has(name); n++) name = `${stem}_idx${n}`
  taken.add(name)
  return name
}
