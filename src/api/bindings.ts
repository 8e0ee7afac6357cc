import type { GraphQLField, GraphQLFieldResolver } from 'graphql'
import type { QueryConfig, ResolverWithNeeds } from '../config/types.js'
import type { Entity } from '../model/model.js'

/** What a field does with a set of rows. `walk` is the connection that walks down from the rows of a root list. */
export type Use = 'one' | 'list' | 'count' | 'aggregate' | 'groups' | 'connection' | 'walk'
export type WriteAction =
  'create' | 'update' | 'delete' | 'restore' | 'upsert' | `${'create' | 'update' | 'delete' | 'upsert'}Many`

interface RowsRole {
  readonly use: Use
  /** The declared arguments that name a field. */
  readonly equalities: readonly string[]
  /** Set where a function of the config gets the arguments: the declared ones, which mean nothing to the planner. */
  readonly parameters?: readonly string[]
  /** At the root: the field itself, or the list that it is a sibling of. */
  readonly family?: string
}

export type Role =
  /** A `reference` gives another subgraph's entity. */
  | { readonly kind: 'column' | 'subtree' | 'reference' }
  /** A root field that finds rows of several types by their keys. */
  | { readonly kind: 'lookup'; readonly field: 'node' | 'nodes' | '_entities' }
  | { readonly kind: 'resolver'; readonly resolver: ResolverWithNeeds<unknown> }
  /** A field of a generated type, which is always fetched with its parent. */
  | { readonly kind: 'part' }
  | ({ readonly kind: 'relation'; readonly relation: string } & RowsRole)
  | ({ readonly kind: 'root'; readonly entity: Entity; readonly query?: QueryConfig } & RowsRole)
  | { readonly kind: 'write'; readonly entity: Entity; readonly action: WriteAction }

/** What a field of the served schema stands for. */
export type Binding = Role & {
  readonly type: string
  readonly name: string
  /** Set for a field of `Subscription` that repeats one of `Query`. */
  readonly live?: boolean
  /** The resolver that Joinery gave the field. A field that has another resolver has been wrapped. */
  resolve?: GraphQLFieldResolver<unknown, unknown>
  subscribe?: GraphQLFieldResolver<unknown, unknown>
}

let gateways = 0

/** A field finds its binding by a number in its extensions, which survives merging, transforming and renaming. */
export class Bindings {
  readonly all: Binding[] = []
  /** Two gateways may be merged into one schema. */
  readonly #extension = `joinery${++gateways}`

  add(type: string, name: string, role: Role, live?: boolean): void {
    // V8 is many times slower at adding properties after a spread.
    this.all.push({ type, name, live, resolve: undefined, ...role })
  }

  attach(field: GraphQLField<unknown, unknown>, index: number): void {
    const { resolve, subscribe = field.subscribe } = this.all[index]!
    Object.assign(field, { resolve, subscribe })
    field.extensions = { ...field.extensions, [this.#extension]: index }
  }

  of(field: GraphQLField<unknown, unknown>): Binding | undefined {
    const index = field.extensions?.[this.#extension]
    return typeof index === 'number' ? this.all[index] : undefined
  }
}
