// Kysely does not tell which server process a connection is, so a statement is found by the comment that it starts with.
import type { DriverOptions } from '../../driver.js'
import { Pool } from '../../pool.js'
import { CANCEL_MS } from '../network/socket.js'
import { controlConnectionOf, type RunQuery } from './control-connection.js'
import type { Borrowing } from './watch-calls.js'

export interface Canceller {
  /** Never rejects. */
  cancel(tag: string): Promise<void>
  close(): Promise<void>
}

/** The canceller uses a control connection where it can open one, and otherwise waits for the application's pool. */
export async function cancellerOf(
  family: 'postgres' | 'mysql',
  borrow: Borrowing,
  pooled: RunQuery,
  options: DriverOptions,
): Promise<Canceller> {
  const end = family === 'postgres' ? endOnPostgres : endOnMysql
  const open = await controlConnectionOf(family, borrow)
  const controls = open && new Pool(open, { ...options, size: 1, acquireTimeoutMs: CANCEL_MS, keepsIdle: false })

  async function onControlConnection(tag: string): Promise<void> {
    const control = await controls!.take()
    // Closing a connection that has gone silent fails its statement.
    const timer = setTimeout(() => control.close(), CANCEL_MS)
    let hasFailed = true
    try {
      await end(control.rows, tag)
      hasFailed = false
    } finally {
      clearTimeout(timer)
      controls!.give(control, hasFailed)
    }
  }

  return {
    cancel: (tag) =>
      (controls ? onControlConnection(tag).catch(() => end(pooled, tag)) : end(pooled, tag)).catch(() => {}),
    close: async () => controls?.close(),
  }
}

async function endOnPostgres(rows: RunQuery, tag: string): Promise<void> {
  await rows("select pg_cancel_backend(pid) from pg_stat_activity where state = 'active' and query ^@ $1", [tag])
}

async function endOnMysql(rows: RunQuery, tag: string): Promise<void> {
  const running = await rows('select id as id from information_schema.processlist where locate(?, info) = 1', [tag])
  for (const { id } of running) await rows(`kill query ${Number(id)}`, [])
}
