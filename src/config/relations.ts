import type { Expression } from 'kysely'
import type { OrderBy, RowRef, Trashed, Where } from './types.js'

/** A column, a JSON path such as `options->locale_id`, or a list of these. */
export type Key = string | readonly string[]

export interface CommonOptions {
  where?: Where
  orderBy?: OrderBy
  trashed?: Trashed
  /** `batch` always loads the relation with a statement of its own. */
  strategy?: 'batch'
}
export interface BelongsToOptions extends CommonOptions {
  foreignKey?: Key
  ownerKey?: Key
}
export interface HasOptions extends CommonOptions {
  foreignKey?: Key
  localKey?: Key
}
export interface PivotOptions {
  /** The SDL type that holds the fields of the junction or JSON object. */
  pivot?: string
  wherePivot?: Where
}
export interface JunctionOptions extends CommonOptions, PivotOptions {
  table?: string
  foreignPivotKey?: Key
  relatedPivotKey?: Key
  symmetric?: boolean
}
export interface MorphOptions extends CommonOptions {
  /** Stands for the columns `NAME_type` and `NAME_id`. */
  name?: string
  typeColumn?: string
  idColumn?: string
}
export type MorphJunctionOptions = MorphOptions & JunctionOptions
export type BelongsToJsonOptions = BelongsToOptions & PivotOptions & { foreignKey: Key }
export type HasManyJsonOptions = HasOptions & PivotOptions & { foreignKey: Key }
export interface HopOptions {
  relation: string
  where?: Where
  trashed?: Trashed
  maxDepth?: number
  /** Puts this hop's row on the connection's edges, under this name. */
  as?: string
}
export type JoinCondition = (self: RowRef, other: RowRef) => Expression<unknown>

export type RelationConfig =
  | { kind: 'belongsTo'; type: string; options: BelongsToOptions }
  | { kind: 'hasOne' | 'hasMany'; type: string; options: HasOptions }
  | { kind: 'belongsToMany'; type: string; options: JunctionOptions }
  | { kind: 'morphTo'; options: MorphOptions }
  | { kind: 'morphOne' | 'morphMany'; type: string; options: MorphOptions }
  | { kind: 'morphToMany' | 'morphedByMany'; type: string; options: MorphJunctionOptions }
  | { kind: 'belongsToJson'; type: string; options: BelongsToJsonOptions }
  | { kind: 'hasManyJson'; type: string; options: HasManyJsonOptions }
  | { kind: 'through'; hops: readonly (string | HopOptions)[]; options: CommonOptions }
  | { kind: 'reverse'; relation: string; options: CommonOptions }
  | { kind: 'merged'; relations: readonly string[]; options: CommonOptions }
  | { kind: 'joinOn'; type: string; condition: JoinCondition; options: CommonOptions }

/** The row that this row's foreign key points to. */
export function belongsTo(type: string, options: BelongsToOptions = {}): RelationConfig {
  return { kind: 'belongsTo', type, options }
}

/** The first row, by `orderBy`, whose foreign key points to this row. */
export function hasOne(type: string, options: HasOptions = {}): RelationConfig {
  return { kind: 'hasOne', type, options }
}

/** The rows whose foreign key points to this row. */
export function hasMany(type: string, options: HasOptions = {}): RelationConfig {
  return { kind: 'hasMany', type, options }
}

/** The rows that a junction table links to this row. */
export function belongsToMany(type: string, options: JunctionOptions = {}): RelationConfig {
  return { kind: 'belongsToMany', type, options }
}

/** The row that a type column and an id column point to. The field's type is a union or an interface. */
export function morphTo(options: MorphOptions = {}): RelationConfig {
  return { kind: 'morphTo', options }
}

/** The first row whose type and id columns point to this row. */
export function morphOne(type: string, options: MorphOptions = {}): RelationConfig {
  return { kind: 'morphOne', type, options }
}

/** The rows whose type and id columns point to this row. */
export function morphMany(type: string, options: MorphOptions = {}): RelationConfig {
  return { kind: 'morphMany', type, options }
}

/** Many-to-many through a junction whose type and id columns point to this row. */
export function morphToMany(type: string, options: MorphJunctionOptions = {}): RelationConfig {
  return { kind: 'morphToMany', type, options }
}

/** Many-to-many through a junction whose type and id columns point to the other row. */
export function morphedByMany(type: string, options: MorphJunctionOptions = {}): RelationConfig {
  return { kind: 'morphedByMany', type, options }
}

/** The rows whose keys this row lists in an array: `options->role_ids` or `options->roles[]->role_id`. */
export function belongsToJson(type: string, options: BelongsToJsonOptions): RelationConfig {
  return { kind: 'belongsToJson', type, options }
}

/** The rows that list this row's key in an array. */
export function hasManyJson(type: string, options: HasManyJsonOptions): RelationConfig {
  return { kind: 'hasManyJson', type, options }
}

/** A chain of relations: `through(['users', 'posts'])`. */
export function through(hops: readonly (string | HopOptions)[], options: CommonOptions = {}): RelationConfig {
  return { kind: 'through', hops, options }
}

/** Another type's relation, walked backwards: `reverse('User.permissions')`. */
export function reverse(relation: string, options: CommonOptions = {}): RelationConfig {
  return { kind: 'reverse', relation, options }
}

/** The union of several relations to one type. */
export function merged(relations: readonly string[], options: CommonOptions = {}): RelationConfig {
  return { kind: 'merged', relations, options }
}

/** The rows that meet any other condition. */
export function joinOn(type: string, condition: JoinCondition, options: CommonOptions = {}): RelationConfig {
  return { kind: 'joinOn', type, condition, options }
}
