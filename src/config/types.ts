// biome-ignore-all lint/suspicious/noExplicitAny: rows and arguments are typed by the user's SDL, which TypeScript cannot see

import type { DocumentNode, GraphQLResolveInfo, GraphQLScalarType } from 'graphql'
import type { Plugin, YogaServerOptions } from 'graphql-yoga'
import type { Expression, Kysely, RawBuilder } from 'kysely'
import type {
  ArgsOf,
  ByName,
  ColumnName,
  ColumnPath,
  DeclaredOrderKey,
  DeclaredTypes,
  DeclaredWhere,
  FieldName,
  FieldsOf,
  IfDeclared,
  IfKnown,
  ObjectTypeName,
  ParentOf,
  QueryName,
  ReturnedBy,
  TypeName,
  ValueName,
} from './declared.js'
import type { RelationConfig } from './relations.js'
import type { JoineryTransaction, WriteRules } from './write-rules.js'

/** A filter, spelt as in GraphQL. In the config it may name any column or relation, exposed or not. */
export type Where<Type = string> = IfKnown<Type, DeclaredWhere<Type>, AnyWhere>
/** With declarations its values are `any`, so that it passes for a filter on any type. */
type AnyWhere = { readonly [name: string]: IfDeclared<any, unknown> }
export type Direction = 'ASC' | 'DESC' | 'ASC_NULLS_FIRST' | 'DESC_NULLS_FIRST'
export type OrderKey = { readonly [name: string]: IfDeclared<any, Direction | OrderKey> }
export type OrderBy<Type = string> = readonly IfKnown<Type, DeclaredOrderKey<Type>, OrderKey>[]
export type Trashed = 'WITHOUT' | 'WITH' | 'ONLY'
export type WriteKind = 'create' | 'update' | 'delete'

export interface RowRef<Type = string> {
  /** A column of this row, for use in a Kysely expression. */
  ref<T = any>(column: ColumnPath<Type>): RawBuilder<T>
}

/** The row of a `computed` field, a `whereRaw` or an `orderByRaw`. */
export interface ExpressionRow<Type = string> extends RowRef<Type> {
  /** Whether this row matches a filter. Relations in it lead only to the rows that the request sees. */
  matches(filter: Where<Type> | boolean): RawBuilder<boolean>
}

/** What a function that is called for each use of a field gets. */
export interface FieldRequest<Context = any, Args = Record<string, any>> {
  readonly context: Context
  readonly args: Readonly<Args>
}

export type MaybePromise<T> = T | Promise<T>

/** Decides on rows for a request. An undefined or null operand makes the whole filter match nothing. */
export type Policy<Context = any, Type = string> = (context: Context) => MaybePromise<Where<Type> | boolean>

/** A `Query` field that is planned like any other, with a filter and a default order of its own. */
export type QueryConfig<Context = any, Args = Record<string, any>, Type = string> = (
  request: FieldRequest<Context, Args>,
) => MaybePromise<{ where?: Where<Type> | boolean; orderBy?: OrderBy<Type> }>

/** PostgreSQL settings by name, `role` among them. */
export type SessionSettings = Readonly<Record<string, unknown>>

type Computed<Context, Type = string, Args = Record<string, any>> = (
  row: ExpressionRow<Type>,
  request: FieldRequest<Context, Args>,
) => Expression<any>

export interface Generate {
  connections?: boolean
  aggregates?: boolean
}

export interface TypeConfig<Context = any, Type = string> {
  /** The table or view, as `table` or `schema.table`. */
  table?: string
  key?: ColumnName<Type> | readonly ColumnName<Type>[]
  /** Field to column, or to a JSON path such as `options->theme`. */
  columns?: ByName<FieldName<Type>, string>
  computed?: IfKnown<
    Type,
    { [Field in FieldsOf<Type>]?: Computed<Context, Type, ArgsOf<Type, Field>> },
    Record<string, Computed<Context>>
  >
  relations?: Record<string, RelationConfig<Context>>
  softDelete?: ColumnName<Type>
  scopes?: Record<string, Where<Type>>
  /** The value that `*_type` columns hold for this type. */
  morphName?: string
  /** Decides which rows exist for a request. */
  policy?: Policy<Context, Type>
  fieldPolicy?: ByName<FieldName<Type>, (context: Context) => boolean | Promise<boolean>>
  /** For a nullable column field: the rows on which a client sees its value. On the others it is null. */
  showWhen?: ByName<FieldName<Type>, Policy<Context, Type>>
  mutations?: boolean | readonly WriteKind[] | WriteRules<Context, Type>
  generate?: Generate
}

export interface Limits {
  depth: number
  fields: number
  listSize: number
  walkDepth: number
  paths: number
  responseBytes: number
  /** The size of a request's body under `joinery serve`. */
  requestBytes: number
  timeoutMs: number
  /** The subscribers of live fields, and how long each may stay. */
  subscriptions: number
  subscriptionMs: number
}

export interface LoadOptions<Type = string> {
  where?: Where<Type>
  orderBy?: OrderBy<Type>
  limit?: number
  offset?: number
  trashed?: Trashed
}

export interface JoineryContext<Type = string> {
  joinery: {
    /** Plans the whole selection of the calling resolver as one statement. */
    load(info: GraphQLResolveInfo, options?: LoadOptions<Type>): Promise<any>
    /** Runs `work` in one transaction, and again after a deadlock. */
    transaction<T>(work: (tx: JoineryTransaction) => MaybePromise<T>): Promise<T>
    /** `gateway.db`, under this request's `session` if the config has one. */
    readonly db: Kysely<any>
  }
}

export type Resolver<Context, Parent = any, Args = any, Returned = string> = (
  parent: Parent,
  args: Args,
  context: Context & JoineryContext<Returned>,
  info: GraphQLResolveInfo,
) => unknown

export interface ResolverWithNeeds<Context, Resolve = Resolver<Context>, Type = string> {
  /** The columns to fetch for the resolver. By default, the type's column fields. */
  needs?: readonly ValueName<Type>[]
  resolve?: Resolve
  subscribe?: Resolve
}

type AnyResolvers<Context> =
  GraphQLScalarType | Record<string, Resolver<Context> | ResolverWithNeeds<Context> | string | number | boolean>

type FieldResolver<
  Context,
  Type,
  Field,
  Resolve = Resolver<Context, ParentOf<Type, Field>, ArgsOf<Type, Field>, ReturnedBy<Type, Field>>,
> = Resolve | ResolverWithNeeds<Context, Resolve, Type>

type DeclaredResolvers<Context> = {
  [Type in keyof DeclaredTypes]?: Type extends ObjectTypeName
    ? { [Field in FieldsOf<Type>]?: FieldResolver<Context, Type, Field> } & { [meta: `__${string}`]: Resolver<Context> }
    : AnyResolvers<Context>
}

export type Resolvers<Context = any> = IfDeclared<DeclaredResolvers<Context>, Record<string, AnyResolvers<Context>>>

type Types<Context> = IfDeclared<
  { [Type in ObjectTypeName | TypeName]?: TypeConfig<Context, Type> },
  Record<string, TypeConfig<Context>>
>

type Queries<Context> = IfDeclared<
  { [Field in FieldsOf<QueryName>]?: QueryConfig<Context, ArgsOf<QueryName, Field>, ReturnedBy<QueryName, Field>> },
  Record<string, QueryConfig<Context>>
>

export interface StatementEvent {
  sql: string
  /** In milliseconds, waiting for a connection included. */
  duration: number
  error?: unknown
}

export interface PoolConfig {
  /** Connections to each server, or SQLite worker threads. */
  size: number
  acquireTimeoutMs: number
}

export interface LiveConfig {
  /** The `Query` fields to offer, each with its siblings. By default, all that are planned. */
  fields?: readonly string[]
  /** How often to look for writes that Joinery did not make. */
  intervalMs?: number
  /** Carries word of commits to other instances: an event target as Yoga's `createPubSub` takes. */
  events?: {
    addEventListener(type: any, listener: any): void
    removeEventListener(type: any, listener: any): void
    dispatchEvent(event: any): unknown
  }
  /** For `joinery serve`: the `connectionParams` of a socket that count as request headers, beside `authorization`. */
  headers?: readonly string[]
}

export interface Config<Context = any> {
  /** A URL, the path of a SQLite file, or the application's own Kysely instance. */
  database: string | Kysely<any>
  replicas?: readonly string[]
  /** Globs of SDL files, relative to the config file. */
  schema?: string | readonly string[]
  typeDefs?: string | DocumentNode | readonly (string | DocumentNode)[]
  types?: Types<NoInfer<Context>>
  queries?: Queries<NoInfer<Context>>
  resolvers?: Resolvers<NoInfer<Context>>
  /** PostgreSQL only: the role and settings that each statement of a request runs under. */
  session?: (context: NoInfer<Context>) => MaybePromise<SessionSettings>
  /** Gives `Subscription` the planned fields of `Query`. */
  live?: boolean | LiveConfig
  /** Global ids, `Node`, `node` and `nodes`. */
  relay?: boolean
  /**
   * Serves an Apollo Federation 2 subgraph. It needs the package @apollo/subgraph. `prefix` starts the names of the types
   * that are generated for its entities, which keeps them apart from another subgraph's.
   */
  federation?: boolean | { prefix?: string }
  /** For `joinery serve`: Yoga's context factory. */
  context?: (initial: { request: Request } & Record<string, any>) => Context | Promise<Context>
  /** For `joinery serve`: Yoga plugins. */
  plugins?: readonly Plugin<any, any, any>[]
  /** For `joinery serve`: Yoga's option. By default no other origin may read answers. */
  cors?: YogaServerOptions<any, any>['cors']
  /** For `joinery serve`: false turns GraphiQL off; `examples` are the operations that it opens on. */
  graphiql?: boolean | { examples?: readonly string[] }
  introspection?: boolean
  generate?: Generate
  limits?: Partial<Limits>
  pool?: Partial<PoolConfig>
  preparedStatements?: boolean
  explain?: boolean
  /** Sends a client the text of an error that a trigger raises on purpose. */
  triggerMessages?: boolean
  /** Seals the cursors that hold a value which their reader may not select. Of a list, the first seals and all open. */
  cursorSecret?: string | readonly string[]
  onStatement?: (event: StatementEvent) => void
}
