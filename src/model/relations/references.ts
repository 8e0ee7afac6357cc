// The values of a table that name a row of a type, as the relations tell them, from whichever end they are declared.
import type { Table } from '../../catalog.js'
import type { ArrayJoin, Entity, KeyPair, Relation, Route, Stop, Value } from '../model.js'
import { columnOf } from '../values.js'
import { pairsOf } from '../writable.js'
import { isUnique } from './routes.js'

export interface Reference {
  readonly holder: Entity
  /** Each value of the holder, and the target's that it equals. */
  readonly pairs: readonly KeyPair[]
  /** Where one more part of the key is each element of an array. */
  readonly elements?: Pick<ArrayJoin, 'array' | 'key'>
  /** The reference names a row only while the holder has these values. */
  readonly constants: Stop['constants']
  readonly target: Entity
}

const flipped = (pairs: readonly KeyPair[]) => pairs.map(([from, to]): KeyPair => [to, from])

function referencesOf({ writable }: Relation, route: Route): Reference[] {
  const { from, steps } = route
  const { join, to } = steps[0]!
  const forwards = (holder: Stop, pairs: readonly KeyPair[], { entity }: Stop, elements?: ArrayJoin): Reference => ({
    holder: holder.entity,
    pairs,
    elements,
    constants: holder.constants,
    target: entity,
  })
  if (join.kind === 'elements') {
    const { holder, pairs } = join.join
    return [holder === 'from' ? forwards(from, pairs, to, join.join) : forwards(to, flipped(pairs), from, join.join)]
  }
  if (join.kind !== 'keys' || steps.some((step) => step.join.kind !== 'keys')) return []
  if (writable === 'owner') return [forwards(from, join.pairs, to)]
  const backwards = forwards(to, flipped(join.pairs), from)
  return writable === 'junction' ? [backwards, forwards(to, pairsOf(route, 1), steps[1]!.to)] : [backwards]
}

/** The to-one relations that clients see on a type. */
export function ownReferences(entity: Entity): Reference[] {
  const relations = [...entity.relations.values()].filter(({ writable }) => writable === 'owner')
  return relations.flatMap((relation) => relation.routes.flatMap((route) => referencesOf(relation, route)))
}

/** What the other relations say of a table, without the joins on a value that several targets may have. */
export function impliedReferences(
  table: Table,
  relations: readonly Relation[],
  own: readonly Reference[],
): Reference[] {
  const implied = relations
    .filter(({ writable }) => writable)
    .flatMap((relation) => relation.routes.flatMap((route) => referencesOf(relation, route)))
    .filter(
      (one) => one.holder.table === table && isUnique(one.target.table, soughtBy(one).map(columnOf), one.target.key),
    )
  const distinct = new Map(implied.map((one) => [nameOf(one), one]))
  for (const one of own) distinct.delete(nameOf(one))
  return [...distinct.values()]
}

/** The target's values, in the order of a key's parts. */
export function soughtBy({ pairs, elements }: Reference): Value[] {
  return [...pairs.map(([, to]) => to), ...(elements ? [elements.key] : [])]
}

/** Equal for two values that are stored in one place. */
export function placeOf(value: Value | ArrayJoin['array']): string {
  return 'column' in value ? JSON.stringify([value.column.name, ...('path' in value ? value.path : [])]) : ''
}

/** All of the holder that decides which rows it names. */
export function partsOf({ pairs, constants, elements }: Reference): (Value | ArrayJoin['array'])[] {
  return [...[...pairs, ...constants].map(([from]) => from), ...(elements ? [elements.array] : [])]
}

export function placesOf(reference: Reference): string[] {
  return partsOf(reference).map(placeOf)
}

function nameOf(reference: Reference): string {
  return [reference.target.id, ...placesOf(reference).sort(), ...reference.constants.map(([, text]) => text)].join()
}
