// A plan says what one statement must read. It is plain data, with a client's values replaced by their positions.
import type { OperationNode } from 'kysely'
import type { Column } from '../catalog.js'
import type { ArrayJoin, CustomJoin, Entity, Hierarchy, KeyJoin, Mirror, SiblingsJoin, Value } from '../model/model.js'

/** A position in the values that go with a plan. */
export type Param = number

export type AggregateFunction = 'sum' | 'avg' | 'min' | 'max'
export type Aggregate = { readonly fn: 'count' } | { readonly fn: AggregateFunction; readonly value: Value }

/** One value for each row. */
export type Term =
  /** With `stop`, a value of that row on the way to this one. */
  | { readonly kind: 'value'; readonly value: Value; readonly stop?: number }
  /** A term of the one row that a path leads to. */
  | { readonly kind: 'related'; readonly path: JoinPath; readonly term: Term }
  /** With `test`, 1 where that holds of the pseudo-column COUNTED, and 0 elsewhere. */
  | { readonly kind: 'aggregate'; readonly path: JoinPath; readonly aggregate: Aggregate; readonly test?: Filter }
  /** A text that stands for all of the row's columns, where no key tells it from other rows exactly. */
  | { readonly kind: 'row' }
  /** 1 where a filter holds, and 0 elsewhere. */
  | { readonly kind: 'test'; readonly filter: Filter }
  /** The row's place in an order of all rows of the statement. Those that tie share one. */
  | { readonly kind: 'rank'; readonly order: readonly Order[] }

/** The user's SQL. The value of each of its parameters is a position in the expression's `parts`. */
export interface SqlTemplate {
  readonly id: string
  readonly node: OperationNode
}

/** A column of the row, a condition on the row, or a bound value. */
export type SqlPart =
  { readonly value: Value } | { readonly filter: Filter } | { readonly param: Param; readonly as?: LiteralType }

/** The type that a bound boolean or number would have as a literal. */
export type LiteralType = 'boolean' | 'integer' | 'bigint' | 'numeric'

/** What a Value of the kind `planned` stands for. */
export type PlannedExpression =
  | { readonly kind: 'sql'; readonly template: SqlTemplate; readonly parts: readonly SqlPart[] }
  /** The value where the filter holds, and null elsewhere. */
  | { readonly kind: 'when'; readonly filter: Filter; readonly value: Value }
  /** Of the rows of a group. */
  | { readonly kind: 'aggregate'; readonly aggregate: Aggregate }
  /** A value of unknown type as a number, or as a text. The two together sort as it does. */
  | { readonly kind: 'sortKey'; readonly of: Value }

export type Comparison = '=' | '<' | '<=' | '>' | '>='

/** What a JSON document must contain. */
export type JsonPattern =
  | { readonly kind: 'object'; readonly members: readonly (readonly [key: Param, JsonPattern | undefined])[] }
  | { readonly kind: 'array'; readonly items: readonly JsonPattern[] }
  | { readonly kind: 'scalar'; readonly json: Param }

/** Two-valued: where SQL would say unknown, a filter is false. */
export type Filter =
  | { readonly kind: 'constant'; readonly holds: boolean }
  | { readonly kind: 'and' | 'or'; readonly of: readonly Filter[] }
  | { readonly kind: 'not'; readonly of: Filter }
  | { readonly kind: 'null'; readonly term: Term }
  /** With `sorted`, the two compare exactly as a sort would have them. */
  | {
      readonly kind: 'compare'
      readonly term: Term
      readonly op: Comparison
      readonly operand: Param
      readonly sorted?: boolean
    }
  /** `size` is the list's length rounded up, so that few statements serve all lengths. */
  | { readonly kind: 'in'; readonly term: Term; readonly operands: Param; readonly size: number }
  /** Several values are one of a list of tuples. */
  | { readonly kind: 'among'; readonly values: readonly Value[]; readonly tuples: Param }
  /** A PostgreSQL array has all of these elements. */
  | { readonly kind: 'holds'; readonly value: Value; readonly operands: Param }
  /** Equal byte for byte, whatever the collation. */
  | { readonly kind: 'same'; readonly value: Value; readonly operand: Param }
  /** The pattern is that of LIKE, with `!` as its escape. */
  | {
      readonly kind: 'like'
      readonly value: Value
      readonly pattern: Param
      readonly ignoreCase: boolean
      readonly long: boolean
    }
  /** `native` is for an engine that has containment of its own: the whole operand, or a key. */
  | {
      readonly kind: 'json'
      readonly value: Value
      readonly test: 'contains' | 'hasKey'
      readonly native: Param
      readonly pattern?: JsonPattern
    }
  /** A condition in the user's SQL. */
  | { readonly kind: 'raw'; readonly value: Value }
  | { readonly kind: 'exists'; readonly path: JoinPath }

/** The rows of a table that exist for this request. */
export interface Source {
  readonly entity: Entity
  readonly filter: Filter
  readonly mirror?: Mirror
  /** At the root of a path, where the rows are elements: the arrays that are read for them. */
  readonly within?: { readonly holder: Source; readonly array: ArrayJoin['array'] }
}

export interface Order {
  readonly term: Term
  readonly descending: boolean
  readonly nullsFirst: boolean
  /** The term only breaks ties, and may do so by the start of a long text. */
  readonly loose?: boolean
}

export interface Walk {
  readonly kind: 'walk'
  readonly hierarchy: Hierarchy
  readonly direction: 'up' | 'down' | 'both'
  readonly includeSelf: boolean
  readonly maxDepth?: number
  /** The rows and edges that exist for the walk. */
  readonly visible: Filter
  readonly visibleEdge: Filter
  readonly follow: Filter
  readonly followEdge: Filter
  readonly followAt?: 'FIRST_STEP' | 'LATER_STEPS'
  /** Where the walk starts when it has no origin: all of these rows together. */
  readonly seeds?: Source
  /** One row for each path instead of each node; with `cycles`, also the first repeated row of each. */
  readonly trails?: 'simple' | 'cycles'
  /** On a graph: also find the node that each one is reached from. */
  readonly previous?: boolean
  /** Columns that the recursion brings along, so that its rows need not be read a second time. */
  readonly carried?: readonly Column[]
  /** Use parent keys and edges only, as the maintenance of a path column or closure table must. */
  readonly plain?: boolean
  /** The walk's rows have their pseudo-columns even in the middle of a chain. */
  readonly hasPseudoColumns?: boolean
  /**
   * Only the set of rows matters, so distances are not counted and no `walkDepth` applies. The walk must include its
   * origins.
   */
  readonly depthless?: boolean
  /** The walk also steps onto rows that are not visible, and ends there. */
  readonly entersAny?: boolean
}

export type HopJoin =
  | { readonly kind: 'all' }
  /** At the root: for each of a list of tuples, the rows whose `values` equal it. POSITION tells which tuple that was. */
  | { readonly kind: 'listed'; readonly values: readonly Value[]; readonly tuples: Param }
  | KeyJoin
  | CustomJoin
  | SiblingsJoin
  | Walk
  | { readonly kind: 'elements'; readonly join: ArrayJoin; readonly element: Source }
  | { readonly kind: 'union'; readonly paths: readonly Hops[] }
  | { readonly kind: 'first'; readonly path: JoinPath; readonly order: readonly Order[]; readonly backwards?: JoinPath }

export interface Hop {
  readonly join: HopJoin
  readonly source: Source
}

export interface Hops {
  /** What the origin must meet. */
  readonly guard: Filter
  readonly hops: readonly Hop[]
}

/** A route with this request's policies and arguments filled in. */
export interface JoinPath extends Hops {
  /** A row may be reached several times, and is wanted once. */
  readonly dedupe: boolean
  readonly where: Filter
}

export interface Listing {
  readonly path: JoinPath
  readonly order: readonly Order[]
  /** Without a limit, SQL may stop one row past `listSize`, unless the list is `uncapped`. */
  readonly limit?: number
  readonly uncapped?: boolean
  readonly offset?: number
  /** Terms that together tell the rows apart, where there are such. */
  readonly identity?: readonly Term[]
  readonly block: QueryBlock
}

/** An aggregate, and whether its cell may be a JSON number. */
export interface Measure {
  readonly aggregate: Aggregate
  readonly number: boolean
}

/** By an aggregate, or by the key at a position of `by`. */
export type GroupOrder = Pick<Order, 'descending' | 'nullsFirst'> & { readonly by: Aggregate | number }

export interface Grouping {
  readonly path: JoinPath
  readonly by: readonly { readonly value: Value; readonly number: boolean }[]
  readonly measures: readonly Measure[]
  readonly having: Filter
  /** Goes before the order by the keys. */
  readonly order: readonly GroupOrder[]
  readonly limit: number
}

export type Content =
  /** A 64-bit integer is a string, unless `number` is set. */
  | { readonly kind: 'term'; readonly term: Term; readonly number?: boolean }
  /** Null when a joined row is absent. */
  | { readonly kind: 'present' }
  | { readonly kind: 'list'; readonly listing: Listing }
  | { readonly kind: 'measures'; readonly path: JoinPath; readonly measures: readonly Measure[] }
  | { readonly kind: 'groups'; readonly grouping: Grouping }

/** `row` is 0 for the block's own row, and n for its nth join. */
export interface Cell {
  readonly row: number
  readonly content: Content
}

/** A to-one relation of another row of the block, or a row on the way to the block's own. */
export type Join = { readonly row: number; readonly path: JoinPath } | { readonly stop: number }

/** What is read for each row. A list is one flat JSON array: the cells of its first row, then of its second, and so on. */
export interface QueryBlock {
  readonly joins: readonly Join[]
  readonly cells: readonly Cell[]
}

export type Plan =
  /** One result, with a cell for each root field. */
  | { readonly kind: 'root'; readonly block: QueryBlock }
  /** The root's result for each tuple of `sets`, in order. A tuple holds the values of the `varying` params. */
  | { readonly kind: 'batch'; readonly block: QueryBlock; readonly varying: readonly Param[]; readonly sets: Param }
  /** One result for each of the keys that has a row: the key's position from 1, then the cells. */
  | { readonly kind: 'keyed'; readonly source: Source; readonly keys: Param; readonly block: QueryBlock }
  /** One result for each row of a path from the root. With `lock`, other writers wait for these rows. */
  | { readonly kind: 'rows'; readonly listing: Listing; readonly lock: boolean }

/** A row without cells still takes one, so that it can be counted. */
export function widthOf(block: QueryBlock): number {
  return Math.max(1, block.cells.length)
}

/** Equal for two plans only if their SQL is. It is made from the whole plan, policies included, so it cannot omit a part. */
export function planKey(part: unknown): string {
  if (typeof part !== 'object' || part === null) return part === undefined ? '' : String(part)
  if ('id' in part) return `#${part.id}`
  let key = '('
  if (Array.isArray(part)) for (const item of part) key += `${planKey(item)},`
  else for (const name in part) key += `${name}:${planKey((part as Record<string, unknown>)[name])},`
  return `${key})`
}
