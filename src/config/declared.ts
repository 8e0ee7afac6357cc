// biome-ignore-all lint/suspicious/noExplicitAny: without declarations, TypeScript cannot see the user's SDL
// The names that a config may use, from the declarations that `joinery types` writes. Without them, any name passes.
import type { Direction } from './types.js'

/** The file that `joinery types` writes adds a `TypeDeclaration` for each type of the SDL. */
// biome-ignore lint/suspicious/noEmptyInterface: it is filled by module augmentation
export interface DeclaredTypes {}

/** The keys of `TypeDeclaration` that do not apply to a type are left out. */
interface TypeDeclaration {
  /** An object type's fields, each with its `args`, the type that it `returns`, and a `parent` if it has `needs`. */
  fields: object
  /** The column fields with their values, for a type that has a table. */
  row: object
  columns: string
  /** Relations, exposed or not, with the names of their targets. */
  toOne: object
  toMany: object
  polymorphic: object
  scopes: string
  hierarchy: true
}

type Part<Name, Key extends keyof TypeDeclaration, Otherwise = never> = Name extends keyof DeclaredTypes
  ? DeclaredTypes[Name] extends Record<Key, infer Value>
    ? Value
    : Otherwise
  : Otherwise
type Member<Holder, Key, Otherwise = never> = Key extends keyof Holder ? Holder[Key] : Otherwise
type KeysOf<Name, Key extends keyof TypeDeclaration> = keyof Part<Name, Key, unknown> & string
type TypesWith<Key extends keyof TypeDeclaration> = {
  [Name in keyof DeclaredTypes]: Key extends keyof DeclaredTypes[Name] ? Name : never
}[keyof DeclaredTypes]

export type IfDeclared<Then, Otherwise> = [keyof DeclaredTypes] extends [never] ? Otherwise : Then
export type IfKnown<Name, Then, Otherwise> = [Name] extends [keyof DeclaredTypes] ? Then : Otherwise

/** A type that has a table. */
export type TypeName = IfDeclared<TypesWith<'row'>, string>
export type ObjectTypeName = TypesWith<'fields'>
export type ColumnName<Name> = IfKnown<Name, Part<Name, 'columns'> & string, string>
/** A column, or a JSON path that starts at one. */
export type ColumnPath<Name> = IfKnown<
  Name,
  ColumnName<Name> | `${ColumnName<Name>}${'' | ' ' | '[]'}->${string}`,
  string
>
/** A column, or a field that is served from the row. */
export type ValueName<Name> = IfKnown<Name, ColumnName<Name> | KeysOf<Name, 'row'>, string>
type RelationName<Name> = KeysOf<Name, 'toOne'> | KeysOf<Name, 'toMany'> | KeysOf<Name, 'polymorphic'>
export type FieldName<Name> = IfKnown<Name, KeysOf<Name, 'fields'> | RelationName<Name>, string>

/** An object with some of these keys, or with any keys where the names are not known. */
export type ByName<Key extends string, Value> = string extends Key ? Record<string, Value> : { [K in Key]?: Value }

export type Row<Name> = Part<Name, 'row', Record<string, any>>
type Field<Name, FieldName> = Member<Part<Name, 'fields', unknown>, FieldName, unknown>
export type FieldsOf<Name> = KeysOf<Name, 'fields'>
export type ArgsOf<Name, FieldName> = Member<Field<Name, FieldName>, 'args', Record<never, never>>
export type ReturnedBy<Name, FieldName> = Member<Field<Name, FieldName>, 'returns', string>
export type ParentOf<Name, FieldName> = Member<Field<Name, FieldName>, 'parent', Part<Name, 'row', any>>
/** The SDL's name for `Query`. */
export type QueryName = {
  [Name in keyof DeclaredTypes]: 'query' extends keyof DeclaredTypes[Name] ? Name : never
}[keyof DeclaredTypes]

/** A key that no value has. It marks the recursive types, at which the search for unknown names must stop. */
export type Recursive = '(recursive)'

/** The names of `OPERATORS` in plan/rows/operators.ts, which this folder may not import. */
type Operator =
  | ('eq' | 'neq' | 'gt' | 'gte' | 'lt' | 'lte' | 'in' | 'notIn' | 'isNull')
  | ('like' | 'ilike' | 'contains' | 'startsWith' | 'endsWith' | 'hasKey' | 'overlaps')
type Operators = { readonly [Name in Operator]?: unknown }
type OneOrMore<Item> = Item | readonly Item[]
type Targets<Name, Kind extends 'toOne' | 'toMany' | 'polymorphic', Key> = Member<Part<Name, Kind, unknown>, Key>
type When<Key, Keys, Then> = Key extends Keys ? Then : never

type BuiltIn<Name> =
  | ('and' | 'or' | 'not')
  | ([Part<Name, 'scopes'>] extends [never] ? never : 'scopes')
  | (Part<Name, 'hierarchy', false> extends true ? 'isRoot' | 'isLeaf' : never)

interface ListWhere<Name> {
  readonly some?: DeclaredWhere<Name>
  readonly none?: DeclaredWhere<Name>
  readonly every?: DeclaredWhere<Name>
  readonly count?: Operators
}

export type DeclaredWhere<Name> = {
  readonly [Key in ValueName<Name> | RelationName<Name> | BuiltIn<Name> | Recursive]?:
    | When<Key, ValueName<Name>, Operators>
    | When<Key, KeysOf<Name, 'toOne'>, DeclaredWhere<Targets<Name, 'toOne', Key>>>
    | When<Key, KeysOf<Name, 'toMany'>, ListWhere<Targets<Name, 'toMany', Key>>>
    | When<
        Key,
        KeysOf<Name, 'polymorphic'>,
        { readonly [Type in Targets<Name, 'polymorphic', Key> & string]?: DeclaredWhere<Type> }
      >
    | When<Key, 'and' | 'or', OneOrMore<DeclaredWhere<Name>>>
    | When<Key, 'not', DeclaredWhere<Name>>
    | When<Key, 'scopes', OneOrMore<Part<Name, 'scopes'>>>
    | When<Key, 'isRoot' | 'isLeaf', boolean>
}

type ListOrderKey<Name> = { readonly count?: Direction } & {
  readonly [Aggregate in 'sum' | 'avg' | 'min' | 'max']?: DeclaredOrderKey<Name>
}

export type DeclaredOrderKey<Name> = {
  readonly [Key in ValueName<Name> | RelationName<Name> | Recursive]?:
    | When<Key, ValueName<Name>, Direction>
    | When<Key, KeysOf<Name, 'toOne'>, DeclaredOrderKey<Targets<Name, 'toOne', Key>>>
    | When<Key, KeysOf<Name, 'toMany'>, ListOrderKey<Targets<Name, 'toMany', Key>>>
    | When<
        Key,
        KeysOf<Name, 'polymorphic'>,
        { readonly [Type in Targets<Name, 'polymorphic', Key> & string]?: DeclaredOrderKey<Type> }
      >
}
