// A shape says how the cells of a plan become a response. Positions count from the first cell of the current row.
import type { FieldNode, GraphQLField, GraphQLFieldResolver, GraphQLObjectType, GraphQLOutputType } from 'graphql'
import type { Entity, Field } from '../model/model.js'
import type { Decoder } from '../values/decode.js'

export type Cells = readonly unknown[]

/** A cell that is built only if it is read, and whose size is known before that. */
export class LazyCell {
  constructor(
    readonly bytes: number,
    readonly build: () => unknown,
  ) {}
}

export interface Leaf {
  readonly kind: 'leaf'
  readonly at: number
  readonly decode?: Decoder
  /** The field that it serves, which tells what the cell can hold. */
  readonly field?: Field
}

/** How a flat list divides into rows. `lead` cells, at negative positions, come before each row's own. */
export interface Stride {
  width: number
  lead: number
}

export interface ObjectShape {
  readonly kind: 'object'
  readonly type: GraphQLObjectType
  readonly outputs: readonly Output[]
  /** For a row of a mapped type: what resolvers and loaders get to know of it. */
  readonly row?: {
    readonly entity: Entity
    readonly key?: readonly number[]
    readonly carried: ReadonlyMap<string, Leaf>
    /** The values that `showWhen` may hide and a resolver `needs`. They are no properties of the row. */
    readonly stored?: ReadonlyMap<string, Leaf>
  }
}

/** A field whose resolver is called once the rest of the response is built. It has no cell. */
export interface Resolved {
  readonly kind: 'resolved'
  readonly resolve: GraphQLFieldResolver<unknown, unknown>
  readonly definition: GraphQLField<unknown, unknown>
  readonly nodes: readonly FieldNode[]
  /** Set where it returns objects. */
  readonly selection?: ObjectShape
}

export type Shape =
  | Resolved
  /** A property of an object that a resolver returned. */
  | { readonly kind: 'property'; readonly name: string; readonly selection?: ObjectShape }
  | Leaf
  | ObjectShape
  | { readonly kind: 'constant'; readonly value: unknown }
  /** Null when the cell at `at` is. */
  | { readonly kind: 'optional'; readonly at: number; readonly shape: Shape }
  /** A list with more than `max` rows is an error. */
  | { readonly kind: 'list'; readonly at: number; readonly stride: Stride; readonly item: Shape; readonly max: number }
  /** The number of rows in a list that an earlier field of the row reads. */
  | { readonly kind: 'length'; readonly list: number; readonly width: number; readonly max: number }
  /** The first row of a list, or null. Without a `width` it is the one row of an aggregate. */
  | { readonly kind: 'first'; readonly at: number; readonly width?: number; readonly item: Shape }
  /** The first option that is not null. */
  | { readonly kind: 'either'; readonly options: readonly Shape[] }
  /** Reads cells that are worked out from the row's. */
  | { readonly kind: 'derived'; readonly derive: (cells: Cells, base: number) => Cells; readonly shape: Shape }
  | { readonly kind: 'error'; readonly error: unknown }

export interface Output {
  readonly key: string
  readonly node: FieldNode
  readonly type: GraphQLOutputType
  readonly args: Readonly<Record<string, unknown>>
  readonly shape: Shape
}
