// Creates, changes and deletes rows from a client's input. It calls, and is called by, the writers of relations.

import { type SqlType, TEXT } from '../catalog.js'
import { badInput } from '../errors.js'
import type { Entity, Relation } from '../model/model.js'
import { columnValue } from '../model/values.js'
import { nestedWriteOf } from '../model/writable.js'
import { Changes } from './changes.js'
import { writeArray } from './relations/arrays.js'
import { writeHasMany, writeHasOne, writeToOne } from './relations/foreign-keys.js'
import { writeJunction } from './relations/junctions.js'
import { type Rows, rowsByKey, type Store } from './store.js'

export type Input = Readonly<Record<string, unknown>>

/** One row's part of a relation's input. */
export interface Nested {
  readonly store: Store
  readonly owner: Entity
  readonly key: readonly string[]
  readonly relation: Relation
  readonly input: Input
  readonly at: string
}

export function changesIn({ tx }: Store): Changes {
  return new Changes(tx.state.runtime.engine)
}

/** `changes` may hold what the new row gets from its parent. */
export async function createRow(
  store: Store,
  entity: Entity,
  input: Input,
  at: string,
  changes = changesIn(store),
): Promise<string[]> {
  const later = await collect(store, entity, input, at, changes)
  const key = await store.insert(entity, changes, at)
  for (const write of later) await write(key)
  return key
}

/** The rows must have been found, and be locked. Returns how many were changed. */
export async function updateRows(
  store: Store,
  entity: Entity,
  keys: Rows['keys'],
  input: Input,
  at: string,
  bulk = false,
): Promise<number> {
  if (keys.length === 0) return 0
  if (keys.length > 1) refuseSharedChildren(entity, input, at)
  const changes = changesIn(store)
  const later = await collect(store, entity, input, at, changes)
  if (later.length === 0) return store.update(rowsByKey(entity, keys), changes, at, { bulk })
  // One row at a time, so that a row which the database skips keeps its relations too.
  let count = 0
  for (const key of keys) {
    if ((await store.update(rowsByKey(entity, [key]), changes, at, { bulk })) === 0) continue
    for (const write of later) await write(key)
    count++
  }
  return count
}

/** A child has one parent, so all rows but the last would lose it again. */
function refuseSharedChildren(owner: Entity, input: Input, at: string): void {
  for (const [name, given] of Object.entries(input)) {
    const relation = owner.relations.get(name)
    if (relation?.writable === 'owned' && [(given as Input | null)?.connect ?? []].flat().length > 0) {
      throw badInput(`${at}.${name}.connect names a row that can belong to one ${owner.name}, and several match.`)
    }
  }
}

/** Soft where the type has soft deletion, unless `force` is set. */
export async function deleteRows(
  store: Store,
  rows: Rows,
  at: string,
  { force = false, bulk = false } = {},
): Promise<number> {
  const { softDelete } = rows.entity
  if (!softDelete || force) return store.delete(rows, at, { bulk })
  const changes = changesIn(store)
  const target = columnValue(softDelete)
  // Where dates have no type, a column of numbers or texts gets this date in the form of its other values.
  const isUntyped = store.tx.state.runtime.engine.dynamicTypes && ['int', 'text', 'any'].includes(softDelete.type.kind)
  const type: SqlType = isUntyped ? { ...softDelete.type, kind: 'datetime', scale: 0 } : softDelete.type
  changes.key({ ...target, type }, nowAs(type), TEXT, at)
  return store.update(rows, changes, at, { leaving: true, bulk })
}

export async function restoreRows(store: Store, rows: Rows, at: string, changes = changesIn(store)): Promise<void> {
  const { softDelete } = rows.entity
  if (softDelete) changes.key(columnValue(softDelete), null, TEXT, at)
  await store.update(rows, changes, at)
}

function nowAs({ kind, scale = 0 }: SqlType): string {
  const iso = new Date().toISOString()
  if (kind === 'bool' || kind === 'bits') return '1'
  if (kind === 'int' || kind === 'decimal' || kind === 'float') return String(Math.floor(Date.now() / 1000))
  if (kind === 'date') return iso.slice(0, 10)
  return iso.slice(0, scale >= 3 ? 23 : 19).replace('T', ' ')
}

export async function setFields(
  store: Store,
  entity: Entity,
  input: Input,
  at: string,
  changes: Changes,
): Promise<void> {
  const { access } = store.tx.state
  await access.settle(() => {
    for (const name of Object.keys(input)) access.require(entity, name)
  })
  for (const [name, value] of Object.entries(input)) {
    const field = entity.fields.get(name)
    if (field) changes.field(field, value, `${at}.${name}`)
  }
}

/** Gathers what goes into the row itself, and returns the writes that need its key. */
async function collect(store: Store, owner: Entity, input: Input, at: string, changes: Changes) {
  await setFields(store, owner, input, at, changes)
  const writers = { hasOne: writeHasOne, hasMany: writeHasMany, junction: writeJunction, array: writeArray }
  const later: ((key: readonly string[]) => Promise<void>)[] = []
  for (const [name, given] of Object.entries(input)) {
    const relation = owner.relations.get(name)
    if (!relation) continue
    const kind = nestedWriteOf(relation)!
    // As for a field, null takes a to-one away. A list has no such state.
    const value = (given ?? (relation.single ? { disconnect: true } : {})) as Input
    const nested = { store, owner, relation, input: value, at: `${at}.${name}` }
    if (kind === 'toOne') await writeToOne(nested, changes)
    else later.push((key) => writers[kind]({ ...nested, key }))
  }
  return later
}
