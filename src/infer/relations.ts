// The fields for pointers and junctions. Each is declared in the config only where the model would not infer it.

import { tableLabel } from '../catalog.js'
import { belongsTo, belongsToMany, hasMany, hasOne, type Key, type RelationConfig } from '../config/relations.js'
import { pluralName } from '../model/names.js'
import { type ColumnReference, type Explanation, inferRelation, type Question } from '../model/relations/conventions.js'
import { asEntity, ask, type Design, type FieldDesign, type TypeDesign } from './design.js'
import type { Junction } from './junctions.js'
import { asciiWords, camel, fieldName, pascal, singular } from './names.js'
import { isOneToOne, originOf, type Pointer, roleOf } from './pointers.js'

/** Nullable even on a column that is not: the row may be trashed, hidden by a policy, or on SQLite missing. */
export function addOwner(design: Design, pointer: Pointer): void {
  const { from, to } = pointer
  const role = camel(roleOf(pointer))
  const name = from.fieldNames.claim(role, pascal(roleOf(pointer)) !== to.name && role + to.name, `${role}Row`)
  const found = inferred(design, from, to, name, ['owner', 'owned'])
  const isInferred = found?.kind === 'owner' && isSame(found.key, pointer)
  const relation = belongsTo(to.name, { foreignKey: keyOption(pointer) })
  addRelation(from, { name, type: to.name, origin: originOf(pointer), relation, isGuess: pointer.isGuess }, isInferred)
}

/** `hasRivals`: something else joins the same two types, so the role must tell them apart: `editorPosts`. */
export function addOwned(design: Design, pointer: Pointer, hasRivals: boolean): void {
  const { from, to } = pointer
  const single = isOneToOne(pointer)
  const noun = single ? from.name : from.plural
  const role = roleOf(pointer)
  const isPlain = from !== to && (!hasRivals || pascal(role) === to.name)
  const qualified = fieldName(...(role.length > 1 && role.at(-1) === 'by' ? role.slice(0, -1) : role), noun)
  const candidates = [isPlain && fieldName(noun), qualified]
  const name = single ? to.fieldNames.claim(...candidates) : to.fieldNames.claimList(...candidates)
  const found = inferred(design, to, from, name, single ? ['owner', 'owned'] : ['owned', 'junction'])
  const isInferred = found?.kind === 'owned' && isSame(found.key, pointer)
  const relation = (single ? hasOne : hasMany)(from.name, { foreignKey: keyOption(pointer) })
  const type = single ? from.name : `[${from.name}!]!`
  addRelation(to, { name, type, origin: originOf(pointer), relation, isGuess: pointer.isGuess }, isInferred)
}

/** `hasRivals`: something else joins the same two types, so the plain plural would not say which is meant. */
export function addManyToMany(
  design: Design,
  junction: Junction,
  [near, far]: readonly [Pointer, Pointer],
  hasRivals: boolean,
  role = pascal(roleOf(far)),
): void {
  const [from, to] = [near.to, far.to]
  const { table } = junction.type
  const noun = role === to.name ? to.plural : /ed$|ing$|^(From|To)$/.test(role) ? role + to.plural : pluralName(role)
  // What the junction's name says beyond its two types: `favorite` in `user_favorite_posts`.
  const known = [from.name, to.name, from.plural, to.plural, 'has'].flatMap(asciiWords)
  const extra = singular(asciiWords(junction.type.name).filter((word) => !known.includes(word)))
  const qualified = fieldName(...(extra.length > 0 ? extra : ['linked']), noun)
  const isPlain = !hasRivals || extra.length === 0 || role !== to.name
  const name = from.fieldNames.claimList(isPlain && fieldName(noun), qualified)

  const isMeant = (found?: Explanation) =>
    found?.kind === 'junction' && found.table === table && isSame(found.near, near) && isSame(found.far, far)
  const isGuess = near.isGuess || far.isGuess
  const keys =
    !isGuess && isMeant(inferred(design, from, to, name, ['junction'], table))
      ? {}
      : { foreignPivotKey: keyOption(near), relatedPivotKey: keyOption(far) }
  const isInferred = isMeant(inferred(design, from, to, name, ['owned', 'junction']))
  const relation = belongsToMany(to.name, { table: tableLabel(table), ...keys })
  addRelation(from, { name, type: `[${to.name}!]!`, origin: tableLabel(table), relation, isGuess }, isInferred)
}

/** A guess is always declared, so that a foreign key that is added later cannot draw it away. */
export function addRelation(
  owner: TypeDesign,
  field: FieldDesign & { relation: RelationConfig },
  isInferred = false,
): void {
  owner.fields.push(field)
  if (!isInferred || field.isGuess) owner.declared.relations[field.name] = field.relation
}

export function inferred(
  { catalog }: Design,
  from: TypeDesign,
  to: TypeDesign,
  name: string,
  kinds: Question['kinds'],
  table?: Question['table'],
): Explanation | undefined {
  return ask(() => inferRelation({ catalog, from: asEntity(from), to: asEntity(to), name, kinds, table }))
}

export function isSame(a: ColumnReference, b: ColumnReference): boolean {
  const isSamePair = (_: unknown, i: number) => a.columns[i] === b.columns[i] && a.references[i] === b.references[i]
  return a.columns.length === b.columns.length && a.columns.every(isSamePair)
}

export function keyOption({ columns }: ColumnReference): Key {
  return columns.length === 1 ? columns[0]!.name : columns.map((column) => column.name)
}
