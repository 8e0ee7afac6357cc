// Tables whose rows join two others.

import type { Column } from '../catalog.js'
import { loose, looseSingular } from '../model/names.js'
import { isMadeOf } from '../model/relations/conventions.js'
import { groupBy } from '../util/group-by.js'
import type { TypeDesign } from './design.js'
import type { Morph } from './morphs.js'
import { isOneToOne, type Pointer } from './pointers.js'

export interface Junction {
  readonly type: TypeDesign
  readonly ends: readonly [Pointer, Pointer]
  /** The table has no other pointers, and nothing points at its rows. */
  readonly isAlone: boolean
  /** The table is alone and holds nothing but its keys, so it needs no type. */
  readonly isBare: boolean
}

export interface MorphJunction {
  readonly type: TypeDesign
  readonly pointer: Pointer
  readonly morph: Morph
}

export function findJunctions(pointers: readonly Pointer[], morphs: readonly Morph[]): Junction[] {
  const involved = new Set([
    ...pointers.map((pointer) => pointer.to),
    ...morphs.flatMap(({ from, members }) => [from, ...members]),
  ])
  return [...groupBy(pointers, (pointer) => pointer.from.name).values()].flatMap((own) => {
    const type = own[0]!.from
    const pairs = own.flatMap((near, i) => own.slice(i + 1).map((far) => [near, far] as const))
    const ends = type.table.view ? undefined : pairs.find(([near, far]) => joins(near, far))
    if (!ends) return []
    const isAlone = own.length === 2 && !involved.has(type)
    const payload = payloadOf(type, [...ends[0].columns, ...ends[1].columns])
    return [{ type, ends, isAlone, isBare: isAlone && payload.length === 0 }]
  })
}

/**
 * Whether a table is a junction: its primary key is the two pointers, or it holds only those pointers, a counter and
 * timestamps.
 */
function joins(near: Pointer, far: Pointer): boolean {
  const type = near.from
  const covers = (a: Pointer, b: Pointer) => b.columns.every((column) => a.columns.includes(column))
  if (covers(near, far) || covers(far, near)) return false
  if ([near, far].some(({ to }) => to === type || to.key.length === 0)) return false
  if (isMadeOf(type.table.primaryKey, near, far)) return true
  const columns = [...near.columns, ...far.columns]
  const isStamp = (column: Column) => /^(created|updated|deleted)at$/.test(loose(column.name))
  return !isOneToOne(near) && !isOneToOne(far) && payloadOf(type, columns).every(isStamp)
}

function payloadOf({ table }: TypeDesign, keys: readonly Column[]): Column[] {
  const isSurrogate = (column: Column) =>
    table.primaryKey.length === 1 &&
    table.primaryKey[0] === column &&
    (column.autoIncrement || loose(column.name) === 'id')
  return table.columns.filter((column) => !keys.includes(column) && !isSurrogate(column))
}

/** Laravel's `taggables`: a pointer, a polymorphic pair and nothing else. */
export function findMorphJunctions(pointers: readonly Pointer[], morphs: readonly Morph[]): MorphJunction[] {
  return morphs.flatMap((morph) => {
    const type = morph.from
    const [pointer, second] = pointers.filter(({ from }) => from === type)
    const isTarget = pointers.some(({ to }) => to === type) || morphs.some(({ members }) => members.includes(type))
    if (!pointer || second || isTarget || type.table.view || pointer.to.key.length === 0) return []
    // A `likes` table with an id of its own is an entity, not a junction.
    const isNamedSo = looseSingular(type.table.name) === looseSingular(morph.name) || type.key.length !== 1
    const payload = payloadOf(type, [...pointer.columns, morph.typeColumn, morph.idColumn])
    return isNamedSo && payload.length === 0 ? [{ type, pointer, morph }] : []
  })
}
