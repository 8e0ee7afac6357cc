// Writes rows under their operation's rule: its policy, its `set` and its hooks. Root and nested writes share these.

import { isDeepStrictEqual } from 'node:util'
import { isExpression } from 'kysely'
import { type Column, type SqlType, TEXT } from '../../catalog.js'
import { columnValue } from '../../model/values.js'
import { groupBy } from '../../util/group-by.js'
import { Changes } from '../changes.js'
import { storedRows } from '../find.js'
import type { Input } from '../rows.js'
import type { Rows, Store } from '../store.js'
import { callHook, deferAfter, hasHooks, rowFor } from './hooks.js'
import { sumOf } from './increment.js'
import { type Operation, requirePermitted } from './operation.js'
import { applySet, callSet, isNeededEarly, type SetValues } from './set.js'

/** What is to be written to a row. */
export interface Write {
  readonly operation: Operation
  /** What `set` and the hooks get. */
  readonly input: Input
  readonly changes: Changes
  readonly at: string
  /** The nested writes that need the row's key. */
  readonly later?: readonly ((key: readonly string[]) => Promise<void>)[]
}

export function changesIn({ tx }: Store): Changes {
  return new Changes(tx.state.runtime.engine)
}

function eachOf(rows: Rows): Rows[] {
  return rows.keys.map((key) => ({ ...rows, keys: [key] }))
}

/** Returns the new row's values of `into.by`. */
export async function applyCreate(
  store: Store,
  { operation, input, changes, at, later = [] }: Write,
  into: Omit<Rows, 'keys'>,
  known?: SetValues,
): Promise<string[]> {
  await applySet(store.tx, operation, await callSet(store.tx, operation, input, at, known), changes, at)
  await callHook(store, operation.rule?.before, input, undefined)
  const key = await store.insert(into.entity, { changes, at }, operation, into.by)
  for (const write of later) await write(key)
  await deferAfter(store, operation, input, { ...into, keys: [key] })
  return key
}

export interface UpdateOptions {
  /** The rows have been chosen by the operation's policy, and one that the database skips is only left out of the count. */
  readonly bulk?: boolean
  /** What is added to each row's numbers. */
  readonly amounts?: Input
}

/** Rows that get the same values. */
interface Alike {
  readonly keys: (readonly string[])[]
  readonly sums: Input
  readonly values: SetValues
}

/** The rows must be locked, and unless it is a bulk write have passed `requirePermitted`. Returns how many were changed. */
export async function applyUpdate(
  store: Store,
  write: Write,
  rows: Rows,
  { bulk, amounts = {} }: UpdateOptions = {},
): Promise<number> {
  const { operation, at, later = [] } = write
  const { entity, rule } = operation
  let count = 0
  // One row at a time, so that a row which the database skips keeps its relations too.
  for (const some of later.length > 0 || hasHooks(operation) ? eachOf(rows) : [rows]) {
    for (const { keys, sums, values } of await byNewValues(store, write, some, amounts)) {
      const [part, input, changes] = [{ ...rows, keys }, { ...write.input, ...sums }, write.changes.copy()]
      for (const [name, sum] of Object.entries(sums)) changes.field(entity.fields.get(name)!, sum, `increment.${name}`)
      await applySet(store.tx, operation, values, changes, at, part)
      if (rule?.before) {
        const row = await rowFor(store, operation, part)
        if (!row) continue
        await callHook(store, rule.before, input, row)
      }
      const changed = await store.update(part, changes, at, { bulk, under: operation })
      count += changed
      if (changed === 0) continue
      for (const nested of later) await nested(keys[0]!)
      await deferAfter(store, operation, input, part)
    }
    if (bulk && hasHooks(operation)) await store.checkpoint(at)
  }
  return count
}

/** `set` is called for each row. Neighbours for which it and `increment` give the same share a statement. */
async function byNewValues(
  store: Store,
  { operation, input, changes, at }: Write,
  rows: Rows,
  amounts: Input,
): Promise<Alike[]> {
  const { tx } = store
  const fields = Object.keys(amounts).map((name) => operation.entity.fields.get(name)!)
  if (fields.length === 0 && !operation.rule?.set.size) return [{ keys: [...rows.keys], sums: {}, values: new Map() }]
  const present =
    fields.length > 0 ? await storedRows(tx, rows, fields) : rows.keys.map((key) => [key, {} as Input] as const)
  const summed = present.map(([key, row]) => {
    const sums = fields.map((field) => [field.name, sumOf(tx, field, row[field.name], amounts[field.name])] as const)
    return { key, sums: Object.fromEntries(sums) }
  })
  // An expression that is evaluated beforehand may depend on its row.
  const comparable = (values: SetValues) =>
    [...values].map(([column, value]) =>
      !isExpression(value) ? value : isNeededEarly(tx, operation, changes, column) ? Symbol() : value.toOperationNode(),
    )
  const groups: Alike[] = []
  for (const { key, sums } of [...groupBy(summed, (row) => JSON.stringify(row.sums)).values()].flat()) {
    const values = await callSet(tx, operation, { ...input, ...sums }, at)
    const last = groups.at(-1)
    if (last && isDeepStrictEqual([last.sums, comparable(last.values)], [sums, comparable(values)])) last.keys.push(key)
    else groups.push({ keys: [key], sums, values })
  }
  return groups
}

/** Soft where the type has soft deletion, unless `force` is set. The rows must be locked. Returns how many were deleted. */
export async function applyDelete(
  store: Store,
  operation: Operation,
  rows: Rows,
  at: string,
  { force = false, bulk = false } = {},
): Promise<number> {
  const { softDelete } = rows.entity
  const remove = (some: Rows) =>
    !softDelete || force
      ? store.delete(some, at, { bulk })
      : store.update(some, trashing(store, softDelete, at), at, { leaving: true, bulk })
  if (!bulk) await requirePermitted(store.tx, operation, rows, at)
  if (!hasHooks(operation)) return remove(rows)
  const { before, after } = operation.rule!
  let count = 0
  for (const one of eachOf(rows)) {
    const row = await rowFor(store, operation, one)
    if (row) await callHook(store, before, {}, row)
    const removed = row ? await remove(one) : 1
    if (row && removed > 0) store.defer(() => callHook(store, after, {}, row))
    if (bulk) await store.checkpoint(at)
    count += removed
  }
  return count
}

/** It takes `delete`'s policy, and runs `update`'s hooks. */
export async function applyRestore(store: Store, deletion: Operation, rows: Rows, at: string): Promise<void> {
  await requirePermitted(store.tx, deletion, rows, at)
  const { entity } = deletion
  const hooks = entity.rules?.update
  const operation: Operation = { entity, kind: 'update', rule: hooks && { ...hooks, set: new Map() }, trusted: true }
  const changes = changesIn(store)
  changes.key(columnValue(rows.entity.softDelete!), null, TEXT, at)
  await applyUpdate(store, { operation, input: {}, changes, at }, rows)
}

function trashing(store: Store, softDelete: Column, at: string): Changes {
  const changes = changesIn(store)
  // Where dates have no type, a column of numbers or texts gets the date in the form of its other values.
  const isUntyped = store.tx.state.runtime.engine.dynamicTypes && ['int', 'text', 'any'].includes(softDelete.type.kind)
  const type: SqlType = isUntyped ? { ...softDelete.type, kind: 'datetime', scale: 0 } : softDelete.type
  changes.key({ ...columnValue(softDelete), type }, nowAs(type), TEXT, at)
  return changes
}

function nowAs({ kind, scale = 0 }: SqlType): string {
  const iso = new Date().toISOString()
  if (kind === 'bool' || kind === 'bits') return '1'
  if (kind === 'int' || kind === 'decimal' || kind === 'float') return String(Math.floor(Date.now() / 1000))
  if (kind === 'date') return iso.slice(0, 10)
  return iso.slice(0, scale >= 3 ? 23 : 19).replace('T', ' ')
}
