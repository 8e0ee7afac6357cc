// biome-ignore-all lint/suspicious/noExplicitAny: see defineConfig
import type { Expression } from 'kysely'
import type { FieldRequest, MaybePromise, OrderBy, RowRef, Trashed, Where } from './types.js'

/** A column, a JSON path such as `options->locale_id`, or a list of these. */
export type Key = string | readonly string[]

export interface CommonOptions<Context = any> {
  where?: Where | ((request: FieldRequest<Context>) => MaybePromise<Where | boolean>)
  orderBy?: OrderBy | ((request: FieldRequest<Context>) => MaybePromise<OrderBy>)
  trashed?: Trashed
  /** `batch` always loads the relation with a statement of its own. */
  strategy?: 'batch'
}
export interface BelongsToOptions<Context = any> extends CommonOptions<Context> {
  foreignKey?: Key
  ownerKey?: Key
}
export interface HasOptions<Context = any> extends CommonOptions<Context> {
  foreignKey?: Key
  localKey?: Key
}
export interface PivotOptions {
  /** The SDL type that holds the fields of the junction or JSON object. */
  pivot?: string
  wherePivot?: Where
}
export interface JunctionOptions<Context = any> extends CommonOptions<Context>, PivotOptions {
  table?: string
  foreignPivotKey?: Key
  relatedPivotKey?: Key
  symmetric?: boolean
}
export interface MorphOptions<Context = any> extends CommonOptions<Context> {
  /** Stands for the columns `NAME_type` and `NAME_id`. */
  name?: string
  typeColumn?: string
  idColumn?: string
}
export type MorphJunctionOptions<Context = any> = MorphOptions<Context> & JunctionOptions<Context>
export type BelongsToJsonOptions<Context = any> = BelongsToOptions<Context> & PivotOptions & { foreignKey: Key }
export type HasManyJsonOptions<Context = any> = HasOptions<Context> & PivotOptions & { foreignKey: Key }
export interface HopOptions {
  relation: string
  where?: Where
  trashed?: Trashed
  maxDepth?: number
  /** Puts this hop's row on the connection's edges, under this name. */
  as?: string
}
export type JoinCondition = (self: RowRef, other: RowRef) => Expression<unknown>

export type RelationConfig<Context = any> =
  | { kind: 'belongsTo'; type: string; options: BelongsToOptions<Context> }
  | { kind: 'hasOne' | 'hasMany'; type: string; options: HasOptions<Context> }
  | { kind: 'belongsToMany'; type: string; options: JunctionOptions<Context> }
  | { kind: 'morphTo'; options: MorphOptions<Context> }
  | { kind: 'morphOne' | 'morphMany'; type: string; options: MorphOptions<Context> }
  | { kind: 'morphToMany' | 'morphedByMany'; type: string; options: MorphJunctionOptions<Context> }
  | { kind: 'belongsToJson'; type: string; options: BelongsToJsonOptions<Context> }
  | { kind: 'hasManyJson'; type: string; options: HasManyJsonOptions<Context> }
  | { kind: 'through'; hops: readonly (string | HopOptions)[]; options: CommonOptions<Context> }
  | { kind: 'reverse'; relation: string; options: CommonOptions<Context> }
  | { kind: 'merged'; relations: readonly string[]; options: CommonOptions<Context> }
  | { kind: 'joinOn'; type: string; condition: JoinCondition; options: CommonOptions<Context> }

/** The row that this row's foreign key points to. */
export function belongsTo<Context = any>(
  type: string,
  options: BelongsToOptions<Context> = {},
): RelationConfig<Context> {
  return { kind: 'belongsTo', type, options }
}

/** The first row, by `orderBy`, whose foreign key points to this row. */
export function hasOne<Context = any>(type: string, options: HasOptions<Context> = {}): RelationConfig<Context> {
  return { kind: 'hasOne', type, options }
}

/** The rows whose foreign key points to this row. */
export function hasMany<Context = any>(type: string, options: HasOptions<Context> = {}): RelationConfig<Context> {
  return { kind: 'hasMany', type, options }
}

/** The rows that a junction table links to this row. */
export function belongsToMany<Context = any>(
  type: string,
  options: JunctionOptions<Context> = {},
): RelationConfig<Context> {
  return { kind: 'belongsToMany', type, options }
}

/** The row that a type column and an id column point to. The field's type is a union or an interface. */
export function morphTo<Context = any>(options: MorphOptions<Context> = {}): RelationConfig<Context> {
  return { kind: 'morphTo', options }
}

/** The first row whose type and id columns point to this row. */
export function morphOne<Context = any>(type: string, options: MorphOptions<Context> = {}): RelationConfig<Context> {
  return { kind: 'morphOne', type, options }
}

/** The rows whose type and id columns point to this row. */
export function morphMany<Context = any>(type: string, options: MorphOptions<Context> = {}): RelationConfig<Context> {
  return { kind: 'morphMany', type, options }
}

/** Many-to-many through a junction whose type and id columns point to this row. */
export function morphToMany<Context = any>(
  type: string,
  options: MorphJunctionOptions<Context> = {},
): RelationConfig<Context> {
  return { kind: 'morphToMany', type, options }
}

/** Many-to-many through a junction whose type and id columns point to the other row. */
export function morphedByMany<Context = any>(
  type: string,
  options: MorphJunctionOptions<Context> = {},
): RelationConfig<Context> {
  return { kind: 'morphedByMany', type, options }
}

/** The rows whose keys this row lists in an array: `options->role_ids` or `options->roles[]->role_id`. */
export function belongsToJson<Context = any>(
  type: string,
  options: BelongsToJsonOptions<Context>,
): RelationConfig<Context> {
  return { kind: 'belongsToJson', type, options }
}

/** The rows that list this row's key in an array. */
export function hasManyJson<Context = any>(
  type: string,
  options: HasManyJsonOptions<Context>,
): RelationConfig<Context> {
  return { kind: 'hasManyJson', type, options }
}

/** A chain of relations: `through(['users', 'posts'])`. */
export function through<Context = any>(
  hops: readonly (string | HopOptions)[],
  options: CommonOptions<Context> = {},
): RelationConfig<Context> {
  return { kind: 'through', hops, options }
}

/** Another type's relation, walked backwards: `reverse('User.permissions')`. */
export function reverse<Context = any>(
  relation: string,
  options: CommonOptions<Context> = {},
): RelationConfig<Context> {
  return { kind: 'reverse', relation, options }
}

/** The union of several relations to one type. */
export function merged<Context = any>(
  relations: readonly string[],
  options: CommonOptions<Context> = {},
): RelationConfig<Context> {
  return { kind: 'merged', relations, options }
}

/** The rows that meet any other condition. */
export function joinOn<Context = any>(
  type: string,
  condition: JoinCondition,
  options: CommonOptions<Context> = {},
): RelationConfig<Context> {
  return { kind: 'joinOn', type, condition, options }
}
