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
import { sharedPrefix, withoutPrefix } from './scope.js'

export interface Morph extends MorphPair {
  readonly from: TypeDesign
  readonly members: readonly TypeDesign[]
  /** In a stable design: the first release did not find it, so it only adds fields. */
  readonly isAdded: boolean
}

export function findMorphs(design: Design): Morph[] {
  const types = [...design.types.values()]
  const spellings = new Map<TypeDesign, string>()
  const morphs = types.flatMap((from) =>
    morphPairs(from.table).flatMap((pair) => {
      if (isOwnId(design, from, pair)) return []
      const label = columnsLabel(from.table, [pair.typeColumn])
      const values = design.survey.morphValues.get(pair.typeColumn) ?? []
      const named = values.map((value) => [value, typeFor(design, types, from, value)] as const)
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
      const isAdded = !!design.options.isStable && !values.some((value) => typeNamed(types, value))
      return members.length > 0 ? [{ ...pair, from, members, isAdded }] : []
    }),
  )
  for (const [type, value] of spellings) if (value !== type.name) type.declared.morphName = value
  return morphs
}

/** `wp_comments.comment_type` says what kind of comment a row is, and `comment_id` is that row's own key. */
function isOwnId({ survey }: Design, { table, key }: TypeDesign, { name, idColumn }: MorphPair): boolean {
  const isKey = key.length === 1 && key[0] === idColumn
  return survey.counters.has(idColumn) || (isKey && looseSingular(table.name).endsWith(looseSingular(name)))
}

/** The type that a stored value names: by the type's name or else the table's, and in the row's own schema first. */
function typeFor(
  design: Design,
  types: readonly TypeDesign[],
  from: TypeDesign,
  value: string,
): TypeDesign | undefined {
  const named = typeNamed(types, value)
  if (named && named.table.schema === from.table.schema) return named
  const prefix = design.options.prefix || sharedPrefix(design.catalog, design.options)
  const local = types.filter(({ table, key }) => table.schema === from.table.schema && key.length === 1)
  const byTable = (name: string) => local.find(({ table }) => looseSingular(withoutPrefix(table.name, prefix)) === name)
  return namesIn(value).map(byTable).find(Boolean) ?? named
}

function namesIn(value: string): string[] {
  return [value, value.split(/\\|::|\./).at(-1)!].map((name) => looseSingular(asciiWords(name).join('_')))
}

/** `App\Models\Post`, `Blog::Post`, `post` and `posts` all name Post. */
function typeNamed(types: readonly TypeDesign[], value: string): TypeDesign | undefined {
  const keyed = types.filter((type) => type.key.length === 1)
  return (
    keyed.find((type) => type.table.name === value) ??
    namesIn(value)
      .map((name) => keyed.find((type) => looseSingular(type.name) === name))
      .find(Boolean)
  )
}

export function addMorph(design: Design, { from, name, members, typeColumn, idColumn }: Morph): void {
  const role = fieldName(name) || 'target'
  const wanted = pascal(asciiWords(role))
  const union = design.typeNames.claim(wanted, from.name + wanted)
  design.unions.set(union, members)
  const field = from.fieldNames.claim(role, `${role}Row`)
  const origin = columnsLabel(from.table, [typeColumn, idColumn])
  addRelation(from, {
    name: field,
    type: union,
    origin,
    relation: morphTo(loose(field) === loose(name) ? {} : { name }),
  })

  const isOnly = morphNames(from.table).length === 1
  const single = isUnique(from.table, [typeColumn, idColumn], [])
  const noun = single ? from.name : from.plural
  for (const member of members) {
    const candidates = [isOnly && fieldName(noun), fieldName(role, noun)]
    const back = single ? member.fieldNames.claim(...candidates) : member.fieldNames.claimList(...candidates)
    const relation = (single ? morphOne : morphMany)(from.name, isOnly ? {} : { name })
    addRelation(member, { name: back, type: single ? from.name : `[${from.name}!]!`, origin, relation })
  }
}

export function addMorphJunction({ catalog }: Design, { type: { table }, pointer, morph }: MorphJunction): void {
  const { name, idColumn } = morph
  const { to } = pointer
  const options = { name, ...(ask(() => findTable(catalog, name)) !== table && { table: tableLabel(table) }) }
  const found = ask(() => pointerTo(table, asEntity(to), [idColumn]))
  const key = found && isSame(found, pointer) ? undefined : keyOption(pointer)
  const addList = (owner: TypeDesign, other: TypeDesign, relation: RelationConfig) => {
    const field = owner.fieldNames.claimList(fieldName(other.plural), fieldName(name, other.plural))
    addRelation(owner, { name: field, type: `[${other.name}!]!`, origin: tableLabel(table), relation })
  }
  for (const member of morph.members) {
    addList(member, to, morphToMany(to.name, { ...options, relatedPivotKey: key }))
    addList(to, member, morphedByMany(member.name, { ...options, foreignPivotKey: key }))
  }
}
