// What a write may change. The generated inputs and the writes themselves both go by this.

import type { Column, Table } from '../catalog.js'
import type { WriteKind } from '../config/types.js'
import type { ArrayJoin, Entity, Field, KeyJoin, KeyPair, Relation, Route, Value } from './model.js'
import { lastStop, pivotOf, targetOf } from './relations/routes.js'
import { columnOf } from './values.js'

/** A key never changes, and the soft-delete and path columns change only by the writes that are meant for them. */
export function isWritable(
  { hierarchy, softDelete, key }: Entity,
  { stored, scalar }: Field,
  action: 'create' | 'update',
): boolean {
  const closed = [softDelete, hierarchy?.path?.column, ...(action === 'update' ? [...key, hierarchy?.key] : [])]
  const column = columnOf(stored)
  return stored !== undefined && scalar !== 'Object' && !(column && closed.includes(column))
}

export function writableFields(entity: Entity, action: 'create' | 'update'): Field[] {
  return [...entity.fields.values()].filter((field) => isWritable(entity, field, action))
}

/** The fields and relations that an operation's input has. */
export function inputsOf(entity: Entity, action: 'create' | 'update'): { fields: Field[]; relations: Relation[] } {
  const rule = entity.rules?.[action]
  const isOffered = ({ name }: { name: string }) => !rule || rule.fields.has(name)
  return {
    fields: writableFields(entity, action).filter(isOffered),
    relations: writableRelations(entity).filter(isOffered),
  }
}

/** The places in its own row that a relation's input writes. */
export function ownKeysOf({ writable, routes }: Relation): (Value | ArrayJoin['array'])[] {
  return routes.flatMap((route): (Value | ArrayJoin['array'])[] => {
    const { join } = route.steps[0]!
    if (writable === 'owner') return [...pairsOf(route), ...route.from.constants].map(([from]) => from)
    return writable === 'array' && join.kind === 'elements' && join.join.holder === 'from' ? [join.join.array] : []
  })
}

/** The fields of a link's pivot that a client may give. */
export function pivotFields(route: Route): Field[] {
  const pivot = pivotOf(route)
  const decided = linkColumns(route)
  return pivot
    ? writableFields(pivot, 'update').filter((field) => !decided.includes(columnOf(field.stored) ?? (null as never)))
    : []
}

export function hasNoDefault(column: Column): boolean {
  return !column.nullable && !column.defaulted && !column.generated
}

/** Whether a create must give the column a value. A trigger may fill any. */
export function isRequired(table: Table, column: Column): boolean {
  return hasNoDefault(column) && !table.triggers?.includes('insert')
}

export type NestedWrite = 'toOne' | 'hasOne' | 'hasMany' | 'junction' | 'array'

/** How a relation is written inside an input; undefined when it cannot be. */
export function nestedWriteOf(relation: Relation): NestedWrite | undefined {
  const { writable, single, routes } = relation
  const target = targetOf(relation)
  const may = (...kinds: WriteKind[]) => kinds.some((kind) => target.mutations.has(kind))
  if (!writable || routes.some((route) => lastStop(route).entity.key.length === 0)) return undefined
  if (writable === 'owner') return single ? 'toOne' : undefined
  if (routes.length > 1) return undefined
  if (writable === 'owned') {
    // The latest of many is a view of a has-many, and writes go through the has-many.
    if (single) return !relation.orderBy && may('create', 'update') ? 'hasOne' : undefined
    return may('create', 'update', 'delete') ? 'hasMany' : undefined
  }
  if (single) return undefined
  const { join, to } = routes[0]!.steps[0]!
  if (join.kind !== 'elements') return to.entity.table.view ? undefined : 'junction'
  return join.join.holder === 'from' || may('update') ? 'array' : undefined
}

export function writableRelations(entity: Entity): Relation[] {
  return [...entity.relations.values()].filter(nestedWriteOf)
}

export function pairsOf({ steps }: Route, step = 0): readonly KeyPair[] {
  return (steps[step]!.join as KeyJoin).pairs
}

/** The columns of a junction that a link itself decides, and its pivot therefore cannot. */
export function linkColumns(route: Route): (Column | undefined)[] {
  const [first, second] = route.steps
  if (!second) return []
  const values = [...pairsOf(route).map(([, to]) => to), ...pairsOf(route, 1).map(([from]) => from)]
  return [...values, ...first!.to.constants.map(([value]) => value)].map(columnOf)
}

/** The field that serves each column of a key, where there is one. */
export function keyFields(entity: Entity): (Field | undefined)[] {
  return entity.key.map((column) => [...entity.fields.values()].find((field) => columnOf(field.read) === column))
}
