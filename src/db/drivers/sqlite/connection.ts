import type Sqlite from 'better-sqlite3'
import { LRUCache } from 'lru-cache'
import { MAX_PREPARED, type QueryResult, type ReadRequest, type Texts } from '../../driver.js'
import { defineFunctions } from './functions.js'
import type { SqliteLibrary } from './library.js'
import { PresentTypes } from './present-types.js'

/** The wait for a lock cannot be interrupted, so it is made in parts of this length. */
const LOCK_WAIT_MS = 100

/** A SQLite connection whose statements stop once their deadline has passed or `cancelled[0]` is set. */
export class SqliteConnection {
  readonly #db: Sqlite.Database
  readonly #prepared = new LRUCache<string, Sqlite.Statement>({ max: MAX_PREPARED })
  readonly #types: PresentTypes
  #deadline = Number.POSITIVE_INFINITY

  /** Without `cancelled`, this is the main thread's connection, which never waits for a lock. */
  constructor(
    Library: SqliteLibrary,
    file: string | Buffer,
    private readonly cancelled?: Int32Array,
    readonly = false,
  ) {
    this.#db = new Library(file, { readonly, fileMustExist: true, timeout: cancelled ? LOCK_WAIT_MS : 0 })
    defineFunctions(this.#db, () => this.#mustStop())
    this.#types = new PresentTypes(this.#db)
  }

  /** Undefined when the rows hold more than `maxBytes`. */
  read({ sql, parameters, name, maxBytes, assumed }: ReadRequest, timeoutMs: number): Texts | undefined {
    return this.#within(timeoutMs, () => {
      let statement = name === undefined ? undefined : this.#prepared.get(name)
      if (!statement) {
        statement = this.#db.prepare(sql).pluck()
        if (name !== undefined) this.#prepared.set(name, statement)
      }
      const texts: Texts = []
      let size = 0
      for (const text of statement.iterate(parameters) as Iterable<string | null>) {
        // While the statement is open, the check of types takes no lock of its own.
        if (texts.length === 0) this.#types.require(assumed)
        size += text?.length ?? 0
        if (size > maxBytes) return undefined
        texts.push(text)
      }
      if (texts.length === 0) this.#types.require(assumed)
      return texts
    })
  }

  query(sql: string, parameters: readonly unknown[], timeoutMs: number): QueryResult {
    return this.#within(timeoutMs, () => {
      const statement = this.#db.prepare(sql)
      if (statement.reader) return { rows: statement.all(parameters) as Record<string, unknown>[], affected: 0 }
      const { changes, lastInsertRowid } = statement.safeIntegers().run(parameters)
      return { rows: [], affected: changes, insertId: String(lastInsertRowid) }
    })
  }

  /** Ends a transaction that its owner left open. */
  reset(): void {
    if (this.#db.inTransaction) this.#db.exec('rollback')
  }

  close(): void {
    this.#db.close()
  }

  #mustStop(): boolean {
    return performance.now() > this.#deadline || (this.cancelled !== undefined && Atomics.load(this.cancelled, 0) !== 0)
  }

  #within<T>(timeoutMs: number, statement: () => T): T {
    let started = performance.now()
    this.#deadline = started + timeoutMs
    for (; ; started = performance.now()) {
      const wasInTransaction = this.#db.inTransaction
      try {
        return statement()
      } catch (error) {
        // SQLite refuses at once where waiting would be a deadlock.
        const hasWaited = this.cancelled !== undefined && performance.now() - started >= LOCK_WAIT_MS / 2
        const isLocked = /^SQLITE_BUSY(?!_SNAPSHOT)/.test((error as { code?: string }).code ?? '')
        if (!isLocked || !hasWaited || this.#db.inTransaction !== wasInTransaction || this.#mustStop()) throw error
      }
    }
  }
}
