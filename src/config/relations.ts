// biome-ignore-all lint/suspicious/noExplicitAny: see defineConfig
import type { Expression } from 'kysely'
import type { ColumnPath, TypeName } from './declared.js'
import type { FieldRequest, MaybePromise, OrderBy, RowRef, Trashed, Where } from './types.js'

/** A column, a JSON path such as `options->locale_id`, or a list of these. */
export type Key<Type = string> = ColumnPath<Type> | readonly ColumnPath<Type>[]

export interface CommonOptions<Context = any, Target = string> {
  where?: Where<Target> | ((request: FieldRequest<Context>) => MaybePromise<Where<Target> | boolean>)
  orderBy?: OrderBy<Target> | ((request: FieldRequest<Context>) => MaybePromise<OrderBy<Target>>)
  trashed?: Trashed
  /** `batch` always loads the relation with a statement of its own. */
  strategy?: 'batch'
}
export interface BelongsToOptions<Context = any, Target = string> extends CommonOptions<Context, Target> {
  foreignKey?: Key
  ownerKey?: Key<Target>
}
export interface HasOptions<Context = any, Target = string> extends CommonOptions<Context, Target> {
  foreignKey?: Key<Target>
  localKey?: Key
}
export interface PivotOptions {
  /** The SDL type that holds the fields of the junction or JSON object. */
  pivot?: string
  wherePivot?: Where
}
export interface JunctionOptions<Context = any, Target = string> extends CommonOptions<Context, Target>, PivotOptions {
  table?: string
  foreignPivotKey?: Key
  relatedPivotKey?: Key
  symmetric?: boolean
}
export interface MorphOptions<Context = any, Target = string> extends CommonOptions<Context, Target> {
  /** Stands for the columns `NAME_type` and `NAME_id`. */
  name?: string
  typeColumn?: string
  idColumn?: string
}
export type MorphJunctionOptions<Context = any, Target = string> = MorphOptions<Context, Target> &
  JunctionOptions<Context, Target>
export type BelongsToJsonOptions<Context = any, Target = string> = BelongsToOptions<Context, Target> &
  PivotOptions & { foreignKey: Key }
export type HasManyJsonOptions<Context = any, Target = string> = HasOptions<Context, Target> &
  PivotOptions & { foreignKey: Key }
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

/**
 * What a helper returns: a `RelationConfig`. It is not callable, but TypeScript checks a generic call that returns a
 * function after the rest of the config, and only then does it know the `context` of the helper's `where` and `orderBy`.
 */
export interface DeclaredRelation<Context = any> {
  (notCallable: never): never
  kind: any
  type: string
  options: CommonOptions<Context>
}

/** The row that this row's foreign key points to. */
export function belongsTo<Context = any, Target extends TypeName = TypeName>(
  type: Target,
  options: BelongsToOptions<Context, Target> = {},
): DeclaredRelation<Context> {
  return { kind: 'belongsTo', type, options } as never
}

/** The first row, by `orderBy`, whose foreign key points to this row. */
export function hasOne<Context = any, Target extends TypeName = TypeName>(
  type: Target,
  options: HasOptions<Context, Target> = {},
): DeclaredRelation<Context> {
  return { kind: 'hasOne', type, options } as never
}

/** The rows whose foreign key points to this row. */
export function hasMany<Context = any, Target extends TypeName = TypeName>(
  type: Target,
  options: HasOptions<Context, Target> = {},
): DeclaredRelation<Context> {
  return { kind: 'hasMany', type, options } as never
}

/** The rows that a junction table links to this row. */
export function belongsToMany<Context = any, Target extends TypeName = TypeName>(
  type: Target,
  options: JunctionOptions<Context, Target> = {},
): DeclaredRelation<Context> {
  return { kind: 'belongsToMany', type, options } as never
}

/** The row that a type column and an id column point to. The field's type is a union or an interface. */
export function morphTo<Context = any>(options: MorphOptions<Context> = {}): DeclaredRelation<Context> {
  return { kind: 'morphTo', options } as never
}

/** The first row whose type and id columns point to this row. */
export function morphOne<Context = any, Target extends TypeName = TypeName>(
  type: Target,
  options: MorphOptions<Context, Target> = {},
): DeclaredRelation<Context> {
  return { kind: 'morphOne', type, options } as never
}

/** The rows whose type and id columns point to this row. */
export function morphMany<Context = any, Target extends TypeName = TypeName>(
  type: Target,
  options: MorphOptions<Context, Target> = {},
): DeclaredRelation<Context> {
  return { kind: 'morphMany', type, options } as never
}

/** Many-to-many through a junction whose type and id columns point to this row. */
export function morphToMany<Context = any, Target extends TypeName = TypeName>(
  type: Target,
  options: MorphJunctionOptions<Context, Target> = {},
): DeclaredRelation<Context> {
  return { kind: 'morphToMany', type, options } as never
}

/** Many-to-many through a junction whose type and id columns point to the other row. */
export function morphedByMany<Context = any, Target extends TypeName = TypeName>(
  type: Target,
  options: MorphJunctionOptions<Context, Target> = {},
): DeclaredRelation<Context> {
  return { kind: 'morphedByMany', type, options } as never
}

/** The rows whose keys this row lists in an array: `options->role_ids` or `options->roles[]->role_id`. */
export function belongsToJson<Context = any, Target extends TypeName = TypeName>(
  type: Target,
  options: BelongsToJsonOptions<Context, Target>,
): DeclaredRelation<Context> {
  return { kind: 'belongsToJson', type, options } as never
}

/** The rows that list this row's key in an array. */
export function hasManyJson<Context = any, Target extends TypeName = TypeName>(
  type: Target,
  options: HasManyJsonOptions<Context, Target>,
): DeclaredRelation<Context> {
  return { kind: 'hasManyJson', type, options } as never
}

/** A chain of relations: `through(['users', 'posts'])`. */
export function through<Context = any>(
  hops: readonly (string | HopOptions)[],
  options: CommonOptions<Context> = {},
): DeclaredRelation<Context> {
  return { kind: 'through', hops, options } as never
}

/** Another type's relation, walked backwards: `reverse('User.permissions')`. */
export function reverse<Context = any>(
  relation: string,
  options: CommonOptions<Context> = {},
): DeclaredRelation<Context> {
  return { kind: 'reverse', relation, options } as never
}

/** The union of several relations to one type. */
export function merged<Context = any>(
  relations: readonly string[],
  options: CommonOptions<Context> = {},
): DeclaredRelation<Context> {
  return { kind: 'merged', relations, options } as never
}

/** The rows that meet any other condition. */
export function joinOn<Context = any, Target extends TypeName = TypeName>(
  type: Target,
  condition: JoinCondition,
  options: CommonOptions<Context, Target> = {},
): DeclaredRelation<Context> {
  return { kind: 'joinOn', type, condition, options } as never
}
