import { randomUUID } from 'node:crypto'
import { CompiledQuery, type Kysely } from 'kysely'
import { SetupError, warn } from '../../../errors.js'
import { Failure } from '../../../failure.js'
import type { Connection, Driver, DriverOptions } from '../../driver.js'
import { type LocalSettings, settingsStatement } from '../../local-settings.js'
import { Pool, type Pooled } from '../../pool.js'
import type { Target } from '../../target.js'
import { type Canceller, cancellerOf } from './cancel.js'
import type { RunQuery } from './control-connection.js'
import { handleOf } from './sqlite-handle.js'
import type { Borrowing } from './watch-calls.js'

const FOREIGN_DRIVER =
  'The Kysely instance is not on better-sqlite3, so limits.timeoutMs cannot stop its statements. Put it on better-sqlite3: two SQLite libraries must not share a file in one process.'

/** Tells the engines apart by the SQL that the instance writes, which also works for community dialects. */
export function familyOf(db: Kysely<unknown>): Target['family'] {
  const { sql } = (db.withoutPlugins() as Kysely<{ t: { c: number } }>).selectFrom('t').where('c', '=', 1).compile()
  if (sql.includes('`')) return 'mysql'
  if (sql.includes('$1')) return 'postgres'
  if (sql.includes('?')) return 'sqlite'
  throw new SetupError('The Kysely instance must be one for PostgreSQL, MySQL, MariaDB or SQLite.')
}

/** Runs on the application's own Kysely instance, without its plugins, and never closes it. */
export async function borrowKysely(instance: Kysely<unknown>, options: DriverOptions): Promise<Driver> {
  const db = instance.withoutPlugins()
  const family = familyOf(db)
  warnOfSchema(instance)
  // One connection is left to the application, and to a cancellation that can open none of its own.
  const pool = new Pool(() => new Loan(db), { ...options, size: Math.max(options.size - 1, 1), keepsIdle: false })
  const borrow: Borrowing = async (use) => {
    const loan = await pool.take()
    return use(await loan.opened).finally(() => pool.give(loan, true))
  }
  const pooled: RunQuery = async (sql, parameters) => (await run(db, sql, parameters)).rows
  const canceller = family === 'sqlite' ? undefined : await cancellerOf(family, borrow, pooled, options)
  const handle = family === 'sqlite' ? await handleOf(borrow) : undefined
  const unstoppable = family === 'sqlite' && !handle
  if (unstoppable) warn(FOREIGN_DRIVER)
  const driver: Driver = {
    unstoppable,
    async acquire(purpose) {
      const loan = await pool.take()
      return connectionOf(await loan.opened, canceller, (discard, hadSettings) => {
        if (discard && (purpose === 'session' || hadSettings))
          loan.tidying = family === 'mysql' ? ['rollback', 'do release_all_locks()'] : ['rollback']
        pool.give(loan, true)
      })
    },
    // Statements that are still running may need the canceller.
    close: () => pool.close().then(() => canceller?.close()),
  }
  return handle ? (await import('./sqlite.js')).onBorrowedSqlite(driver, handle, options) : driver
}

/** `withSchema` is a plugin, and is left out with the others. */
function warnOfSchema(instance: Kysely<unknown>): void {
  // By name, since the application may have Kysely's CommonJS build.
  if (!instance.getExecutor().plugins.some((plugin) => plugin.constructor.name === 'WithSchemaPlugin')) return
  warn(
    "The Kysely instance's withSchema() has no effect on Joinery. Give each type its schema, as in table: 'acme.posts', " +
      "or make that schema the default of the instance's connections.",
  )
}

/** One of the instance's connections. Closing the loan gives the connection back. */
class Loan implements Pooled {
  readonly opened: Promise<Kysely<unknown>>
  readonly alive = true
  /** The connection is not ours to close, so these statements end what a transaction may have left on it. */
  tidying: readonly string[] = []
  #end!: () => void

  constructor(db: Kysely<unknown>) {
    const ended = new Promise<void>((resolve) => {
      this.#end = resolve
    })
    this.opened = new Promise((resolve, reject) => {
      const hold = async (connection: Kysely<unknown>) => {
        resolve(connection)
        await ended
        for (const statement of this.tidying) await run(connection, statement, [])
      }
      db.connection().execute(hold).catch(reject)
    })
  }

  async close(): Promise<void> {
    this.#end()
  }
}

function run(on: Kysely<unknown>, sql: string, parameters: readonly unknown[]) {
  return on.executeQuery<Record<string, unknown>>(CompiledQuery.raw(sql, [...parameters]))
}

function connectionOf(
  connection: Kysely<unknown>,
  canceller: Canceller | undefined,
  release: (discard: boolean, hadSettings: boolean) => void,
): Connection {
  const tag = `/* joinery ${randomUUID()} */`
  const tagged = (sql: string) => (canceller ? `${tag} ${sql}` : sql)
  let hadSettings = false
  let isReleased = false
  // A statement that was given up may still end, and its successors must not reach the application's next transaction.
  const send = async (sql: string, parameters: readonly unknown[] = []) => {
    if (isReleased) throw new Failure('cancelled')
    return run(connection, tagged(sql), parameters)
  }
  const sendUnder = async (settings: LocalSettings | undefined, sql: string, parameters: readonly unknown[]) => {
    if (!settings) return send(sql, parameters)
    hadSettings = true
    const { text, values } = settingsStatement(settings)
    await send('begin')
    try {
      await send(text, values)
      return await send(sql, parameters)
    } finally {
      // After an error, this rolls back.
      await send('commit')
    }
  }
  return {
    async read({ sql, parameters, maxBytes, settings }) {
      const texts = (await sendUnder(settings, sql, parameters)).rows.map((row) => row.v as string | null)
      if (texts.reduce((size, text) => size + (text?.length ?? 0), 0) > maxBytes) throw new Failure('tooLarge')
      return texts
    },
    async query(sql, parameters, _bound, settings) {
      const { rows, numAffectedRows, insertId } = await sendUnder(settings, sql, parameters)
      return { rows, affected: Number(numAffectedRows ?? 0), insertId: insertId?.toString() }
    },
    cancel: async () => canceller?.cancel(tag),
    release(discard) {
      isReleased = true
      release(discard, hadSettings)
    },
  }
}
