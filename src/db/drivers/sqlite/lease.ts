// Work that is sent to a SQLite connection on another thread, or in another process.
import { LRUCache } from 'lru-cache'
import { Failure } from '../../../failure.js'
import type { Texts } from '../../driver.js'
import type { Pool } from '../../pool.js'
import type { SqliteRunner } from './runner.js'

/** How long a read may hold the main thread. */
export const INLINE_MS = 20
/** Preparing cannot be stopped, and takes long for a long statement. */
const INLINE_SQL_LENGTH = 50_000
/** Each child process takes as much memory as a small server. */
export const MAX_PROCESSES = 4

/** The statements that are not tried on the main thread, for as long as they stay slow. */
export class SlowStatements {
  readonly #slow = new LRUCache<string, true>({ max: 500 })

  has(sql: string): boolean {
    return sql.length > INLINE_SQL_LENGTH || this.#slow.has(sql)
  }

  add(sql: string): void {
    this.#slow.set(sql, true)
  }

  async time<T>(sql: string, statement: () => Promise<T>): Promise<T> {
    const started = performance.now()
    const result = await statement()
    if (performance.now() - started < INLINE_MS / 2) this.#slow.delete(sql)
    return result
  }
}

/** One request's use of runners. A lease can also be cancelled while it waits for a runner. */
export class RunnerLease {
  #runner?: SqliteRunner
  #isCancelled = false
  #waited = 0
  #waitingSince?: number

  /** How long the request has waited for runners to be free and to start. */
  waitedMs(): number {
    return this.#waited + (this.#waitingSince === undefined ? 0 : performance.now() - this.#waitingSince)
  }

  async on<T>(pool: Pool<SqliteRunner>, work: (runner: SqliteRunner) => Promise<T>): Promise<T> {
    this.#waitingSince = performance.now()
    const runner = await startedFrom(pool).finally(() => {
      this.#waited = this.waitedMs()
      this.#waitingSince = undefined
    })
    this.#runner = runner
    try {
      if (this.#isCancelled) throw new Failure('cancelled')
      return await work(runner)
    } finally {
      this.#runner = undefined
      pool.give(runner)
    }
  }

  async cancel(): Promise<void> {
    this.#isCancelled = true
    this.#runner?.cancel()
  }
}

export async function startedFrom(pool: Pool<SqliteRunner>): Promise<SqliteRunner> {
  const runner = await pool.take()
  await runner.started?.catch((error) => {
    // Whoever waits next must not get another process before the caller has seen this error.
    setImmediate(() => pool.give(runner, true))
    throw error
  })
  return runner
}

export function requireComplete(texts: Texts | undefined): Texts {
  if (!texts) throw new Failure('tooLarge')
  return texts
}
