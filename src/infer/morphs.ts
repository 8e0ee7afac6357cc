// Polymorphic pairs of columns. Only the stored values can tell which types they point to.

import { tableLabel } from '../catalog.js'
import { morphedByMany, morphMany, morphOne, morphTo, morphToMany, type RelationConfig } from '../config/relations.js'
import { loose, looseSingular } from '../model/names.js'
import { morphNames, pointerTo } from '../model/relations/conventions.js'
import { isUnique } from '../model/relations/routes.js'
import { findTable } from '../model/values.js'
import { asEntity, ask, columnsLabel, type Design, type TypeDesign } from './design.js'
import type { MorphJunction } from './junctions.js'
import { type MorphPair, morphPairs } from './morph-pairs.js'
import { asciiWords, fieldName, pascal } from './names.js'
import { addRelation, isSame, keyOption } from './relations.js'

export interface Morph extends MorphPair {
  readonly from: TypeDesign
  readonly members: readonly TypeDesign[]
}

export function findMorphs(design: Design): Morph[] {
  const types = [...design.types.values()]
  const spellings = new Map<TypeDesign, string>()
  const morphs = types.flatMap((from) =>
    morphPairs(from.table).flatMap((pair) => {
      const label = columnsLabel(from.table, [pair.typeColumn])
      const values = design.survey.morphValues.get(pair.typeColumn) ?? []
      const named = values.map((value) => [value, typeNamed(types, value)] as const)
      if (named.every(([, type]) => !type)) {
        const why = values.length === 0 ? 'it has no values yet' : 'none of its values names a table'
        design.notes.push(`${label} is not served as a polymorphic relation, since ${why}`)
        return []
      }
      const members = named.flatMap(([value, type]) => {
        if (type && !spellings.has(type)) spellings.set(type, value)
        if (type && spellings.get(type) === value) return [type]
        const why = type
          ? `${type.name} is already stored as "${spellings.get(type)}"`
          : 'it names no table with a single key'
        design.leftOut.push(`the target "${value}" of ${label}: ${why}`)
        return []
      })
      return members.length > 0 ? [{ ...pair, from, members }] : []
    }),
  )
  for (const [type, value] of spellings) if (value !== type.name) type.declared.morphName = value
  return morphs
}

/** `App\Models\Post`, `Blog::Post`, `post` and `posts` all name Post. */
function typeNamed(types: readonly TypeDesign[], value: string): TypeDesign | undefined {
  const keyed = types.filter((type) => type.key.length === 1)
  const names = [value, value.split(/\\|::|\./).at(-1)!].map((name) => looseSingular(asciiWords(name).join('_')))
  return (
    keyed.find((type) => type.table.name === value) ??
    names.map((name) => keyed.find((type) => looseSingular(type.name) === name)).find(Boolean)
  )
}

export function addMorph(design: Design, { from, name, members, typeColumn, idColumn }: Morph): void {
  const role = fieldName(name) || 'target'
  const wanted = pascal(asciiWords(role))
  const union = design.typeNames.claim(wanted, from.name + wanted)
  design.unions.set(union, members)
  const field = from.fieldNames.claim(role, `${role}Row`)
  addRelation(from, field, union, morphTo(loose(field) === loose(name) ? {} : { name }))

  const isOnly = morphNames(from.table).length === 1
  const single = isUnique(from.table, [typeColumn, idColumn], [])
  const noun = single ? from.name : from.plural
  for (const member of members) {
    const candidates = [isOnly && fieldName(noun), fieldName(role, noun)]
    const back = single ? member.fieldNames.claim(...candidates) : member.fieldNames.claimList(...candidates)
    const declared = (single ? morphOne : morphMany)(from.name, isOnly ? {} : { name })
    addRelation(member, back, single ? from.name : `[${from.name}!]!`, declared)
  }
}

export function addMorphJunction({ catalog }: Design, { type: { table }, pointer, morph }: MorphJunction): void {
  const { name, idColumn } = morph
  const { to } = pointer
  const options = { name, ...(ask(() => findTable(catalog, name)) !== table && { table: tableLabel(table) }) }
  const found = ask(() => pointerTo(table, asEntity(to), [idColumn]))
  const key = found && isSame(found, pointer) ? undefined : keyOption(pointer)
  const addList = (owner: TypeDesign, other: TypeDesign, declared: RelationConfig) => {
    const field = owner.fieldNames.claimList(fieldName(other.plural), fieldName(name, other.plural))
    addRelation(owner, field, `[${other.name}!]!`, declared)
  }
  for (const member of morph.members) {
    addList(member, to, morphToMany(to.name, { ...options, relatedPivotKey: key }))
    addList(to, member, morphedByMany(member.name, { ...options, foreignPivotKey: key }))
  }
}
