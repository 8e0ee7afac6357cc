// Nested writes on relations that are one foreign key.

import { TEXT } from '../../catalog.js'
import { badInput } from '../../errors.js'
import type { Route, Stop, Value } from '../../model/model.js'
import { lastStop, targetOf } from '../../model/relations/routes.js'
import { columnOf } from '../../model/values.js'
import { pairsOf } from '../../model/writable.js'
import type { EncodedRow } from '../../plan/block.js'
import type { Changes } from '../changes.js'
import { find, keyText, notFound, related, valuesOf } from '../find.js'
import { zeroMarksRoots } from '../hierarchy/reads.js'
import { changesIn, createRow, deleteRows, type Input, type Nested, updateRows } from '../rows.js'
import { rowsByKey } from '../store.js'

/** The one change that a to-one's input asks for, if any. */
function onlyChange(input: Input, at: string): [string, unknown] | undefined {
  if (input.connect === null) throw badInput(`${at}.connect is null. Use disconnect: true to link no row.`)
  const entries = Object.entries(input).filter(([, value]) => value !== null && value !== false)
  if (entries.length > 1) throw badInput(`${at} takes one change, not ${entries.map(([name]) => name).join(' and ')}.`)
  return entries[0]
}

/** Points each of `targets` at the value that `sources` have in another row. */
export function point(
  changes: Changes,
  targets: readonly Value[],
  sources: readonly Value[],
  encodedRow: EncodedRow,
  { constants }: Pick<Stop, 'constants'>,
  at: string,
): void {
  if (encodedRow.includes(null)) throw badInput(`${at}: the row has no value in the column that the link refers to.`)
  for (const [i, target] of targets.entries()) changes.key(target, encodedRow[i]!, sources[i]!.type, at)
  for (const [value, text] of constants) changes.key(value, text, TEXT, at)
  changes.vouch([...targets, ...constants.map(([value]) => value)])
}

/** One null is enough to clear a composite key, so a part that cannot be null, such as a tenant, is kept. */
function unpoint(changes: Changes, targets: readonly Value[], { constants }: Stop, at: string): void {
  const canBeNull = (value: Value) => columnOf(value)?.nullable ?? true
  if (!targets.some(canBeNull)) throw badInput(`${at} cannot be disconnected: the link is required.`)
  for (const target of [...targets, ...constants.map(([value]) => value)].filter(canBeNull))
    changes.key(target, null, TEXT, at)
}

export function sides(route: Route, step = 0): [from: Value[], to: Value[]] {
  const pairs = pairsOf(route, step)
  return [pairs.map(([from]) => from), pairs.map(([, to]) => to)]
}

export async function writeToOne(
  { store, owner, relation, input, at }: Omit<Nested, 'key'>,
  changes: Changes,
): Promise<void> {
  let [route] = relation.routes as [Route]
  let change = onlyChange(input, at)
  let place = at
  if (relation.polymorphic && change && change[0] !== 'disconnect') {
    const [type, inner] = change
    route = relation.routes.find((member) => lastStop(member).entity.name === type)!
    place = `${at}.${type}`
    change = onlyChange(inner as Input, place)
  }
  if (!change) return
  const [kind, value] = change
  const [own, referenced] = sides(route)
  if (kind === 'disconnect') {
    const [parentKey] = own as [Value]
    const isZero = columnOf(parentKey)?.nullable === false && (await zeroMarksRoots(store.tx, owner, own))
    return isZero ? point(changes, own, own, ['0'], route.from, place) : unpoint(changes, own, route.from, place)
  }
  const { entity, trashed } = lastStop(route)
  const encodedRow =
    kind === 'connect'
      ? (await find(store, entity, [value], `${place}.connect`, { values: referenced, trashed }))[0]!.values
      : await valuesOf(store, entity, await createRow(store, entity, value as Input, `${place}.create`), referenced)
  point(changes, own, referenced, encodedRow, route.from, place)
}

/** Makes the changes that put a row under the owner. */
async function adoption({ store, owner, key, relation }: Nested): Promise<(at: string) => Changes> {
  const [route] = relation.routes as [Route]
  const [referenced, theirs] = sides(route)
  const encodedRow = await valuesOf(store, owner, key, referenced)
  return (at) => {
    const changes = changesIn(store)
    point(changes, theirs, referenced, encodedRow, lastStop(route), at)
    return changes
  }
}

async function connect(nested: Nested, ids: readonly unknown[]): Promise<void> {
  const { store, relation } = nested
  const at = `${nested.at}.connect`
  const { entity, trashed } = lastStop(relation.routes[0]!)
  const found = await find(store, entity, ids, at, { lock: true, trashed })
  await store.update(
    rowsByKey(
      entity,
      found.map(({ key }) => key),
    ),
    (await adoption(nested))(at),
    at,
  )
}

export async function writeHasOne(nested: Nested): Promise<void> {
  const { store, owner, key, relation, input, at } = nested
  const [kind, value] = onlyChange(input, at) ?? []
  if (!kind) return
  const [route] = relation.routes as [Route]
  const target = targetOf(relation)
  const current = [...(await related(store, owner, key, relation)).values()].map((found) => found.key)
  const [next] = kind === 'connect' ? await find(store, target, [value], `${at}.connect`) : []
  if (next && current.some((present) => keyText({ key: present }) === keyText(next))) return
  if (current.length > 0) {
    if (!target.mutations.has('update')) throw badInput(`${at} has a ${target.name} already, which cannot be unlinked.`)
    const changes = changesIn(store)
    unpoint(changes, sides(route)[1], lastStop(route), at)
    await store.lock(rowsByKey(target, current))
    await store.update(rowsByKey(target, current), changes, at)
  }
  if (kind === 'connect') await connect(nested, [value])
  if (kind === 'create') await createRow(store, target, value as Input, `${at}.create`, (await adoption(nested))(at))
}

export async function writeHasMany(nested: Nested): Promise<void> {
  const { store, owner, key, relation, input, at } = nested
  const { entity: target, trashed } = lastStop(relation.routes[0]!)
  const list = <T>(name: string) => (input[name] ?? []) as T[]
  /** The keys of rows that must be this owner's. */
  const children = async (ids: readonly unknown[], place: string) => {
    const found = await find(store, target, ids, place, { lock: true, trashed })
    const keys = found.map((row) => row.key)
    const own = keys.length > 0 ? await related(store, owner, key, relation, { keys }) : undefined
    const stranger = found.findIndex((row) => !own!.has(keyText(row)))
    if (stranger >= 0) throw notFound(target, ids[stranger], place)
    return keys
  }

  await deleteRows(store, rowsByKey(target, await children(list('delete'), `${at}.delete`)), `${at}.delete`)
  for (const [i, change] of list<{ id: unknown; input: Input }>('update').entries()) {
    await updateRows(
      store,
      target,
      await children([change.id], `${at}.update.${i}`),
      change.input,
      `${at}.update.${i}.input`,
    )
  }
  if (list('connect').length > 0) await connect(nested, list('connect'))
  const adopt = list('create').length > 0 ? await adoption(nested) : undefined
  for (const [i, row] of list<Input>('create').entries())
    await createRow(store, target, row, `${at}.create.${i}`, adopt!(at))
}
