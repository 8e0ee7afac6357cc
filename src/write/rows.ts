// Creates and changes rows from a client's input. It calls, and is called by, the writers of relations.
import { badInput } from '../errors.js'
import type { Entity, Relation } from '../model/model.js'
import { nestedWriteOf } from '../model/writable.js'
import type { Changes } from './changes.js'
import { writeArray } from './relations/arrays.js'
import { writeHasMany, writeHasOne } from './relations/children.js'
import { type Connectable, findConnectable, needsNoStatement, writeToOne } from './relations/foreign-keys.js'
import { writeJunction } from './relations/junctions.js'
import { applyCreate, applyUpdate, changesIn, type UpdateOptions } from './rules/apply.js'
import { requireFields } from './rules/fields.js'
import { hasHooks } from './rules/hooks.js'
import { type Operation, requirePermitted } from './rules/operation.js'
import { applySet, callSet, type SetValues } from './rules/set.js'
import { type Insertion, type Rows, rowsByKey, type Store } from './store.js'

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

export interface CreateOptions {
  /** What the new row gets from its parent. */
  readonly changes?: Changes
  /** What `set` has given already. */
  readonly known?: SetValues
}

export async function createRow(
  store: Store,
  operation: Operation,
  input: Input,
  at: string,
  { changes = changesIn(store), known }: CreateOptions = {},
): Promise<string[]> {
  // First, so that a request which `set` refuses learns nothing else.
  const values = await callSet(store.tx, operation, input, at, known)
  const later = await collect(store, operation, input, at, changes)
  return applyCreate(store, { operation, input, changes, at, later }, rowsByKey(operation.entity, []), values)
}

/** Returns the keys in order. Rows without hooks or nested writes share statements. `inherited` comes from their parent. */
export async function createRows(
  store: Store,
  operation: Operation,
  inputs: readonly Input[],
  at: string,
  inherited?: Changes,
): Promise<string[][]> {
  const { entity } = operation
  const isBatched = inputs.length > 1 && !hasHooks(operation)
  const connectable = isBatched ? await findConnectable(store, entity, inputs) : undefined
  const keys: string[][][] = []
  const waiting: Insertion[] = []
  const flush = async () => keys.push(await store.insertAll(entity, waiting.splice(0), operation))
  for (const [i, input] of inputs.entries()) {
    const [place, changes] = [`${at}.${i}`, inherited?.copy() ?? changesIn(store)]
    if (connectable && needsNoStatement(entity, input, connectable)) {
      const values = await callSet(store.tx, operation, input, place)
      await collect(store, operation, input, place, changes, connectable)
      await applySet(store.tx, operation, values, changes, place)
      waiting.push({ changes, at: place })
      continue
    }
    await flush()
    keys.push([await createRow(store, operation, input, place, { changes })])
    if (!inherited && hasHooks(operation)) await store.checkpoint(place)
  }
  await flush()
  return keys.flat()
}

/** The rows must have been found, and be locked. Returns how many were changed. */
export async function updateRows(
  store: Store,
  operation: Operation,
  keys: Rows['keys'],
  input: Input,
  at: string,
  options: UpdateOptions = {},
): Promise<number> {
  if (keys.length === 0) return 0
  const { entity } = operation
  const rows = rowsByKey(entity, keys)
  if (keys.length > 1) refuseSharedChildren(entity, input, at)
  if (!options.bulk) await requirePermitted(store.tx, operation, rows, at)
  for (const name of Object.keys(options.amounts ?? {})) store.tx.state.access.require(entity, name)
  const changes = changesIn(store)
  const later = await collect(store, operation, input, at, changes)
  return applyUpdate(store, { operation, input, changes, at, later }, rows, options)
}

/** A child has one parent, so all rows but the last would lose it again. */
function refuseSharedChildren(owner: Entity, input: Input, at: string): void {
  for (const [name, given] of Object.entries(input)) {
    const shared = ['connect', 'firstOrCreate'].find(
      (kind) => [(given as Input | null)?.[kind] ?? []].flat().length > 0,
    )
    if (owner.relations.get(name)?.writable === 'owned' && shared) {
      throw badInput(`${at}.${name}.${shared} names a row that can belong to one ${owner.name}, and several match.`)
    }
  }
}

export function setFields(store: Store, entity: Entity, input: Input, at: string, changes: Changes): void {
  for (const name of Object.keys(input)) store.tx.state.access.require(entity, name)
  for (const [name, value] of Object.entries(input)) {
    if (!entity.relations.has(name)) changes.field(entity.findField(name)!, value, `${at}.${name}`)
  }
}

/** Gathers what goes into the row itself, and returns the writes that need its key. */
export async function collect(
  store: Store,
  operation: Operation,
  input: Input,
  at: string,
  changes: Changes,
  connectable?: Connectable,
) {
  const owner = operation.entity
  requireFields(operation, Object.keys(input), at)
  setFields(store, owner, input, at, changes)
  const writers = { hasOne: writeHasOne, hasMany: writeHasMany, junction: writeJunction, array: writeArray }
  const later: ((key: readonly string[]) => Promise<void>)[] = []
  for (const [name, given] of Object.entries(input)) {
    const relation = owner.relations.get(name)
    if (!relation) continue
    const kind = nestedWriteOf(relation)!
    // As for a field, null takes a to-one away. A list has no such state.
    const value = (given ?? (relation.single ? { disconnect: true } : {})) as Input
    const nested = { store, owner, relation, input: value, at: `${at}.${name}` }
    if (kind === 'toOne') await writeToOne(nested, operation, changes, connectable)
    else later.push((key) => writers[kind]({ ...nested, key }))
  }
  return later
}
