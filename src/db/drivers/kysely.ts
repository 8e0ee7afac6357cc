import { randomUUID } from 'node:crypto'
import { CompiledQuery, type Kysely } from 'kysely'
import { SetupError, warn } from '../../errors.js'
import type { Driver, DriverOptions, Link } from '../driver.js'
import { Failure } from '../failure.js'
import { Pool, type Pooled } from '../pool.js'
import type { Target } from '../target.js'
import { type Deadline, deadlineOf } from './sqlite-borrowed.js'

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
  // Cancelling takes a connection too, so slow statements must not hold them all.
  const pool = new Pool(() => new Loan(db), { ...options, size: Math.max(options.size - 1, 1), keepsIdle: false })
  const deadline = family === 'sqlite' ? await sqliteDeadline(pool) : undefined
  return {
    unstoppable: family === 'sqlite' && !deadline,
    async acquire(purpose) {
      const loan = await pool.take()
      const connection = await loan.opened
      const statement: Run = (sql, parameters) => {
        if (deadline) deadline.at = performance.now() + options.timeoutMs
        return run(connection, sql, parameters)
      }
      return linkOf(db, statement, family, (discard) => {
        if (discard && purpose === 'session')
          loan.tidying = family === 'mysql' ? ['rollback', 'do release_all_locks()'] : ['rollback']
        pool.give(loan, true)
      })
    },
    close: () => pool.close(),
  }
}

async function sqliteDeadline(pool: Pool<Loan>): Promise<Deadline | undefined> {
  const loan = await pool.take()
  const deadline = await deadlineOf(await loan.opened).finally(() => pool.give(loan, true))
  if (!deadline) warn('The Kysely instance is not on better-sqlite3, so limits.timeoutMs cannot stop its statements.')
  return deadline
}

/** One of the instance's connections. Closing the loan gives it back. */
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

type Run = (sql: string, parameters: readonly unknown[]) => ReturnType<typeof run>

function run(on: Kysely<unknown>, sql: string, parameters: readonly unknown[]) {
  return on.executeQuery<Record<string, unknown>>(CompiledQuery.raw(sql, [...parameters]))
}

function linkOf(db: Kysely<unknown>, statement: Run, family: Target['family'], release: Link['release']): Link {
  // Kysely does not tell which server process a connection is, so a comment lets `cancel` find the statement.
  const tag = `/* joinery ${randomUUID()} */`
  const tagged = (sql: string) => (family === 'sqlite' ? sql : `${tag} ${sql}`)

  async function cancel(): Promise<void> {
    if (family === 'postgres') {
      await run(db, "select pg_cancel_backend(pid) from pg_stat_activity where state = 'active' and query ^@ $1", [tag])
    } else if (family === 'mysql') {
      const running = await run(db, 'select id as id from information_schema.processlist where locate(?, info) = 1', [
        tag,
      ])
      for (const { id } of running.rows) await run(db, `kill query ${Number(id)}`, [])
    }
  }

  return {
    async read({ sql, parameters, maxBytes }) {
      const texts = (await statement(tagged(sql), parameters)).rows.map((row) => row.v as string | null)
      if (texts.reduce((size, text) => size + (text?.length ?? 0), 0) > maxBytes) throw new Failure('tooLarge')
      return texts
    },
    async query(sql, parameters) {
      const { rows, numAffectedRows, insertId } = await statement(tagged(sql), parameters)
      return { rows, affected: Number(numAffectedRows ?? 0), insertId: insertId?.toString() }
    },
    cancel: () => cancel().catch(() => {}),
    release,
  }
}
