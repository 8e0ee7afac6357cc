// How a stored value is served as a field's scalar.

import { BIGINT, type Engine, JSON_DOCUMENT, type Kind, type SqlType, TEXT } from '../catalog.js'
import { decoderFor, SCALAR_NAMES, SCALARS, type Scalar } from '../values/scalars.js'
import { type Entity, type Field, nextId, PerRequest, type Relation, type Value } from './model.js'
import { Mistake } from './problems.js'
import { converted } from './values.js'

const NUMERIC: readonly Kind[] = ['int', 'decimal', 'float', 'bits']
const TEMPORAL: readonly Kind[] = ['date', 'datetime', 'time']
const TEXTUAL: readonly Kind[] = ['text', 'any', 'enum', 'other']

export type FieldType = Pick<Field, 'name' | 'typeName' | 'scalar' | 'list' | 'enumValues'>

/** The type of a value that has none of its own, such as a computed one. */
export function typeFor({ scalar, list }: Pick<Field, 'scalar' | 'list'>): SqlType {
  return list ? JSON_DOCUMENT : SCALARS[scalar].type
}

/** The scalar that serves a type best. */
export function scalarFor(type: SqlType): Scalar {
  if (type.element) return scalarFor(type.element)
  if (type.kind !== 'int' && type.kind !== 'bits')
    return SCALAR_NAMES.find((name) => SCALARS[name].isDefault && SCALARS[name].type.kind === type.kind) ?? 'String'
  if (type.bits === 1) return 'Boolean'
  // Every SQLite integer has 64 bits, so there the declared name decides.
  const isWide =
    type.bits! > 32 ? type.kind === 'bits' || /big|8|64/.test(type.native) : type.bits === 32 && type.unsigned
  return isWide ? 'BigInt' : 'Int'
}

/** A field for a value that the SDL does not describe. */
export function plainField(name: string, value: Value, engine: Engine): Field {
  const scalar = scalarFor(value.type)
  return fieldOver({ name, typeName: scalar, scalar, list: value.type.kind === 'array' }, value, engine)
}

export function fieldOver(type: FieldType, stored: Value, engine: Engine): Field {
  const [read, value = read] = adapt(type, stored, engine) ?? []
  if (!read || !value) {
    const wanted = type.list ? `a list of ${type.typeName}` : type.typeName
    const fitting = stored.type.element ? `[${scalarFor(stored.type)}!]` : scalarFor(stored.type)
    throw new Mistake(`is ${wanted}, but its column is ${stored.type.native}. Serve it as ${fitting}.`)
  }
  const writable = stored.kind === 'path' || (stored.kind === 'column' && !stored.column.generated)
  const decode = decoderFor(read.type, type.scalar, type.list)
  return { ...type, read, decode, value, stored: writable ? (read.kind === 'column' ? read : stored) : undefined }
}

/** What is selected and, where that differs, what is compared. Undefined when the two types do not go together. */
function adapt(field: FieldType, stored: Value, engine: Engine): [read: Value, value?: Value] | undefined {
  const has = stored.type.kind
  const wanted = typeFor(field)
  const wants = wanted.kind
  // The column is read as it is, but known to hold something more particular than its type says.
  const retyped = (type: SqlType): Value => ({ ...stored, id: nextId(), type: { ...type, native: stored.type.native } })
  const isColumn = stored.kind === 'column'

  if (has === wants) return [stored]
  if (wants === 'text') return has === 'json' || has === 'array' ? [converted(stored, TEXT)] : [stored]
  if (wants === 'json') {
    if (has === 'array') return field.list ? [stored, converted(stored, wanted)] : [converted(stored, wanted)]
    if (has === 'text' && stored.type.labels) return [converted(stored, wanted)]
    return has === 'text' || has === 'any' ? [retyped({ ...stored.type, kind: 'json' })] : undefined
  }
  if (NUMERIC.includes(wants)) {
    if (NUMERIC.includes(has)) return [stored]
    if (has === 'other' && stored.type.native === 'money')
      return [retyped({ ...wanted, kind: 'decimal', scale: stored.type.scale })]
    if (has === 'bool' && stored.type.bits) return [retyped({ ...BIGINT, bits: stored.type.bits })]
    return TEXTUAL.includes(has) ? [stored, converted(stored, wanted)] : undefined
  }
  if (wants === 'bool') return NUMERIC.includes(has) || TEXTUAL.includes(has) ? [converted(stored, wanted)] : undefined
  if (TEMPORAL.includes(wants)) {
    if (engine.dynamicTypes && isColumn && has !== 'bytes') return [retyped(wanted)]
    if (TEXTUAL.includes(has)) return [stored, converted(stored, wanted)]
    return has === 'datetime' || (has === 'date' && wants === 'datetime') ? [converted(stored, wanted)] : undefined
  }
  return has === 'any' ? [retyped(wanted)] : undefined
}

export function isNumeric(field: Field): boolean {
  return !field.list && SCALARS[field.scalar].numeric === true
}

export function isSortable(field: Field): boolean {
  return field.value.type.kind !== 'json'
}

/** Whether the field has a `min` and a `max`. */
export function isRanged(field: Field): boolean {
  return isSortable(field) && field.scalar !== 'Enum' && !['bool', 'bytes'].includes(field.value.type.kind)
}

/** The column fields that have a value without arguments, and so can be filtered, sorted and aggregated by. */
export function usableFields({ fields }: Pick<Entity, 'fields'>): Field[] {
  return [...fields.values()].filter(({ perRequest }) => perRequest?.hasDefaults !== false)
}

/** The same for relations. */
export function usableRelations({ relations }: Pick<Entity, 'relations'>): Relation[] {
  return [...relations.values()].filter((relation) => functionOf(relation)?.hasDefaults !== false)
}

/** The relation's `where` or `orderBy`, if one is a function. It then gets the field's declared arguments. */
export function functionOf({ where, orderBy }: Relation): PerRequest | undefined {
  return where ?? (orderBy instanceof PerRequest ? orderBy : undefined)
}
