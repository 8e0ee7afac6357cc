import { warn } from '../../../errors.js'
import { MARK_EXTERNAL } from '../../../util/installed.js'
import { toFailure } from '../../classify.js'
import type { Connection, Driver, DriverOptions, Texts } from '../../driver.js'
import { Pool } from '../../pool.js'
import { SqliteConnection } from './connection.js'
import { entryFile } from './entry.js'
import { INLINE_MS, MAX_PROCESSES, RunnerLease, requireComplete, SlowStatements, startedFrom } from './lease.js'
import { loadSqlite } from './library.js'
import { NoProcess, SqliteProcess } from './process.js'
import { isReadOnlyWal, READ_ONLY_WAL } from './read-only-wal.js'
import type { WorkerRequest } from './requests.js'
import type { SqliteRunner } from './runner.js'
import { SqliteThread } from './thread.js'

const NO_WORKER = "SQLite's writes and slow reads will fail, since the file that their worker runs is missing."
const NO_PROCESS =
  'limits.timeoutMs cannot stop the work inside a SQLite view, subquery or trigger, since no child process can be started'

/**
 * A read first runs on the main thread, which spares it two trips between threads. A read that takes longer than
 * INLINE_MS, or finds the file locked, starts again on a worker, and goes straight there for as long as it stays slow.
 * An uninterruptible read goes to a child process, which can be killed.
 * So do sessions, since triggers and foreign keys make no interrupt checks either. Sessions run one at a time, as
 * SQLite has one writer.
 */
export async function openSqlite(file: string, options: DriverOptions): Promise<Driver> {
  const inline = await openInline(file)
  if (!entryFile('worker')) warn(`${NO_WORKER} ${MARK_EXTERNAL}`)
  let hasProcesses = true
  const thread = (): SqliteRunner => new SqliteThread(file, options.timeoutMs)
  const killable = () => (hasProcesses ? new SqliteProcess(file, options.timeoutMs) : thread())
  const readers = new Pool(thread, options)
  const processes = new Pool(killable, { ...options, size: Math.min(options.size, MAX_PROCESSES) })
  const writers = new Pool(killable, { ...options, size: 1 })
  const slow = new SlowStatements()
  let closed = false

  function orWithoutProcess<T>(work: () => Promise<T>, instead: () => Promise<T>): Promise<T> {
    return work().catch((error) => {
      if (!(error instanceof NoProcess)) throw error
      if (hasProcesses) warn(`${NO_PROCESS} (${error.message}).`)
      hasProcesses = false
      return instead()
    })
  }

  function readConnection(): Connection {
    const lease = new RunnerLease()
    const run = async <T>(sql: string, here: () => T, there: WorkerRequest): Promise<T> => {
      if (!slow.has(sql)) {
        try {
          return here()
        } catch (error) {
          if (toFailure(error).reason !== 'timeout') throw error
          slow.add(sql)
        }
      }
      return lease.on(readers, (runner) => slow.time(sql, () => runner.send<T>(there)))
    }
    return {
      read(request) {
        const there = { kind: 'read', request } as const
        const plainly = () => run(request.sql, () => inline.read(request, INLINE_MS), there)
        const apart = () => lease.on(processes, (runner) => runner.send<Texts | undefined>(there))
        return (request.uninterruptible && hasProcesses ? orWithoutProcess(apart, plainly) : plainly()).then(
          requireComplete,
        )
      },
      query: (sql, parameters) =>
        run(sql, () => inline.query(sql, parameters, INLINE_MS), { kind: 'query', sql, parameters }),
      waitedMs: () => lease.waitedMs(),
      cancel: () => lease.cancel(),
      release() {},
    }
  }

  async function sessionConnection(): Promise<Connection> {
    const take = () => startedFrom(writers)
    const writer = await orWithoutProcess(take, take)
    let isCommitting = false
    const send = <T>(request: WorkerRequest) => {
      isCommitting = request.kind === 'query' && request.sql === 'commit'
      return writer.send<T>(request)
    }
    return {
      read: (request) => send<Texts | undefined>({ kind: 'read', request }).then(requireComplete),
      query: (sql, parameters) => send({ kind: 'query', sql, parameters }),
      // A commit ends by itself. If it were killed, nobody would know whether it had taken effect.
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
      return purpose === 'read' ? readConnection() : sessionConnection()
    },
    async close() {
      closed = true
      await Promise.all([readers.close(), processes.close(), writers.close()])
      inline.close()
    },
  }
}

async function openInline(file: string): Promise<SqliteConnection> {
  const connection = new SqliteConnection(await loadSqlite(), file)
  try {
    connection.query('pragma schema_version', [], INLINE_MS)
  } catch (error) {
    // The caller's first statement meets any other error again, and can wait for a lock.
    if (isReadOnlyWal(file, error)) {
      connection.close()
      throw new Error(READ_ONLY_WAL)
    }
  }
  return connection
}
