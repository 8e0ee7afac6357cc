// Nested writes on a to-one whose foreign key is in the row itself.

import { TEXT } from '../../catalog.js'
import { badInput, codedError } from '../../errors.js'
import type { Entity, Relation, Route, Stop, Value } from '../../model/model.js'
import { lastStop, stop } from '../../model/relations/routes.js'
import { columnOf } from '../../model/values.js'
import { nestedWriteOf, pairsOf } from '../../model/writable.js'
import type { EncodedRow } from '../../plan/block.js'
import { client, type PlanContext } from '../../plan/context.js'
import { sourceOf } from '../../plan/rows/join-path.js'
import type { Changes } from '../changes.js'
import { find, keyFromId, valuesOf } from '../find.js'
import { zeroMarksRoots } from '../hierarchy/reads.js'
import { createRow, type Input, type Nested } from '../rows.js'
import { type Operation, operationOn } from '../rules/operation.js'
import type { Store } from '../store.js'
import { firstOrCreate } from '../upsert.js'

/** The one change that a to-one's input asks for, if any. */
export function onlyChange(input: Input, at: string): [string, unknown] | undefined {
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
export function unpoint(
  changes: Changes,
  targets: readonly Value[],
  { constants }: Stop,
  { rule }: Operation,
  at: string,
): void {
  const canBeNull = (value: Value) => columnOf(value)?.nullable ?? true
  const isFree = (value: Value) => canBeNull(value) && !('column' in value && rule?.set.has(value.column))
  if (!targets.some(canBeNull)) throw badInput(`${at} cannot be disconnected: the link is required.`)
  if (!targets.some(isFree)) throw codedError('FORBIDDEN', `${at} cannot be disconnected: the server sets the link.`)
  for (const target of [...targets, ...constants.map(([value]) => value)].filter(isFree))
    changes.key(target, null, TEXT, at)
}

export function sides(route: Route, step = 0): [from: Value[], to: Value[]] {
  const pairs = pairsOf(route, step)
  return [pairs.map(([from]) => from), pairs.map(([, to]) => to)]
}

/** For each to-one of many new rows: the visible rows that they `connect`, by id, with the values that the link refers to. */
export type Connectable = ReadonlyMap<Relation, ReadonlyMap<unknown, EncodedRow>>

/** One statement for each relation. An id that it does not find is left to the row's own turn. */
export async function findConnectable(store: Store, owner: Entity, inputs: readonly Input[]): Promise<Connectable> {
  const connectable = new Map<Relation, Map<unknown, EncodedRow>>()
  for (const relation of owner.relations.values()) {
    if (nestedWriteOf(relation) !== 'toOne' || relation.polymorphic) continue
    const [route] = relation.routes as [Route]
    const { entity, trashed } = lastStop(route)
    const ids = new Set(inputs.flatMap((input) => (input[relation.name] as Input | null | undefined)?.connect ?? []))
    const keys = [...ids].map((id) => [id, keyFromId(store, entity, id)] as const).filter(([, key]) => key)
    const source = (p: PlanContext) => sourceOf(p, stop(entity, { trashed }), client(relation.name))
    const rows = await store.tx.byKeys(
      source,
      keys.map(([, key]) => key!),
      sides(route)[1],
    )
    connectable.set(relation, new Map(rows.flatMap((row, i) => (row ? [[keys[i]![0], row]] : []))))
  }
  return connectable
}

/** Whether an input has only values, and links to rows that have been found. */
export function needsNoStatement(owner: Entity, input: Input, connectable: Connectable): boolean {
  return Object.entries(input).every(([name, value]) => {
    const relation = owner.relations.get(name)
    const found = relation && connectable.get(relation)
    return !relation || (found && (value === null || found.has((value as Input).connect)))
  })
}

export async function writeToOne(
  { store, owner, relation, input, at }: Omit<Nested, 'key'>,
  operation: Operation,
  changes: Changes,
  connectable?: Connectable,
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
    return isZero
      ? point(changes, own, own, ['0'], route.from, place)
      : unpoint(changes, own, route.from, operation, place)
  }
  const { entity, trashed } = lastStop(route)
  const inner = `${place}.${kind}`
  const made = () =>
    kind === 'create'
      ? createRow(store, operationOn(store.tx, entity, 'create', inner), value as Input, inner)
      : firstOrCreate(store, entity, value as Input, inner)
  const encodedRow =
    kind === 'connect'
      ? (connectable?.get(relation)?.get(value) ??
        (await find(store, entity, [value], inner, { values: referenced, trashed }))[0]!.values)
      : await valuesOf(store, entity, await made(), referenced)
  point(changes, own, referenced, encodedRow, route.from, place)
}
