import { badInput } from '../../errors.js'
import type { Route } from '../../model/model.js'
import { lastStop, targetOf } from '../../model/relations/routes.js'
import type { Changes } from '../changes.js'
import { type Found, find, keyText, notFound, related, valuesOf } from '../find.js'
import { createRow, createRows, type Input, type Nested, updateRows } from '../rows.js'
import { applyDelete, applyUpdate, changesIn } from '../rules/apply.js'
import { requireWritable } from '../rules/fields.js'
import { type Operation, operationOn, requirePermitted } from '../rules/operation.js'
import { type Rows, rowsByKey, type Store } from '../store.js'
import { lookUp } from '../upsert.js'

import { onlyChange, point, sides, unpoint } from './foreign-keys.js'

/** The changes that put a row under the owner. */
async function adoption({ store, owner, key, relation }: Nested, at: string): Promise<Changes> {
  const [route] = relation.routes as [Route]
  const [referenced, theirs] = sides(route)
  const changes = changesIn(store)
  point(changes, theirs, referenced, await valuesOf(store, owner, key, referenced), lastStop(route), at)
  return changes
}

/** An update that a relation makes to rows at its other end. It needs all that the same update would at the root. */
export async function updateOthers(
  store: Store,
  operation: Operation,
  rows: Rows,
  changes: Changes,
  at: string,
): Promise<void> {
  await requirePermitted(store.tx, operation, rows, at)
  await requireWritable(store.tx, operation, changes, at, { rows })
  await applyUpdate(store, { operation, input: {}, changes, at }, rows)
}

async function connect(nested: Nested, ids: readonly unknown[]): Promise<void> {
  const { store, relation } = nested
  const at = `${nested.at}.connect`
  const { entity, trashed } = lastStop(relation.routes[0]!)
  const operation = operationOn(store.tx, entity, 'update', at)
  const found = await find(store, entity, ids, at, { lock: true, trashed })
  await updateOthers(store, operation, rowsByKey(entity, distinctKeys(found)), await adoption(nested, at), at)
}

/** What new children get from the owner, once it is known that this request may give them that. */
async function inheritance(nested: Nested, at: string): Promise<[Operation, Changes]> {
  const { tx } = nested.store
  const operation = operationOn(tx, targetOf(nested.relation), 'create', at)
  const changes = await adoption(nested, nested.at)
  await requireWritable(tx, operation, changes, at)
  return [operation, changes]
}

export async function writeHasOne(nested: Nested): Promise<void> {
  const { store, owner, key, relation, input, at } = nested
  const [kind, value] = onlyChange(input, at) ?? []
  if (!kind) return
  const place = `${at}.${kind}`
  const [route] = relation.routes as [Route]
  const target = targetOf(relation)
  const current = [...(await related(store, owner, key, relation)).values()].map((found) => found.key)
  const lookup =
    kind === 'firstOrCreate' &&
    (await lookUp(store, target, value as Input, place, { lock: true, inherited: await adoption(nested, at) }))
  const next = lookup
    ? lookup.key
    : kind === 'connect'
      ? (await find(store, target, [value], place))[0]!.key
      : undefined
  if (next && current.some((present) => keyText({ key: present }) === keyText({ key: next }))) return
  if (current.length > 0) {
    if (!target.mutations.has('update')) throw badInput(`${at} has a ${target.name} already, which cannot be unlinked.`)
    const operation = operationOn(store.tx, target, 'update', at)
    const changes = changesIn(store)
    unpoint(changes, sides(route)[1], lastStop(route), operation, at)
    await store.lock(rowsByKey(target, current))
    await updateOthers(store, operation, rowsByKey(target, current), changes, at)
  }
  if (kind === 'connect') return connect(nested, [value])
  if (next)
    return updateOthers(
      store,
      operationOn(store.tx, target, 'update', place),
      rowsByKey(target, [next]),
      await adoption(nested, place),
      place,
    )
  if (kind === 'disconnect') return
  const [operation, changes] = await inheritance(nested, place)
  await (lookup ? lookup.create(changes) : createRow(store, operation, value as Input, place, { changes }))
}

export async function writeHasMany(nested: Nested): Promise<void> {
  const { store, owner, key, relation, input, at } = nested
  const { entity: target, trashed } = lastStop(relation.routes[0]!)
  const list = <T>(name: string) => (input[name] ?? []) as T[]
  /** The keys of rows that must be this owner's. */
  const children = async (ids: readonly unknown[], place: string) => {
    const found = await find(store, target, ids, place, { lock: true, trashed })
    const keys = distinctKeys(found)
    const own = await related(store, owner, key, relation, { keys })
    const stranger = found.findIndex((row) => !own.has(keyText(row)))
    if (stranger >= 0) throw notFound(target, ids[stranger], place)
    return keys
  }

  if (list('delete').length > 0) {
    const place = `${at}.delete`
    const operation = operationOn(store.tx, target, 'delete', place)
    await applyDelete(store, operation, rowsByKey(target, await children(list('delete'), place)), place)
  }
  for (const [i, change] of list<{ id: unknown; input: Input }>('update').entries()) {
    const place = `${at}.update.${i}`
    const operation = operationOn(store.tx, target, 'update', place)
    await updateRows(store, operation, await children([change.id], place), change.input, `${place}.input`)
  }
  if (list('connect').length > 0) await connect(nested, list('connect'))
  if (list('create').length === 0) return
  const [operation, changes] = await inheritance(nested, `${at}.create`)
  await createRows(store, operation, list('create'), `${at}.create`, changes)
}

/** A row that is named twice meets its hooks once. */
function distinctKeys(found: readonly Found[]): string[][] {
  return [...new Map(found.map((row) => [keyText(row), row.key])).values()]
}
