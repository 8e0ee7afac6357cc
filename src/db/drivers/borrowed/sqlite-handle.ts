// The better-sqlite3 connection behind an application's Kysely instance.
import { statSync } from 'node:fs'
import type Sqlite from 'better-sqlite3'
import { defineFunctions } from '../sqlite/functions.js'
import { PresentTypes } from '../sqlite/present-types.js'
import { replaceMethod } from './replace-method.js'
import { type Borrowing, findDriverConnection } from './watch-calls.js'

/** A database in memory is copied after each change, which holds up the main thread. */
const MAX_IMAGE_BYTES = 16 * 2 ** 20

/** `isAlike` is false where a statement could mean something else on another connection. */
const STATE = `select (select file from pragma_database_list where name = 'main') as file,
  (select journal_mode from pragma_journal_mode) as journal,
  (select page_count * page_size from pragma_page_count, pragma_page_size) as bytes,
  (select total_changes() || ' ' || schema_version from pragma_schema_version) as version,
  (select locking_mode from pragma_locking_mode where schema = 'main') as locking,
  not (select * from pragma_reverse_unordered_selects)
    and not exists (select 1 from temp.sqlite_schema t join main.sqlite_schema m on t.name = m.name collate nocase)
    and not exists (select 1 from pragma_function_list group by name having min(builtin) < max(builtin)) as isAlike`

interface State {
  file: string
  journal: string
  locking: string
  bytes: number
  version: string
  isAlike: number
}

/** What another process must open to read what the connection would: its file, or else an image of its memory. */
export interface ReadCopy {
  readonly image?: Buffer
  /** Outside WAL mode, a reader of the file keeps writers out. */
  readonly locks: boolean
}

type Rows = unknown[]

/** Several gateways may share a connection, which can have only one function of a name. */
const handles = new WeakMap<object, Handle>()

/** Undefined where the connection is not one of better-sqlite3. */
export async function handleOf(borrow: Borrowing): Promise<Handle | undefined> {
  const { connection } = await findDriverConnection([[/better-sqlite3[^/]*\/lib\/database\.js$/, 'prepare']], borrow)
  if (connection && !handles.has(connection)) handles.set(connection, new Handle(connection as Sqlite.Database))
  return connection && handles.get(connection)
}

export class Handle {
  readonly types: PresentTypes
  /** Empty for a database in memory. */
  readonly file: string
  /** The reads in other processes that keep writers out. */
  readonly locking = new Set<Promise<unknown>>()
  readonly #inode?: number
  readonly #state: Sqlite.Statement<[], State>
  #deadline = Number.POSITIVE_INFINITY
  #turn: Promise<unknown> = Promise.resolve()
  #image?: { version: string; bytes: Buffer }
  #waits = { before: 0, raised: 0 }

  constructor(private readonly db: Sqlite.Database) {
    // SQL can neither define a function nor read a running clock.
    defineFunctions(db, () => performance.now() > this.#deadline)
    this.types = new PresentTypes(db)
    this.#state = db.prepare<[], State>(STATE).safeIntegers(false)
    this.file = this.#state.get()!.file
    this.#inode = this.#inodeNow()
  }

  /** From now on, a statement that calls `joinery_tick()` fails once this time has passed. */
  allow(ms: number): void {
    this.#deadline = performance.now() + ms
  }

  /**
   * `send` passes a statement to the Kysely instance, so that its log has it. When Kysely asks the connection for the
   * rows, `around` decides whether and how the statement runs. So an abandoned attempt is not logged as an error.
   */
  intercept<T>(sql: string, send: () => Promise<T>, around: (run: () => Rows) => Rows): Promise<T> {
    const { db } = this
    const sent = this.#turn.then(() => {
      const restore = replaceMethod(db, 'prepare', (prepare) => (text) => {
        const statement = prepare.call(db, text) as Sqlite.Statement
        if (text !== sql) return statement
        const restoreAll = replaceMethod(statement, 'all', (all) => (...parameters) => {
          restoreAll()
          return around(() => all.apply(statement, parameters) as Rows)
        })
        return statement
      })
      return send().finally(restore)
    })
    this.#turn = sent.catch(() => {})
    return sent
  }

  /** Undefined where another connection might answer differently, or cannot reach the data. */
  readCopy(): ReadCopy | undefined {
    if (this.db.inTransaction) return undefined
    const { journal, locking, bytes, version, isAlike } = this.#state.get()!
    if (!isAlike) return undefined
    if (this.file)
      return locking === 'normal' && this.#inodeNow() === this.#inode ? { locks: journal !== 'wal' } : undefined
    if (bytes > MAX_IMAGE_BYTES) return undefined
    try {
      if (this.#image?.version !== version) this.#image = { version, bytes: this.db.serialize() }
    } catch {
      // The application has an iterator open.
      return undefined
    }
    return { image: this.#image.bytes, locks: false }
  }

  /**
   * Raises `busy_timeout` by `ms` during a read in another process, so that its lock fails no write of the application.
   */
  async whileLocked<T>(start: () => Promise<T>, ms: number): Promise<T> {
    if (this.locking.size === 0) {
      const before = this.#busyTimeout()
      this.#waits = { before, raised: this.#busyTimeout(Math.min(before + ms, 2 ** 31 - 1)) }
    }
    const read = start()
    this.locking.add(read)
    return read.finally(() => {
      this.locking.delete(read)
      const { before, raised } = this.#waits
      if (this.locking.size === 0 && this.db.open && this.#busyTimeout() === raised) this.#busyTimeout(before)
    })
  }

  #busyTimeout(set?: number): number {
    const pragma = `pragma busy_timeout${set === undefined ? '' : ` = ${set}`}`
    return Number(this.db.prepare(pragma).pluck().get())
  }

  #inodeNow(): number | undefined {
    return this.file ? statSync(this.file, { throwIfNoEntry: false })?.ino : undefined
  }
}
