import type { Catalog } from '../catalog.js'
import { groupBy } from '../util/group-by.js'
import { addColumns } from './columns.js'
import { columnsLabel, Design, type TypeDesign } from './design.js'
import { addHierarchies } from './hierarchies.js'
import { findJunctions, findMorphJunctions } from './junctions.js'
import { addMorph, addMorphJunction, findMorphs } from './morphs.js'
import { findPointers } from './pointers.js'
import { addManyToMany, addOwned, addOwner } from './relations.js'
import { addRoots } from './roots.js'
import type { Survey } from './survey.js'
import { addTypes, declareTable } from './tables.js'

/**
 * Designs an API. Within a type, names go first to a directive's fields, then to columns, then to relations. Prisma
 * calls a junction's columns A and B, so its lists are named by their types; `keepsLetters` adds `as` and `bs` as well,
 * which clients of an inferred API may select.
 */
export function propose(catalog: Catalog, survey: Survey, keepsLetters = false): Design {
  const design = new Design(catalog, survey)
  addTypes(design)
  const morphs = findMorphs(design)
  const pointers = findPointers(design, morphs)
  const junctions = findJunctions(pointers, morphs)
  const morphJunctions = findMorphJunctions(pointers, morphs)
  const walked = addHierarchies(pointers, junctions)

  const keyColumns = new Set([
    ...pointers.flatMap((pointer) => pointer.columns),
    ...morphs.map((morph) => morph.idColumn),
  ])
  for (const { type } of [...junctions.filter((junction) => junction.isBare), ...morphJunctions]) {
    design.types.delete(type.table)
    if (type.key.length === 1)
      design.leftOut.push(`${columnsLabel(type.table, type.key)}: it only numbers a junction's rows`)
  }
  const isListed = (type: TypeDesign) => design.types.has(type.table) && !type.isPivot
  const pointersOf = groupBy(pointers, (pointer) => pointer.from.name)
  for (const type of design.types.values()) {
    declareTable(design, type)
    addColumns(design, type, pointersOf.get(type.name) ?? [], keyColumns)
  }

  const plain = pointers.filter((pointer) => isListed(pointer.from) && !walked.has(pointer))
  const between = groupBy(plain, (pointer) => `${pointer.from.name} ${pointer.to.name}`)
  const pairOf = (...types: TypeDesign[]) => String(types.map((type) => type.name).sort())
  const joining = groupBy(junctions, ({ ends: [a, b] }) => pairOf(a.to, b.to))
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
      if (!isLettered || keepsLetters) addManyToMany(design, junction, ends, hasRivals)
      // Last, so that these names take none from another field.
      if (isLettered) later.push(() => addManyToMany(design, junction, ends, hasRivals, ends[1].to.name))
    }
  }
  for (const morph of morphs) if (isListed(morph.from)) addMorph(design, morph)
  for (const junction of morphJunctions) addMorphJunction(design, junction)
  for (const add of later) add()
  addRoots(design)
  return design
}
