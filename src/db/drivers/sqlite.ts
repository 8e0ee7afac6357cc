import { LRUCache } from 'lru-cache'
import { warn } from '../../errors.js'
import type { Driver, DriverOptions, Link, Texts } from '../driver.js'
import { Failure, toFailure } from '../failure.js'
import { Pool } from '../pool.js'
import { SqliteConnection } from './sqlite-connection.js'
import { NoProcess, SqliteProcess } from './sqlite-process.js'
import type { WorkerRequest } from './sqlite-requests.js'
import type { SqliteRunner } from './sqlite-runner.js'
import { SqliteThread } from './sqlite-thread.js'

/** How long a read may hold the main thread. */
const INLINE_MS = 20
/** Preparing cannot be stopped, and takes long for a long statement. */
const INLINE_SQL_LENGTH = 50_000
/** Each takes as much memory as a small server. */
const MAX_PROCESSES = 4
const NO_PROCESS =
  'limits.timeoutMs cannot stop the work inside a SQLite view, subquery or trigger, since no child process can be started'

/**
 * A read first runs on the main thread, which spares it two trips between threads. One that takes longer than
 * INLINE_MS, or finds the file locked, starts again on a worker, and goes straight there for as long as it stays slow.
 * One that may run for long without a check goes to another process.
 * So do sessions, since triggers and foreign keys make no checks either. They take turns, as SQLite has one writer.
 */
export function openSqlite(file: string, options: DriverOptions): Driver {
  const inline = new SqliteConnection(file)
  let hasProcesses = true
  const thread = (): SqliteRunner => new SqliteThread(file, options.timeoutMs)
  const killable = () => (hasProcesses ? new SqliteProcess(file, options.timeoutMs) : thread())
  const readers = new Pool(thread, options)
  const processes = new Pool(killable, { ...options, size: Math.min(options.size, MAX_PROCESSES) })
  const writers = new Pool(killable, { ...options, size: 1 })
  const slow = new LRUCache<string, true>({ max: 500 })
  let closed = false

  function orWithoutProcess<T>(work: () => Promise<T>, instead: () => Promise<T>): Promise<T> {
    return work().catch((error) => {
      if (!(error instanceof NoProcess)) throw error
      if (hasProcesses) warn(`${NO_PROCESS} (${error.message}).`)
      hasProcesses = false
      return instead()
    })
  }

  function readLink(): Link {
    let runner: SqliteRunner | undefined
    let abandoned = false
    const on = async <T>(
      pool: Pool<SqliteRunner>,
      request: WorkerRequest,
      timed?: (ms: number) => void,
    ): Promise<T> => {
      const taken = await startedFrom(pool)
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
        const plainly = () => run(request.sql, () => inline.read(request, INLINE_MS), there)
        const apart = () => on<Texts | undefined>(processes, there)
        return (request.unchecked && hasProcesses ? orWithoutProcess(apart, plainly) : plainly()).then(whole)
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
    const take = () => startedFrom(writers)
    const writer = await orWithoutProcess(take, take)
    let isCommitting = false
    const send = <T>(request: WorkerRequest) => {
      isCommitting = request.kind === 'query' && request.sql === 'commit'
      return writer.send<T>(request)
    }
    return {
      read: (request) => send<Texts | undefined>({ kind: 'read', request }).then(whole),
      query: (sql, parameters) => send({ kind: 'query', sql, parameters }),
      // A commit ends by itself. If it were killed, nobody would know whether it had counted.
      cancel: async () => void (isCommitting || writer.cancel()),
      release(discard) {
        const give = () => writers.give(writer)
        if (discard) send({ kind: 'reset' }).then(give, give)
        else give()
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

async function startedFrom(pool: Pool<SqliteRunner>): Promise<SqliteRunner> {
  const runner = await pool.take()
  await runner.started?.catch((error) => {
    // Whoever waits next must not get another process before the caller has seen this error.
    setImmediate(() => pool.give(runner, true))
    throw error
  })
  return runner
}

function whole(texts: Texts | undefined): Texts {
  if (!texts) throw new Failure('tooLarge')
  return texts
}
