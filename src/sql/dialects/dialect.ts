import type { Column, Index, SqlType, Table } from '../../catalog.js'
import type { Limits } from '../../config/types.js'
import type { PROTOCOLS } from '../../db/drivers/protocols.js'
import type { ArrayJoin } from '../../model/model.js'
import type { Strategy } from '../../plan/oversize/strategies.js'
import type { Aggregate, LiteralType, Param } from '../../plan/plan.js'
import type { Sql } from '../fragments.js'

export interface SortTerm {
  readonly sql: Sql
  readonly descending: boolean
  /** Undefined for a term that is never null. */
  readonly nulls?: 'first' | 'last'
}

/** The parts of a list's subquery. `body` is its FROM and WHERE. */
export interface ListParts {
  readonly row: Sql
  readonly body: Sql
  readonly order: readonly SortTerm[]
  readonly limit?: number
  readonly offset?: number
}

/** The elements of a JSON array, as a table. */
export interface Elements {
  readonly from: Sql
  /** The element's position, from 1. */
  readonly position: Sql
  readonly document: Sql
  /** A string without its quotes, a number as its digits. */
  readonly text: Sql
}

export interface Tuples {
  readonly from: Sql
  /** The tuple's position, from 1. */
  readonly position: Sql
  readonly columns: readonly Sql[]
}

/**
 * A depth that a recursive UNION does not see when it compares rows. Each node is then visited once, and since the
 * engines work level by level, at its least depth.
 */
export interface HiddenDepth {
  readonly columns: readonly string[]
  readonly start: readonly Sql[]
  next(walk: string): Sql[]
  read(walk: string): Sql
}

/** What a statement asks of the engine's settings. */
export interface StatementStats {
  readonly strategy: Strategy
  /** The types of the keys of each sort. */
  readonly sorts: (readonly SqlType[])[]
  /** The most steps of a route in one join. */
  longestJoin: number
  /** The most EXISTS that a planner may merge into one join, and the most that are inside each other. */
  mergedExists: number
  nestedExists: number
}

/** All of SQL that differs between the engines. */
export interface Dialect extends Expressions, Statements {}

/** How an engine writes values, conditions and lists. Bound values are text, in the forms of values/encode.ts. */
export interface Expressions {
  /** Casts an encoded value to a type. */
  operand(encoded: Sql, type: SqlType): Sql
  /** A value as it is compared with an operand. */
  comparable(value: Sql, type: SqlType): Sql
  /** A constant condition that fails the statement once a column has a type that the engine would silently miscompare. */
  unchanged?(column: Sql, type: SqlType): Sql | undefined
  /** A short text that is equal for equal values only. Set where comparisons ignore case, and long texts get no index. */
  digest?(value: Sql): Sql
  /** A value that is bound in one of the user's own expressions, as the driver takes it. */
  constant?(value: unknown): unknown
  /** Gives such a value the type of its literal, where a parameter would have another. */
  asLiteral?(bound: Sql, type: LiteralType): Sql
  /** Where the engine sorts by the start of a long value only. */
  readonly longSorts?: {
    isTooLong(value: Sql, type: SqlType, limited: boolean): Sql | undefined
    sortable(value: Sql, type: SqlType, wide: boolean): Sql
  }
  /** Where the order differs from that of `comparable`: a value's place in it, and an operand's. */
  rank?(value: Sql, type: SqlType, isOperand: boolean): Sql | undefined
  /** A value as JSON text, never null. With `number` an integer is not quoted. */
  cell(value: Sql, type: SqlType, number: boolean): Sql
  text(value: Sql, type: SqlType): Sql
  /** From one type to another, and null where the value does not fit. */
  convert(value: Sql, from: SqlType, to: SqlType): Sql
  /** Whether `=` between the two types is exact and can use an index on the second. */
  compares(known: SqlType, sought: SqlType): boolean
  /** The user's expression as a value of a type. */
  computed(expression: Sql, type: SqlType): Sql
  /** Gives an expression its column's collation, on an engine that would drop that. */
  collated?(expression: Sql, type: SqlType): Sql | undefined
  /** Needed unless the engine infers the types of parameters: the two keys by which a value of unknown type is sorted. */
  sortKey?(value: Sql, as: 'number' | 'text'): Sql
  aggregate(fn: Exclude<Aggregate['fn'], 'count'>, value: Sql, type: SqlType): Sql
  concat(parts: readonly Sql[]): Sql

  isIn(value: Sql, type: SqlType, encodedRow: Param, size: number): Sql
  tuples(tuples: Param, types: readonly SqlType[], alias: string): Tuples
  isSame(value: Sql, type: SqlType, encoded: Sql): Sql
  isNotDistinct(a: Sql, b: Sql): Sql
  like(text: Sql, type: SqlType, pattern: Param, ignoreCase: boolean): Sql
  /** LIKE for a pattern that may be longer than the engine takes. */
  longLike?: Dialect['like']

  /** The document at a path, or null. Malformed JSON counts as missing, where the engine can tell. */
  jsonDocument(value: Sql, type: SqlType, path: readonly string[]): Sql
  jsonText(value: Sql, type: SqlType, path: readonly string[]): Sql
  /** The elements of a JSON array, as a table. A document that is not an array has none. */
  elements(document: Sql, alias: string): Elements
  /** Either `contains` and `hasKey` as a whole, or the parts that they are built from. */
  readonly json:
    | { test(document: Sql, test: 'contains' | 'hasKey', operand: Sql): Sql }
    | {
        isA(document: Sql, kind: 'object' | 'array'): Sql
        member(document: Sql, path: Sql): Sql
        isScalar(document: Sql, json: Sql): Sql
      }
  /** A condition that an index answers, and that holds for each row whose JSON names `key`. Undefined without an index. */
  indexedJson?(table: Table, column: Column, place: JsonPlace, value: Sql, key: Sql, keyType: SqlType): Sql | undefined

  row(cells: readonly Sql[]): Sql
  list(parts: ListParts): Sql
  orderBy(terms: readonly SortTerm[]): Sql
  /** A condition to put on each table, which lets a running statement be stopped. */
  interruptCheck?(column: Sql): Sql
  /** An integer expression that fails the statement with a name that db/failure.ts finds. It must depend on a row. */
  raise(name: string, row: Sql): Sql
  hiddenDepth(max: number): HiddenDepth
}

/** Where a statement is split or rewritten to stay within the engine's limits. Each is infinite unless it is given. */
export interface SizeLimits {
  readonly parameters: number
  /** Past `roomy` tables a further field gets a statement of its own; past `most`, a field's filters are prefetched. */
  readonly tables?: { readonly roomy: number; readonly most: number }
  /** Tables in one join. */
  readonly joinTables?: number
  /** Columns of one SELECT. Past this limit the aggregates of a group become one text. */
  readonly columns?: number
  /** Recursive CTEs inside each other. */
  readonly nestedWalks?: number
  /** EXISTS conditions that the optimizer may turn into joins. Further ones stay subqueries. */
  readonly mergedExists?: number
  /** Like `mergedExists`, counting to-many conditions only. */
  readonly mergedToMany?: number
  /** EXISTS conditions inside each other, past which each gets an optimization barrier. */
  readonly nestedExists?: number
}

/** Each row of `body` once for each key that its JSON names. */
export interface KeyIndex {
  readonly body: Sql
  /** The key that is named, the key to find among those, and their type. */
  readonly named: Sql
  readonly sought: Sql
  readonly type: SqlType
  /** The key of the row that holds the JSON. */
  readonly holder: readonly { readonly value: Sql; readonly type: SqlType }[]
  readonly alias: string
}

/** How an engine's statements are put together, and what its optimizer needs. */
export interface Statements {
  /** The client library whose Kysely dialect quotes names and numbers parameters. */
  readonly protocol: keyof typeof PROTOCOLS
  readonly limits: SizeLimits
  /** What a derived table may refer to: tables before it and enclosing queries, the latter only, or nothing. */
  readonly correlation: 'lateral' | 'enclosing' | 'none'
  /** Ends a derived table so that the outer query's conditions stay outside it. */
  readonly barrier: Sql
  /** Ends a SELECT that starts with a WITH, where that may be a correlated derived table. */
  readonly cteBarrier?: Sql
  /** A join that keeps the order of its tables. */
  readonly orderedJoin?: 'straight_join'
  /** The engine cuts a long list with no more than a warning, so each list ends with its number of rows. */
  readonly truncates?: boolean
  /** Under a LIMIT the engine sorts first and computes the select list afterwards, but it joins before the LIMIT. */
  readonly lateProjection?: boolean
  /**
   * The engine computes a derived table again for each outer row, whereas an IN that refers to that row uses an index.
   */
  readonly prefersIn?: boolean
  /** The memory to prepare a statement multiplies with each subquery inside another. */
  readonly costlySubqueries?: boolean
  /** An index serves a range only if its bounds come from a table of the same join. */
  readonly rangeNeedsJoin?: boolean
  /** The driver cannot close a prepared statement, so one is prepared only when it runs a second time. */
  readonly preparesLazily?: boolean
  /** An optimizer hint for the SELECT of an EXISTS with this FROM and WHERE. */
  existsHint?(body: Sql): Sql
  /** Needed where `correlation` is `none`: the keys of one parent's page, as a table. `parts.row` holds a key's cells. */
  pageOfKeys?(parts: ListParts, types: readonly SqlType[], alias: string): Tuples
  /** Finds the rows whose JSON names a key, from keys that are extracted once for the statement. */
  keyIndex(index: KeyIndex): { table: Sql; conditions: Sql[]; holderKey: Sql[] }
  /** Throws a Failure for a query that is too large, before it is written out. */
  checkQuery?(query: Sql, strategy: Strategy): void
  /** The text of the statement, with the settings it needs. It may also throw such a Failure. */
  finish?(text: string, limits: Limits, maxBytes: number, stats: StatementStats): string
  readonly walks: Walks
  readonly writes: Writes
  readonly tools: Tools
}

export interface Walks {
  /** How a recursion stops at a number of rows: by a LIMIT in the CTE or after it, or by counting in a variable. */
  readonly rowLimit: 'inside' | 'outside' | 'counter'
  /** A walk's path is an ASCII text, which has the type of its first row. */
  startPath(text: Sql): Sql
  ascii?(text: Sql): Sql
  hex(text: Sql): Sql
  /** The names of the functions that find a text in another, and count characters. */
  readonly position: string
  readonly length: string
  /** Whether a recursive CTE may carry a column along, and with `sorted` be sorted by it. */
  carries?(type: SqlType, sorted: boolean): boolean
  /** Whether the paths with one prefix are a range in the column's collation. By default they are. */
  prefixIsRange?(type: SqlType, separator: string): boolean
  /** The conditions for a path column's value to start with `low`. `high` is the first text that does not. */
  hasPrefix(value: Sql, low: Sql, high: Sql, order: Index['byteOrder']): Sql[]
}

/** Each statement takes `parameter`. `take` waits for the lock, and `tryTake` does not. Both give 1 in `taken` if they got it. */
export interface AdvisoryLock {
  readonly take: string
  readonly tryTake: string
  readonly release?: string
  readonly parameter: string
}

export interface Writes {
  readonly begin: readonly string[]
  /** Ends a SELECT whose rows are about to be changed. Undefined where a transaction has the whole database. */
  readonly lock?: Sql
  /** Takes a lock by name until the transaction ends. */
  advisoryLock?(name: string, schema: string, timeoutMs: number): AdvisoryLock
  /** Where INSERT ... RETURNING gives the new row's key. */
  readonly returning: 'always' | 'tables' | 'never'
  /** A null of the type that a column has now, for RETURNING. The driver reports the types of a result. */
  typedNull?(table: Table, column: Column): Sql
  /** What follows the table in an INSERT without columns. */
  readonly defaultRow: Sql
  /** What stands in a list of VALUES for a column that one of the rows leaves out. */
  defaultOf(column: Column): Sql
  /** Where roles can change within a connection: gives 1 in `may` if the present one may lock a table's rows. */
  mayLock?(table: Table): Sql
  /** A value for a column of a type. */
  stored(encoded: string | readonly unknown[], type: SqlType): Sql
  /** Updates the rows of `table` that join a list of keys. */
  update(table: Sql, keys: Sql, on: Sql, set: readonly (readonly [Column, Sql])[]): Sql
  delete(table: Sql, where: Sql): Sql
}

/** For `joinery explain` and `joinery check`. */
export interface Tools {
  /** The engine's name in the library sql-formatter. */
  readonly language: 'postgresql' | 'mysql' | 'mariadb' | 'sqlite'
  /** The statement that runs another and reports its plan, and the form of that report. */
  explain(statement: string): string
  readonly planFormat: 'lines' | 'table' | 'tree'
  /** What follows a column's name in CREATE INDEX. */
  indexPrefix?(type: SqlType): string
  /** What follows the table in a CREATE INDEX for a path column, or null if it has one. By default a plain index serves. */
  pathIndex?(table: Table, column: Column, name: string): string | null
  /** Like `pathIndex`, for keys inside a JSON column, where an index can serve them. */
  jsonIndex?(column: Column, name: string, place: JsonPlace): string | undefined
}

/** A key at a JSON path, or with `member` the keys in an array there. */
export type JsonPlace = { readonly path: readonly string[]; readonly member?: ArrayJoin['array']['member'] }

export const INTEGER_PATTERN = '^(0|-?[1-9][0-9]{0,18})$'
export const NUMBER_PATTERN = '^-?[0-9]{1,30}([.][0-9]{1,30})?([eE][-+]{0,1}[0-9]{1,2})?$'
export const DATE_PATTERN = '^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])'

/** An index's expression, normalized so that different spellings compare equal. */
export function bareExpression(expression: string): string {
  return expression.replace(/::text\b|["`()\s]/g, '')
}
