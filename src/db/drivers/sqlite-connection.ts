import Sqlite from 'better-sqlite3'
import { LRUCache } from 'lru-cache'
import { MAX_PREPARED, type QueryResult, type ReadRequest, type Texts } from '../driver.js'

/**
 * A SQLite connection whose statements can be stopped. The driver has no interrupt, so statements call
 * `joinery_tick()` now and then, and that throws once the deadline has passed or `cancelled[0]` is set.
 */
export class SqliteConnection {
  readonly #db: Sqlite.Database
  readonly #prepared = new LRUCache<string, Sqlite.Statement>({ max: MAX_PREPARED })
  #deadline = Number.POSITIVE_INFINITY

  constructor(file: string, busyTimeoutMs: number, cancelled?: Int32Array) {
    this.#db = new Sqlite(file, { fileMustExist: true, timeout: busyTimeoutMs })
    this.#db.function('joinery_tick', { deterministic: false, varargs: true }, () => {
      if (performance.now() > this.#deadline || (cancelled && Atomics.load(cancelled, 0))) {
        throw new Error('joinery_raise:timeout')
      }
      return 1
    })
  }

  /** Undefined when the rows hold more than `maxBytes`. */
  read({ sql, parameters, name, maxBytes }: ReadRequest, timeoutMs: number): Texts | undefined {
    let statement = name === undefined ? undefined : this.#prepared.get(name)
    if (!statement) {
      statement = this.#db.prepare(sql).pluck()
      if (name !== undefined) this.#prepared.set(name, statement)
    }
    this.#deadline = performance.now() + timeoutMs
    const texts: Texts = []
    let size = 0
    for (const text of statement.iterate(parameters) as Iterable<string | null>) {
      size += text?.length ?? 0
      if (size > maxBytes) return undefined
      texts.push(text)
    }
    return texts
  }

  query(sql: string, parameters: readonly unknown[], timeoutMs: number): QueryResult {
    const statement = this.#db.prepare(sql)
    this.#deadline = performance.now() + timeoutMs
    if (statement.reader) return { rows: statement.all(parameters) as Record<string, unknown>[], affected: 0 }
    const { changes, lastInsertRowid } = statement.safeIntegers().run(parameters)
    return { rows: [], affected: changes, insertId: String(lastInsertRowid) }
  }

  /** Ends a transaction that its owner left open. */
  reset(): void {
    if (this.#db.inTransaction) this.#db.exec('rollback')
  }

  close(): void {
    this.#db.close()
  }
}
