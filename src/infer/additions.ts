// Relations that may only add fields: they come last, rename nothing, and turn no table into a bare junction.
import { groupBy } from '../util/group-by.js'
import type { Design } from './design.js'
import { addTreeIfFree } from './hierarchies.js'
import { findJunctions, type Junction } from './junctions.js'
import { addMorph, type Morph } from './morphs.js'
import { camel } from './names.js'
import { type Pointer, roleOf } from './pointers.js'
import { addManyToMany, addOwned, addOwner } from './relations.js'

interface Found {
  readonly pointers: readonly Pointer[]
  readonly morphs: readonly Morph[]
  /** Those that are served already. */
  readonly junctions: readonly Junction[]
  readonly walked: ReadonlySet<Pointer | Junction>
}

export function addAdditions(design: Design, { pointers, morphs, junctions, walked }: Found): void {
  const added = pointers.filter(
    ({ standing, from, to }) => standing === 'added' && design.isListed(from) && design.isListed(to),
  )
  const trees = new Set(added.filter(addTreeIfFree))
  const known = new Set(junctions.map((junction) => junction.type))
  const joins = findJunctions(pointers, morphs).filter(
    ({ type, ends, isRetracted }) =>
      !isRetracted && !known.has(type) && ends.every(({ to }) => design.isListed(to)) && design.isListed(type),
  )
  const pairs = [
    ...pointers.map(({ from, to }) => [from, to]),
    ...[...junctions, ...joins].map(({ ends }) => ends.map(({ to }) => to)),
  ]
  const pairOf = (types: { name: string }[]) => String(types.map((type) => type.name).sort())
  const routes = groupBy(pairs, pairOf)
  const hasRivals = (...types: { name: string }[]) => routes.get(pairOf(types))!.length > 1

  // A tree calls its key `parent`, whatever the column's name. The column's own name is served beside it.
  for (const pointer of pointers) {
    if ((walked.has(pointer) || trees.has(pointer)) && camel(roleOf(pointer)) !== 'parent') addOwner(design, pointer)
  }
  const plain = added.filter((pointer) => !trees.has(pointer))
  for (const pointer of plain) addOwner(design, pointer)
  for (const pointer of plain) addOwned(design, pointer, hasRivals(pointer.from, pointer.to))
  for (const junction of joins) {
    const [a, b] = junction.ends
    for (const ends of [junction.ends, [b, a] as const]) addManyToMany(design, junction, ends, hasRivals(a.to, b.to))
  }
  for (const morph of morphs) {
    if (morph.isAdded && [morph.from, ...morph.members].every((type) => design.isListed(type))) addMorph(design, morph)
  }
}
