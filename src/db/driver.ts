import type { LocalSettings } from './local-settings.js'
/**
 * What a statement that builds JSON returns: one text for each row, or null where the text passed the engine's limit.
 */
export type Texts = (string | null)[]

/** A column, and its type as it was declared at start-up. */
export interface AssumedType {
  readonly table: string
  readonly column: string
  readonly declared: string
}

export interface ReadRequest {
  readonly sql: string
  readonly parameters: unknown[]
  /** Set when the statement is worth preparing. The same name always stands for the same SQL. */
  readonly name?: string
  /** The read is abandoned once its rows hold more than this. */
  readonly maxBytes: number
  /** On SQLite: the statement reads a view or a subquery of the user's, which makes no interrupt checks. */
  readonly uninterruptible?: boolean
  /** On SQLite: the columns that the statement would compare or round wrongly after a change of their types. */
  readonly assumed?: readonly AssumedType[]
  /** On PostgreSQL: it runs in a transaction of its own, under these. */
  readonly settings?: LocalSettings
}

export interface QueryResult {
  readonly rows: Record<string, unknown>[]
  readonly affected: number
  readonly insertId?: string
  /** Where the driver knows them: the types of the result's columns, in the form of `Column.declared`. */
  readonly types?: readonly string[]
}

/** One connection, taken from a pool. */
export interface Connection {
  read(request: ReadRequest): Promise<Texts>
  /** With `bound`, a driver that would fill in the parameters itself sends them apart from the text. */
  query(sql: string, parameters: readonly unknown[], bound?: boolean, settings?: LocalSettings): Promise<QueryResult>
  /** Sends a statement without a result, such as BEGIN, in one round trip with the next. */
  prepend?(sql: string): void
  /** How long the statement has waited for a worker or process. That wait has its own bound, outside the timeout. */
  waitedMs?(): number
  /** Asks the database to end the running statement. Never rejects. */
  cancel(): Promise<void>
  /** Gives the connection back, or with `discard` closes it. */
  release(discard: boolean): void
}

export interface Driver {
  /** Set for a borrowed SQLite connection on which the interrupt check cannot be defined. */
  readonly unstoppable?: boolean
  /** A `session` keeps state from one statement to the next; a `read` need not. */
  acquire(purpose: 'read' | 'session'): Promise<Connection>
  /** Closes the idle connections, after another connection to the same server was found dead. */
  dropIdle?(): void
  close(): Promise<void>
}

export interface DriverOptions {
  readonly size: number
  readonly acquireTimeoutMs: number
  readonly timeoutMs: number
  readonly preparedStatements: boolean
  /** `timeoutMs` replaces a stricter timeout that the server has for the user. */
  readonly liftsServerTimeout?: boolean
}

/** The most prepared statements that one connection holds. */
export const MAX_PREPARED = 200
/** How long a database gets to answer at start-up. */
export const FIRST_ANSWER_MS = 10_000
