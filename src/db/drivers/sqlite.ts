import { LRUCache } from 'lru-cache'
import type { Driver, DriverOptions, Link, Texts } from '../driver.js'
import { Failure, toFailure } from '../failure.js'
import { Pool } from '../pool.js'
import { SqliteConnection } from './sqlite-connection.js'
import { canStartProcess, SqliteProcess } from './sqlite-process.js'
import type { SqliteRunner } from './sqlite-runner.js'
import { SqliteThread } from './sqlite-thread.js'
import type { WorkerRequest } from './sqlite-worker.js'

/** How long a read may hold the main thread. */
const INLINE_MS = 20
/** Preparing cannot be stopped, and takes long for a long statement. */
const INLINE_SQL_LENGTH = 50_000
/** Each takes as much memory as a small server. */
const MAX_PROCESSES = 4

/**
 * A read first runs on the main thread, which spares it two trips between threads. One that takes longer than
 * INLINE_MS, or finds the file locked, starts again on a worker, and goes straight there for as long as it stays slow.
 * One that may run for long without a check goes to another process.
 * Sessions take turns on one worker, since SQLite has one writer at a time.
 */
export function openSqlite(file: string, options: DriverOptions): Driver {
  const inline = new SqliteConnection(file)
  const start = () => new SqliteThread(file, options.timeoutMs)
  const readers = new Pool<SqliteRunner>(start, options)
  const processes = new Pool<SqliteRunner>(() => new SqliteProcess(file, options.timeoutMs), {
    ...options,
    size: Math.min(options.size, MAX_PROCESSES),
  })
  const writers = new Pool(start, { ...options, size: 1 })
  const slow = new LRUCache<string, true>({ max: 500 })
  let closed = false

  function readLink(): Link {
    let runner: SqliteRunner | undefined
    let abandoned = false
    const on = async <T>(
      pool: Pool<SqliteRunner>,
      request: WorkerRequest,
      timed?: (ms: number) => void,
    ): Promise<T> => {
      const taken = await pool.take()
      runner = taken
      try {
        if (abandoned) throw new Failure('cancelled')
        const started = performance.now()
        const result = await taken.send<T>(request)
        timed?.(performance.now() - started)
        return result
      } finally {
        runner = undefined
        pool.give(taken)
      }
    }
    const run = async <T>(sql: string, here: () => T, there: WorkerRequest): Promise<T> => {
      if (sql.length <= INLINE_SQL_LENGTH && !slow.has(sql)) {
        try {
          return here()
        } catch (error) {
          if (toFailure(error).reason !== 'timeout') throw error
          slow.set(sql, true)
        }
      }
      return on<T>(readers, there, (ms) => ms < INLINE_MS / 2 && slow.delete(sql))
    }
    return {
      read(request) {
        const there = { kind: 'read', request } as const
        if (request.unchecked && canStartProcess) return on<Texts | undefined>(processes, there).then(whole)
        return run(request.sql, () => inline.read(request, INLINE_MS), there).then(whole)
      },
      query: (sql, parameters) =>
        run(sql, () => inline.query(sql, parameters, INLINE_MS), { kind: 'query', sql, parameters }),
      async cancel() {
        abandoned = true
        runner?.cancel()
      },
      release() {},
    }
  }

  async function sessionLink(): Promise<Link> {
    const thread = await writers.take()
    return {
      read: (request) => thread.send<Texts | undefined>({ kind: 'read', request }).then(whole),
      query: (sql, parameters) => thread.send({ kind: 'query', sql, parameters }),
      cancel: async () => thread.cancel(),
      release(discard) {
        if (!discard) return writers.give(thread)
        const give = () => writers.give(thread)
        thread.send({ kind: 'reset' }).then(give, give)
      },
    }
  }

  return {
    async acquire(purpose) {
      if (closed) throw new Error('The pool is closed.')
      return purpose === 'read' ? readLink() : sessionLink()
    },
    async close() {
      closed = true
      await Promise.all([readers.close(), processes.close(), writers.close()])
      inline.close()
    },
  }
}

function whole(texts: Texts | undefined): Texts {
  if (!texts) throw new Failure('tooLarge')
  return texts
}
