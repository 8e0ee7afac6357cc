// biome-ignore-all lint/suspicious/noExplicitAny: rows and inputs are typed by the user's SDL, which TypeScript cannot see
import type { GraphQLResolveInfo } from 'graphql'
import type { Kysely } from 'kysely'
import type { ByName, FieldName, Row as RowOf, TypeName, ValueName } from './declared.js'
import type { LoadOptions, Policy } from './types.js'

type Values = Record<string, any>

export interface TransactionWriteOptions {
  /** Lifts the operation's `policy` and `fields` for this row. The type's own policy, `set` and hooks still hold. */
  trusted?: boolean
}

/** One transaction. Each write obeys its type's rules, and returns the row's column fields. */
export interface JoineryTransaction {
  create(type: TypeName, input: Values, options?: TransactionWriteOptions): Promise<Values>
  /** A composite key is a list of its values, or an object of its fields. */
  update(type: TypeName, id: unknown, input: Values, options?: TransactionWriteOptions): Promise<Values>
  delete(type: TypeName, id: unknown, options?: TransactionWriteOptions & { force?: boolean }): Promise<Values>
  /** Plans the whole selection of the calling resolver, and reads it inside the transaction. */
  load(info: GraphQLResolveInfo, options?: LoadOptions): Promise<any>
  /** Kysely on the transaction's connection. */
  readonly db: Kysely<any>
  /** For side effects: `callback` runs once, and only after a commit. */
  afterCommit(callback: () => unknown): void
}

export interface HookEvent<Context = any, Row = Values> {
  readonly input: Readonly<Values>
  readonly row: Row
  readonly context: Context
  readonly tx: JoineryTransaction
}

export interface DeleteRule<Context = any, Type = string, RowBefore = RowOf<Type>> {
  /** The rows that may be written, beside the type's own policy. */
  policy?: Policy<Context, Type>
  before?: (event: HookEvent<Context, RowBefore>) => unknown
  after?: (event: HookEvent<Context, RowOf<Type>>) => unknown
}

export interface InputRule<Context = any, Type = string, RowBefore = RowOf<Type>>
  extends DeleteRule<Context, Type, RowBefore> {
  /** The fields that the input has. By default the columns and to-one relations, less a generated key. */
  fields?: readonly FieldName<Type>[]
  /** For each column that the server fills: its value, or a Kysely expression. */
  set?: ByName<ValueName<Type>, (request: { readonly context: Context; readonly input: Readonly<Values> }) => unknown>
}

/** An operation that is left out is off. `true` means no further rule. */
export interface WriteRules<Context = any, Type = string> {
  create?: boolean | InputRule<Context, Type, undefined>
  update?: boolean | InputRule<Context, Type>
  delete?: boolean | DeleteRule<Context, Type>
}
