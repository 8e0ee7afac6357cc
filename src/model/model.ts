// The model: SDL, config and catalog bound together. Whatever has an `id` is identified by it in a plan's cache key.

import type { Expression } from 'kysely'
import type { Catalog, Column, SqlType, Table } from '../catalog.js'
import type { JoinCondition } from '../config/relations.js'
import type {
  FieldRequest,
  Generate,
  OrderBy,
  Policy,
  RowRef,
  Trashed,
  TypeConfig,
  Where,
  WriteKind,
} from '../config/types.js'
import type { DeleteRule, InputRule } from '../config/write-rules.js'
import type { Decoder } from '../values/decode.js'
import type { Scalar } from '../values/scalars.js'
import type { ArgumentDefaults } from './argument-defaults.js'
import type { Sdl } from './sdl.js'

/** Something that SQL can read from a row. */
export type Value = { readonly id: number | string; readonly type: SqlType } & (
  | { readonly kind: 'column'; readonly column: Column }
  /** Inside a JSON column: the document there when `type` is JSON, else its text. */
  | { readonly kind: 'path'; readonly column: Column; readonly path: readonly string[] }
  | { readonly kind: 'computed'; readonly table: Table; readonly build: (row: RowRef) => Expression<unknown> }
  /** Made for one request. `expression` is a PlannedExpression of plan/plan.ts, and `id` its cache key. */
  | { readonly kind: 'planned'; readonly expression: unknown }
  /** Another value as another type; null where it does not fit. */
  | { readonly kind: 'converted'; readonly of: Value }
)

/** A field that is served from its row. */
export interface Field {
  readonly name: string
  readonly typeName: string
  readonly scalar: Scalar
  readonly list: boolean
  /** What is selected. */
  readonly read: Value
  /** Turns the selected cell into the field's value. */
  readonly decode: Decoder
  /** What is filtered, sorted and aggregated. */
  readonly value: Value
  /** Where a write goes, if the field can be written. */
  readonly stored?: Value
  /** An enum's stored values by name, where the resolvers give it any. */
  readonly enumValues?: Readonly<Record<string, unknown>>
  /** Set for a `computed` field that depends on the request. The planner then replaces `read` and `value`. */
  readonly perRequest?: PerRequest<NonNullable<TypeConfig['computed']>[string]>
  /** The rows on which a client sees its value. */
  readonly showWhen?: Policy
  /** Under `relay`: clients see it as a global id of this type. */
  readonly globalId?: string
}

/** One way to name a row of a type from outside: its global id, or a `@key`. */
export interface LookupKey {
  readonly entity: Entity
  /** `path` leads to the value in a representation. */
  readonly parts: readonly { readonly path: readonly string[]; readonly field: Field }[]
}

/** A function of the config, and the arguments of the field that it belongs to. */
export class PerRequest<Call = (request: FieldRequest) => unknown> {
  constructor(
    readonly call: Call,
    /** The defaults, where the field is used without arguments, as in a filter. */
    readonly args: FieldRequest['args'],
    /** False if an argument is required, so that the field cannot be used that way. */
    readonly hasDefaults: boolean,
  ) {}
}

/** What the object form of `mutations` says of one operation. */
export interface WriteRule extends DeleteRule {
  /** The names of the input's fields and relations. */
  readonly fields: ReadonlySet<string>
  readonly set: ReadonlyMap<Column, { readonly field: Field; readonly value: NonNullable<InputRule['set']>[string] }>
}

/** A type bound to a table. A pivot type has one entity for each junction or JSON array that it describes. */
export interface Entity {
  readonly id: number
  readonly name: string
  /** False for a junction without a type, and for a type that only the config names. */
  readonly exposed: boolean
  readonly table: Table
  /** Empty where rows have no identity. */
  readonly key: readonly Column[]
  readonly fields: ReadonlyMap<string, Field>
  /** The relations that clients see. */
  readonly relations: ReadonlyMap<string, Relation>
  /** For each field that gives another subgraph's entity: the fields of that entity's key, read from this row. */
  readonly references: ReadonlyMap<string, readonly Field[]>
  /** For each field with a resolver: what its parent must carry. */
  readonly needs: ReadonlyMap<string, readonly Field[]>
  /** Those of its declared `needs` that have a `showWhen`. It gets their stored values, so they are not in `needs`. */
  readonly storedNeeds: ReadonlyMap<string, readonly Field[]>
  readonly softDelete?: Column
  readonly scopes: Readonly<Record<string, Where>>
  readonly morphName: string
  readonly policy: TypeConfig['policy']
  /** Set where the policy is borrowed: the entity, on the same table, whose names it uses. */
  readonly policyOwner?: Entity
  readonly fieldPolicy: NonNullable<TypeConfig['fieldPolicy']>
  readonly mutations: ReadonlySet<WriteKind>
  /** Undefined unless `mutations` has the object form. */
  readonly rules?: Readonly<Partial<Record<WriteKind, WriteRule>>>
  readonly generate: Required<Generate>
  readonly hierarchy?: Hierarchy
  /** Symmetric relations also read the entity's rows with their keys swapped. */
  readonly mirrors: readonly Mirror[]
  /** The JSON arrays whose elements are the entity's rows. */
  readonly arrays: readonly { readonly holder: Entity; readonly array: ArrayJoin['array'] }[]
  /** A field or column by the name that the config gives it, exposed or not. */
  findField(name: string): Field | undefined
  /** A relation, exposed or not. */
  findRelation(name: string): Relation | undefined
}

export interface Closure {
  readonly entity: Entity
  readonly ancestor: Column
  readonly descendant: Column
  readonly depth: Column
}

export interface Hierarchy {
  readonly id: number
  readonly entity: Entity
  readonly key: Column
  /** On a tree a column of the rows; on a graph, of the edges. */
  readonly parentKey: Column
  readonly graph?: { readonly edges: Entity; readonly childKey: Column; readonly pivot: boolean }
  readonly path?: { readonly column: Column; readonly separator: string }
  readonly closure?: Closure
  /** Writes refuse to close a cycle. */
  readonly acyclic: boolean
}

/** A value of the row that a step leaves, and the value of the row it reaches that must be equal. */
export type KeyPair = readonly [from: Value, to: Value]

export interface KeyJoin {
  readonly kind: 'keys'
  readonly pairs: readonly KeyPair[]
}

/** One row holds an array whose elements name the other row's `key`. */
export interface ArrayJoin {
  readonly id: number
  readonly kind: 'array'
  readonly holder: 'from' | 'to'
  readonly array: { readonly column: Column; readonly path: readonly string[]; readonly member: readonly string[] }
  readonly key: Value
  /** The other parts of a composite key. */
  readonly pairs: readonly KeyPair[]
}

export interface CustomJoin {
  readonly id: number
  readonly kind: 'custom'
  readonly condition: JoinCondition
  readonly flipped: boolean
}

export interface SiblingsJoin {
  readonly id: number
  readonly kind: 'siblings'
  readonly hierarchy: Hierarchy
  readonly includeSelf: boolean
}

export interface WalkJoin {
  readonly kind: 'walk'
  readonly hierarchy: Hierarchy
  readonly direction: 'up' | 'down' | 'both'
  readonly includeSelf: boolean
  readonly maxDepth?: number
  /** Which rows the walk may pass through, where that differs from what its stop admits. */
  readonly trashed?: Trashed
}

export type JoinSpec =
  | KeyJoin
  | CustomJoin
  | SiblingsJoin
  | WalkJoin
  | { readonly kind: 'elements'; readonly join: ArrayJoin; readonly element: Stop }
  | { readonly kind: 'union'; readonly routes: readonly Route[] }
  /** The first row of a route. With `backwards`, that route reversed, it leads to the rows whose first row this is. */
  | {
      readonly kind: 'first'
      readonly route: Route
      readonly orderBy?: Relation['orderBy']
      readonly backwards?: Route
    }

/** The rows that a route may stand on at one point. */
export interface Stop {
  readonly entity: Entity
  readonly where: readonly (Where | PerRequest)[]
  /** Values that must hold exactly this text, such as the type column of a polymorphic relation. */
  readonly constants: readonly (readonly [Value, string])[]
  readonly trashed?: Trashed
  /** The name of this row on a connection's edge. */
  readonly as?: string
  /** The junction of a symmetric relation: each row also counts with these two keys swapped. */
  readonly mirror?: Mirror
}

export interface Mirror {
  readonly id: number
  readonly left: readonly Column[]
  readonly right: readonly Column[]
}

export interface Step {
  readonly join: JoinSpec
  readonly to: Stop
}

/** Every relation is a list of steps. `from` holds what the origin itself must meet. */
export interface Route {
  readonly from: Stop
  readonly steps: readonly Step[]
}

export interface Relation {
  readonly name: string
  /** One route, or for a polymorphic relation one for each member. */
  readonly routes: readonly Route[]
  readonly polymorphic: boolean
  /** The relation gives its first row only. */
  readonly single: boolean
  readonly orderBy?: OrderBy | PerRequest
  /** Its own `where`, if that is a function. The last stop of each route holds it. */
  readonly where?: PerRequest
  readonly batch: boolean
  /** The relation is a walk. Such relations take a walk's arguments and have depths and paths on their edges. */
  readonly walk?: boolean
  /** The same relation with `includeSelf: true`. */
  readonly withSelf?: Relation
  /** Set where the relation's route is one that a nested write can change. */
  readonly writable?: 'owner' | 'owned' | 'junction' | 'array'
}

export interface Model {
  readonly catalog: Catalog
  readonly sdl: Sdl
  /** The entity of each mapped type, by the type's name. */
  readonly entities: ReadonlyMap<string, Entity>
  /** With junctions and further bindings of pivot types. */
  readonly allEntities: readonly Entity[]
  readonly argumentDefaults: ArgumentDefaults
  /** Under `relay`: the types that implement `Node`. */
  readonly nodes: ReadonlyMap<string, LookupKey>
  /** Under `relay`: the types whose `id` is served as a global id, other subgraphs' entities included. */
  readonly globalIds: ReadonlySet<string>
  /** Under `federation`: the entities of other subgraphs. */
  readonly external: ReadonlySet<string>
  /** Under `federation`: the keys that `_entities` resolves, by type. */
  readonly entityKeys: ReadonlyMap<string, readonly LookupKey[]>
  /** Every relation that has been asked for so far, exposed or not. */
  knownRelations(): Relation[]
}

let lastId = 0

export function nextId(): number {
  return ++lastId
}
