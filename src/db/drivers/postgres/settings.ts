// The settings that Joinery's statements run under. A direct connection gets them once, for its session. Behind a
// pooler other clients share the session, so each statement gets them for its transaction alone.

import pg from 'pg'
import type { DriverOptions } from '../../driver.js'
import { type SettingsStatement, settingsStatement } from '../../local-settings.js'

interface Setting {
  readonly name: string
  readonly setting: string
  readonly source: string
  readonly pid: number
}

const PRESENT = `select name, setting, source, pg_backend_pid() as pid from pg_catalog.pg_settings
  where name in ('jit', 'extra_float_digits', 'statement_timeout')`

/** The settings of one server's connections. */
export class Settings {
  /** The SQL that precedes each statement. Set once a connection has found a pooler. */
  #preamble?: readonly string[]
  /**
   * Once a connection has found the server itself, later ones ask for the settings as they log in, at no statement's
   * cost. A pooler would refuse that.
   */
  loginOptions?: string

  constructor(
    private readonly options: DriverOptions,
    private readonly assumesPooler: boolean,
  ) {}

  /** Sets a direct connection up. Behind a pooler, gives the calls of set_config that must precede each statement instead. */
  async applyTo(client: pg.Client & { processID: number | null }): Promise<readonly string[] | undefined> {
    if (this.#preamble) return this.#preamble
    const { rows } = await client.query<Setting>(PRESENT)
    // A pooler makes up the process ID that a client gets at login, since no one server process is that client's.
    const isPooled = this.assumesPooler || rows[0]?.pid !== client.processID
    const wanted = rows.map((row) => [row.name, this.#wanted(row)]).filter(([, value]) => value !== undefined)
    const calls = wanted.map(([name, value]) => `set_config('${name}', '${value}', ${isPooled})`)
    if (isPooled) this.#preamble = calls
    else {
      await client.query(settingsStatement([], calls).text)
      this.loginOptions = wanted.map(([name, value]) => `-c ${name}=${value}`).join(' ')
    }
    return this.#preamble
  }

  #wanted({ name, setting, source }: Setting): string | number | undefined {
    // The cost estimates of nested subqueries start the JIT compiler, which then takes longer than the statement.
    if (name === 'jit') return 'off'
    // Below 1, floats are rounded on output, and a cursor would not find its row again.
    if (name === 'extra_float_digits') return 1
    const { timeoutMs, liftsServerTimeout } = this.options
    const isStricter = Number(setting) > 0 && Number(setting) < timeoutMs
    const isFromUrl = source === 'client'
    return (isStricter || isFromUrl) && !liftsServerTimeout ? undefined : timeoutMs
  }
}

/** What is used of pg's Query beyond its declared type. */
const Query = pg.Query as unknown as new (
  config: object,
) => Omit<pg.Query, 'submit'> & {
  submit(connection: pg.Connection): void
  handleCommandComplete(message: unknown, connection: pg.Connection): void
}

/** A statement and its preamble, sent before one Sync: one round trip, and one transaction. */
export class QueryWithPreamble extends Query {
  #completed = 0

  constructor(
    rowMode: unknown,
    private readonly preamble: readonly SettingsStatement[],
  ) {
    super({ rowMode, queryMode: 'extended' })
  }

  override submit(connection: pg.Connection): void {
    connection.stream.cork()
    try {
      for (const { text, values } of this.preamble) {
        connection.parse({ name: '', text, types: [] }, true)
        connection.bind({ values }, true)
        connection.execute({}, true)
      }
      super.submit(connection)
    } finally {
      connection.stream.uncork()
    }
  }

  override handleCommandComplete(message: unknown, connection: pg.Connection): void {
    if (++this.#completed > this.preamble.length) super.handleCommandComplete(message, connection)
  }
}
