// biome-ignore-all lint/suspicious/noExplicitAny: rows and arguments are typed by the user's SDL, which TypeScript cannot see

import type { DocumentNode, GraphQLResolveInfo, GraphQLScalarType } from 'graphql'
import type { Plugin, YogaServerOptions } from 'graphql-yoga'
import type { Expression, Kysely, RawBuilder } from 'kysely'
import type { RelationConfig } from './relations.js'
import type { JoineryTransaction, WriteRules } from './write-rules.js'

/** A filter, spelt as in GraphQL. In the config it may name any column or relation, exposed or not. */
export type Where = { readonly [name: string]: unknown }
export type Direction = 'ASC' | 'DESC' | 'ASC_NULLS_FIRST' | 'DESC_NULLS_FIRST'
export type OrderKey = { readonly [name: string]: Direction | OrderKey }
export type OrderBy = readonly OrderKey[]
export type Trashed = 'WITHOUT' | 'WITH' | 'ONLY'
export type WriteKind = 'create' | 'update' | 'delete'

export interface RowRef {
  /** A column of this row, for use in a Kysely expression. */
  ref<T = any>(column: string): RawBuilder<T>
}

/** The row of a `computed` field, a `whereRaw` or an `orderByRaw`. */
export interface ExpressionRow extends RowRef {
  /** Whether this row matches a filter. Relations in it lead only to the rows that the request sees. */
  matches(filter: Where | boolean): RawBuilder<boolean>
}

/** What a function that is called for each use of a field gets. */
export interface FieldRequest<Context = any> {
  readonly context: Context
  readonly args: Readonly<Record<string, any>>
}

export type MaybePromise<T> = T | Promise<T>

/** Decides on rows for a request. An undefined or null operand makes the whole filter match nothing. */
export type Policy<Context = any> = (context: Context) => MaybePromise<Where | boolean>

/** A `Query` field that is planned like any other, with a filter and a default order of its own. */
export type QueryConfig<Context = any> = (
  request: FieldRequest<Context>,
) => MaybePromise<{ where?: Where | boolean; orderBy?: OrderBy }>

/** PostgreSQL settings by name, `role` among them. */
export type SessionSettings = Readonly<Record<string, unknown>>

export interface Generate {
  connections?: boolean
  aggregates?: boolean
}

export interface TypeConfig<Context = any> {
  /** The table or view, as `table` or `schema.table`. */
  table?: string
  key?: string | readonly string[]
  /** Field to column, or to a JSON path such as `options->theme`. */
  columns?: Record<string, string>
  computed?: Record<string, (row: ExpressionRow, request: FieldRequest<Context>) => Expression<any>>
  relations?: Record<string, RelationConfig<Context>>
  softDelete?: string
  scopes?: Record<string, Where>
  /** The value that `*_type` columns hold for this type. */
  morphName?: string
  /** Decides which rows exist for a request. */
  policy?: Policy<Context>
  fieldPolicy?: Record<string, (context: Context) => boolean | Promise<boolean>>
  /** For a nullable column field: the rows on which a client sees its value. On the others it is null. */
  showWhen?: Record<string, Policy<Context>>
  mutations?: boolean | readonly WriteKind[] | WriteRules<Context>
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
}

export interface LoadOptions {
  where?: Where
  orderBy?: OrderBy
  limit?: number
  offset?: number
  trashed?: Trashed
}

export interface JoineryContext {
  joinery: {
    /** Plans the whole selection of the calling resolver as one statement. */
    load(info: GraphQLResolveInfo, options?: LoadOptions): Promise<any>
    /** Runs `work` in one transaction, and again after a deadlock. */
    transaction<T>(work: (tx: JoineryTransaction) => MaybePromise<T>): Promise<T>
    /** `gateway.db`, under this request's `session` if the config has one. */
    readonly db: Kysely<any>
  }
}

export type Resolver<Context> = (
  parent: any,
  args: any,
  context: Context & JoineryContext,
  info: GraphQLResolveInfo,
) => unknown

export interface ResolverWithNeeds<Context> {
  /** The columns to fetch for the resolver. By default, the type's column fields. */
  needs?: readonly string[]
  resolve?: Resolver<Context>
  subscribe?: Resolver<Context>
}

export type Resolvers<Context = any> = Record<
  string,
  GraphQLScalarType | Record<string, Resolver<Context> | ResolverWithNeeds<Context> | string | number | boolean>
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

export interface Config<Context = any> {
  /** A URL, the path of a SQLite file, or the application's own Kysely instance. */
  database: string | Kysely<any>
  replicas?: readonly string[]
  /** Globs of SDL files, relative to the config file. */
  schema?: string | readonly string[]
  typeDefs?: string | DocumentNode | readonly (string | DocumentNode)[]
  types?: Record<string, TypeConfig<NoInfer<Context>>>
  queries?: Record<string, QueryConfig<NoInfer<Context>>>
  resolvers?: Resolvers<NoInfer<Context>>
  /** PostgreSQL only: the role and settings that each statement of a request runs under. */
  session?: (context: NoInfer<Context>) => MaybePromise<SessionSettings>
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
