import type { Limits } from '../../config/types.js'
import type { Column, Engine, Family, SqlType, Table } from '../../model/catalog.js'
import type { ArrayLink } from '../../model/model.js'
import type { Aggregate, Param } from '../../plan/plan.js'
import type { Sql } from '../fragments.js'

export interface SortTerm {
  readonly sql: Sql
  readonly descending: boolean
  /** Undefined for a term that is never null. */
  readonly nulls?: 'first' | 'last'
}

/** A list in the making. `body` is its FROM and WHERE. */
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
  /** From 1. */
  readonly position: Sql
  readonly document: Sql
  /** A string without its quotes, a number as its digits. */
  readonly text: Sql
}

export interface Tuples {
  readonly from: Sql
  /** From 1. */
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

/** How far to go for a statement. The slower forms are for when the usual one has failed. */
export interface Effort {
  /** On MariaDB: derived tables are CTEs, which take less memory to prepare. */
  readonly countsOnce?: boolean
  /** On MariaDB: walks use no path column or closure table, for which each would restate its origins twice. */
  readonly recurses?: boolean
  /** Loaders could take over some of its fields, so it need not be written at any cost. */
  readonly isDivisible?: boolean
  /** Long values are sorted exactly. */
  readonly wideSorts?: boolean
  /** A derived table is computed for a whole table's rows, where restating the ones that can occur would be long. */
  readonly wholeSeeds?: boolean
  /** The routes of chains are read ahead, and follow the plan's values from this position on. */
  readonly chainsAt?: Param
}

/** What a statement asks of the engine's settings. */
export interface Demands extends Effort {
  /** The types of the keys of each sort. */
  readonly sorts: (readonly SqlType[])[]
  /** The most steps of a route in one join. */
  longestJoin: number
  /** The most EXISTS that a planner may merge into one join, and the most that are inside each other. */
  mergedExists: number
  nestedExists: number
}

/** All that differs between the engines. Values that come in are text, in the forms of values/wire.ts. */
export interface Dialect {
  readonly engine: Engine
  readonly family: Family
  /** What a derived table may refer to: tables before it and enclosing queries, the latter only, or nothing. */
  readonly correlation: 'lateral' | 'enclosing' | 'none'
  /** Where INSERT ... RETURNING gives the new row's key. */
  readonly returning: 'always' | 'tables' | 'never'
  /** An index serves a range only if its bounds come from a table of the same join. */
  readonly rangeNeedsJoin?: boolean
  /** The engine has no type for dates, so each application stores them in a form of its own. */
  readonly untypedDates?: boolean

  /** Casts a wire to a type. */
  operand(wire: Sql, type: SqlType): Sql
  /** A value as it is compared with an operand. */
  comparable(value: Sql, type: SqlType): Sql
  /** A constant condition that fails the statement once a column has a type that the engine would silently miscompare. */
  unchanged?(column: Sql, type: SqlType): Sql | undefined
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
  aggregate(fn: Exclude<Aggregate['fn'], 'count'>, value: Sql, type: SqlType): Sql
  concat(parts: readonly Sql[]): Sql

  isIn(value: Sql, type: SqlType, wires: Param, size: number): Sql
  tuples(tuples: Param, types: readonly SqlType[], alias: string): Tuples
  isSame(value: Sql, type: SqlType, wire: Sql): Sql
  isNotDistinct(a: Sql, b: Sql): Sql
  like(text: Sql, type: SqlType, pattern: Param, ignoreCase: boolean): Sql
  /** For a pattern that may be longer than the engine takes. */
  longLike?: Dialect['like']

  /** The document at a path, or null. Malformed JSON counts as missing, where the engine can tell. */
  jsonDocument(value: Sql, type: SqlType, path: readonly string[]): Sql
  jsonText(value: Sql, type: SqlType, path: readonly string[]): Sql
  /** Of a document that is no array, there are none. */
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
  /** Ends a derived table so that the outer query's conditions stay outside it. */
  readonly barrier: Sql
  /** Ends a SELECT that starts with a WITH, where that may be a correlated derived table. */
  readonly cteBarrier?: Sql
  /** An optimizer hint for the SELECT of an EXISTS with this FROM and WHERE. */
  existsHint?(body: Sql): Sql
  /** Ends a SELECT whose rows are about to be changed. */
  readonly lock: Sql
  /** A condition to put on each table, which lets a running statement be stopped. */
  tick?(column: Sql): Sql
  /** An integer expression that fails the statement with a name that db/failure.ts finds. It must depend on a row. */
  raise(name: string, row: Sql): Sql
  hiddenDepth(max: number): HiddenDepth
  /** The text of the statement, with the settings it needs. */
  finish(text: string, limits: Limits, maxBytes: number, demands: Demands): string
}

/** A key at a JSON path, or with `member` the keys in an array there. */
export type JsonPlace = { readonly path: readonly string[]; readonly member?: ArrayLink['array']['member'] }

export const INTEGER_PATTERN = '^(0|-?[1-9][0-9]{0,18})$'
export const NUMBER_PATTERN = '^-?[0-9]{1,30}([.][0-9]{1,30})?([eE][-+]{0,1}[0-9]{1,2})?$'
export const DATE_PATTERN = '^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])'

/** An index's expression without what its spelling may vary in. */
export function bareExpression(expression: string): string {
  return expression.replace(/::text\b|["`()\s]/g, '')
}
