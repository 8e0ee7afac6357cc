import { type Catalog, tableLabel } from '../catalog.js'
import { groupBy } from '../util/group-by.js'
import { addAdditions } from './additions.js'
import { addColumns } from './columns.js'
import { columnsLabel, Design, type DesignOptions, type TypeDesign } from './design.js'
import { addHierarchies } from './hierarchies.js'
import { findJunctions, findMorphJunctions } from './junctions.js'
import { addMorph, addMorphJunction, findMorphs } from './morphs.js'
import { findPointers, originOf } from './pointers.js'
import { addManyToMany, addOwned, addOwner } from './relations.js'
import { addRoots } from './roots.js'
import type { Survey } from './survey.js'
import { addTypes, declareTable } from './tables.js'

/**
 * Designs an API. Within a type, names go first to a directive's fields, then to columns, then to relations. Prisma
 * calls a junction's columns A and B, so its lists are named by their types; a stable design adds `as` and `bs` as well,
 * which clients of an inferred API may select.
 */
export function propose(catalog: Catalog, survey: Survey, options: DesignOptions = {}): Design {
  const design = new Design(catalog, survey, options)
  addTypes(design)
  const allMorphs = findMorphs(design)
  const found = findPointers(design, allMorphs)
  const morphs = allMorphs.filter((morph) => !morph.isAdded)
  const pointers = found.filter((pointer) => !pointer.standing)
  const naming = found.filter((pointer) => pointer.standing !== 'added')
  const lookalikes = findJunctions(pointers, morphs).filter((junction) => options.isStable || !junction.isRetracted)
  const junctions = lookalikes.filter((junction) => !junction.isRetracted)
  const morphJunctions = findMorphJunctions(pointers, morphs)
  const walked = addHierarchies(pointers, lookalikes)

  const keyColumns = new Set([
    ...naming.flatMap((pointer) => pointer.columns),
    ...morphs.map((morph) => morph.idColumn),
  ])
  for (const { type } of [...junctions.filter((junction) => junction.isBare), ...morphJunctions]) {
    design.types.delete(type.table)
    if (type.key.length === 1)
      design.leftOut.push(`${columnsLabel(type.table, type.key)}: it only numbers a junction's rows`)
  }
  const pointersOf = groupBy(naming, (pointer) => pointer.from.name)
  for (const type of design.types.values()) {
    declareTable(design, type)
    addColumns(design, type, pointersOf.get(type.name) ?? [], keyColumns)
  }

  const direct = naming.filter((pointer) => design.isListed(pointer.from) && !walked.has(pointer))
  const plain = direct.filter((pointer) => !pointer.standing)
  const between = groupBy(direct, (pointer) => `${pointer.from.name} ${pointer.to.name}`)
  const pairOf = (...types: TypeDesign[]) => String(types.map((type) => type.name).sort())
  const joining = groupBy(lookalikes, ({ ends: [a, b] }) => pairOf(a.to, b.to))
  for (const pointer of plain) addOwner(design, pointer)
  for (const pointer of plain) {
    const { from, to } = pointer
    addOwned(design, pointer, between.get(`${from.name} ${to.name}`)!.length > 1 || joining.has(pairOf(from, to)))
  }
  const later: (() => void)[] = []
  for (const junction of junctions.filter((candidate) => !walked.has(candidate))) {
    const [a, b] = junction.ends
    const isLinked = between.has(`${a.to.name} ${b.to.name}`) || between.has(`${b.to.name} ${a.to.name}`)
    const hasRivals = isLinked || joining.get(pairOf(a.to, b.to))!.length > 1
    const isLettered = a.to !== b.to && [a, b].every(({ columns }) => /^[AB]$/.test(columns[0]!.name))
    for (const ends of [junction.ends, [b, a] as const]) {
      if (!isLettered || options.isStable) addManyToMany(design, junction, ends, hasRivals)
      // Last, so that these names take none from another field.
      if (isLettered) later.push(() => addManyToMany(design, junction, ends, hasRivals, ends[1].to.name))
    }
  }
  for (const morph of morphs) if (design.isListed(morph.from)) addMorph(design, morph)
  for (const junction of morphJunctions) addMorphJunction(design, junction)
  for (const add of later) add()
  addRoots(design)
  const served = found.filter((pointer) => pointer.standing !== 'retracted')
  addAdditions(design, { pointers: served, morphs: allMorphs, junctions, walked })

  for (const pointer of served) design.origins.add(originOf(pointer))
  for (const { type } of junctions) design.origins.add(tableLabel(type.table))
  for (const { fields } of design.types.values())
    for (const { origin } of fields) if (origin) design.origins.add(origin)
  return design
}
