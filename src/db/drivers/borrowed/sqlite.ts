// Statements on an application's own SQLite connection, which holds up the main thread and cannot be interrupted.
import { LRUCache } from 'lru-cache'
import { warn } from '../../../errors.js'
import { Failure } from '../../../failure.js'
import { toFailure } from '../../classify.js'
import type { Connection, Driver, DriverOptions, ReadRequest, Texts } from '../../driver.js'
import { Pool } from '../../pool.js'
import { INLINE_MS, MAX_PROCESSES, RunnerLease, requireComplete, SlowStatements } from '../sqlite/lease.js'
import { NoProcess, SqliteProcess } from '../sqlite/process.js'
import type { SqliteRunner } from '../sqlite/runner.js'
import type { Handle, ReadCopy } from './sqlite-handle.js'

/** How long a statement that another process could not run stays on the connection. */
const STAY_MS = 60_000
/** This long after the timeout, a child process's watchdog has killed it. */
const OVERDUE_MS = 2_000
const UNINTERRUPTIBLE =
  "limits.timeoutMs cannot stop the work inside a view or a subquery that only the application's own SQLite connection can run."

/**
 * A read that is slow, or uninterruptible, moves to a child process if it would give the same answer there. A
 * thread would not do: the application may have another copy of SQLite, and two in one process drop each other's locks.
 */
export function onBorrowedSqlite(lender: Driver, handle: Handle, options: DriverOptions): Driver {
  const { timeoutMs } = options
  const start = (): SqliteRunner => new SqliteProcess(handle.file, timeoutMs)
  const processes = new Pool(start, { ...options, size: Math.min(options.size, MAX_PROCESSES) })
  const images = new WeakMap<SqliteRunner, Buffer>()
  const away = new Set<Promise<unknown>>()
  const slow = new SlowStatements()
  const staying = new LRUCache<string, true>({ max: 500, ttl: STAY_MS })
  let hasProcesses = true
  let isWarned = false

  /** Gives the texts, or the copy of the database that a child process must read instead. */
  async function attempt(connection: Connection, request: ReadRequest, mayMove: boolean): Promise<Texts | ReadCopy> {
    const { sql, uninterruptible, assumed } = request
    let readCopy: ReadCopy | undefined
    const around = (run: () => unknown[]) => {
      const within = (ms: number) => {
        handle.allow(ms)
        const rows = run()
        handle.types.require(assumed)
        return rows
      }
      if (mayMove && !uninterruptible && !slow.has(sql)) {
        try {
          return within(Math.min(INLINE_MS, timeoutMs))
        } catch (error) {
          if (toFailure(error).detail !== 'timeout') throw error
          slow.add(sql)
        }
      }
      readCopy = mayMove ? handle.readCopy() : undefined
      if (readCopy) return []
      if (uninterruptible && !isWarned) warn(UNINTERRUPTIBLE)
      isWarned ||= uninterruptible === true
      return within(timeoutMs)
    }
    handle.allow(timeoutMs)
    const texts = await handle.intercept(sql, () => connection.read(request), around)
    return readCopy ?? texts
  }

  async function readApart(lease: RunnerLease, request: ReadRequest, { image, locks }: ReadCopy): Promise<Texts> {
    const read = (runner: SqliteRunner) => {
      const isNew = images.get(runner) !== image
      if (image) images.set(runner, image)
      const visit = { kind: 'visit', request, image: isNew ? image : undefined, zone: process.env.TZ } as const
      return slow.time(request.sql, () => runner.send<Texts | undefined>(visit))
    }
    const send = () => lease.on(processes, read)
    const sent = locks ? handle.whileLocked(send, timeoutMs + OVERDUE_MS) : send()
    away.add(sent)
    return requireComplete(await sent.finally(() => away.delete(sent)))
  }

  function timedQuery(connection: Connection, sql: string, parameters: readonly unknown[]) {
    handle.allow(timeoutMs)
    return connection.query(sql, parameters)
  }

  function readConnection(first: Connection): Connection {
    const lease = new RunnerLease()
    let connection: Connection | undefined = first
    const held = async (): Promise<Connection> => {
      connection ??= await lender.acquire('read')
      return connection
    }
    const release = () => {
      connection?.release(false)
      connection = undefined
    }
    return {
      async read(request) {
        const outcome = await attempt(await held(), request, hasProcesses && !staying.has(request.sql))
        if (Array.isArray(outcome)) return outcome
        release()
        try {
          return await readApart(lease, request, outcome)
        } catch (error) {
          if (!needsConnection(error)) throw error
          if (error instanceof NoProcess) hasProcesses = false
          staying.set(request.sql, true)
        }
        // Released here, since the caller may have given up by the time that the connection is free.
        return (await attempt(await held(), request, false).finally(release)) as Texts
      },
      query: async (sql, parameters) => timedQuery(await held(), sql, parameters),
      waitedMs: () => lease.waitedMs(),
      cancel: () => lease.cancel(),
      release,
    }
  }

  /** A write would hold up the main thread while it waits for a reader, so the wait is made here. */
  async function sessionConnection(): Promise<Connection> {
    await Promise.allSettled(handle.locking)
    const connection = await lender.acquire('session')
    while (handle.locking.size > 0) await Promise.allSettled(handle.locking)
    return {
      ...connection,
      read: (request) => attempt(connection, request, false) as Promise<Texts>,
      query: (sql, parameters) => timedQuery(connection, sql, parameters),
    }
  }

  return {
    acquire: async (purpose) =>
      purpose === 'read' ? readConnection(await lender.acquire(purpose)) : sessionConnection(),
    async close() {
      await lender.close()
      await Promise.allSettled(away)
      await processes.close()
    },
  }
}

/** Another process lacks the application's functions, modules, attached databases, temporary tables and keys. */
function needsConnection(error: unknown): boolean {
  return !(error instanceof Failure) && ['other', 'unavailable'].includes(toFailure(error).reason)
}
