import { randomBytes } from 'node:crypto'
import { LRUCache } from 'lru-cache'
import pg from 'pg'
import {
  type Driver,
  type DriverOptions,
  MAX_PREPARED,
  type QueryResult,
  type ReadRequest,
  type Texts,
} from '../../driver.js'
import { type LocalSettings, settingsStatement } from '../../local-settings.js'
import { Pool, type Pooled } from '../../pool.js'
import type { ServerTarget } from '../../target.js'
import { collect } from '../network/collect.js'
import { hangUp } from '../network/socket.js'
import { TLS_DEMANDED, TlsChoice } from '../network/tls-choice.js'
import { cancel } from './cancel.js'
import { connectBound } from './channel-binding.js'
import { QueryWithPreamble, Settings } from './settings.js'
import { type PostgresAddress, postgresAddress, withOptions } from './url.js'

type Client = pg.Client & {
  processID: number | null
  secretKey: number
  connection: { parsedStatements: Record<string, string> }
}

/** No line of pg_hba.conf admits the connection. */
const NOT_ADMITTED = '28000'
/** Behind a pooler, a name that another process had given to other SQL would run that SQL. */
const NAME_SUFFIX = `_${randomBytes(6).toString('hex')}`

export function openPostgres(target: ServerTarget, options: DriverOptions): Driver {
  const address = postgresAddress(target)
  const tls = new TlsChoice(address.tlsMode, mayPassOverTls)
  const settings = new Settings(options, address.namesPooler || !options.preparedStatements)
  const pool = new Pool(() => new PostgresConnection(address, tls, settings), options)

  return {
    async acquire() {
      const connection = await pool.take()
      connection.prepended = undefined
      return {
        read: (request) => connection.read(request),
        query: (sql, parameters, bound = false, settings) => connection.query(sql, parameters, bound, settings),
        prepend(sql) {
          connection.prepended = sql
        },
        cancel: () => connection.cancel(),
        release: (discard) => pool.give(connection, discard),
      }
    },
    dropIdle: () => pool.dropIdle(),
    close: () => pool.close(),
  }
}

function mayPassOverTls(error: unknown): boolean {
  return error instanceof pg.DatabaseError && (error.code === NOT_ADMITTED || TLS_DEMANDED.test(error.message))
}

class PostgresConnection implements Pooled {
  readonly opened: Promise<unknown>
  alive = true
  /** Goes ahead of the next statement. */
  prepended?: string
  #client?: Client
  #config!: pg.ClientConfig
  /** Behind a pooler: the SQL that applies the settings before each statement. */
  #preamble?: readonly string[]
  #closed = false
  readonly #prepared = new LRUCache<string, string>({ max: MAX_PREPARED, dispose: (name) => this.#unprepare(name) })

  constructor(
    private readonly address: PostgresAddress,
    tls: TlsChoice,
    settings: Settings,
  ) {
    const { loginOptions } = settings
    this.opened = tls
      .logIn((usesTls) => this.#logIn(usesTls, loginOptions))
      .then(
        async () => {
          if (!loginOptions) this.#preamble = await settings.applyTo(this.#client!)
        },
        (error) => {
          // A pooler may have taken the server's address.
          settings.loginOptions = undefined
          throw error
        },
      )
  }

  read({ sql, parameters, maxBytes, name, settings }: ReadRequest): Promise<Texts> {
    return collect(maxBytes, ({ add, end }) => {
      const prepared = name && !this.#preamble ? this.#nameFor(name) : undefined
      const query = this.#queryOf({ text: sql, values: parameters, rowMode: 'array', name: prepared }, true, settings)
      query.on('row', (row) => add((row as unknown as Texts)[0] as string | null))
      query.on('end', () => end())
      query.on('error', (error) => {
        // pg takes the parsing of the preamble for that of the statement, which may never have happened.
        if (prepared && query instanceof QueryWithPreamble) this.#prepared.delete(name!)
        end(error)
      })
      this.#client!.query(query)
    })
  }

  /** Only a `bound` statement gets the preamble: BEGIN, VACUUM and the like must be first in their transaction. */
  async query(
    text: string,
    parameters: readonly unknown[],
    bound: boolean,
    settings?: LocalSettings,
  ): Promise<QueryResult> {
    // The text may hold several statements, which the extended protocol refuses.
    if (this.prepended && !bound) await this.query(this.#takePrepended()!, [], false)
    const { rows, rowCount, fields } = await new Promise<pg.QueryResult>((resolve, reject) => {
      const callback = (error: unknown, result: pg.QueryResult) => (error ? reject(error) : resolve(result))
      const config = { text, values: [...parameters], callback }
      this.#client!.query(this.#queryOf(config, bound, settings))
    })
    return {
      rows,
      affected: rowCount ?? 0,
      types: fields?.map((field) => `${field.dataTypeID} ${field.dataTypeModifier}`),
    }
  }

  cancel(): Promise<void> {
    return cancel(this.#config, this.#client!)
  }

  async close(): Promise<void> {
    this.#closed = true
    const client = this.#client
    if (client) await hangUp(client.connection.stream, () => client.end(() => {}))
  }

  #queryOf(config: pg.QueryConfig & Record<string, unknown>, bound: boolean, settings?: LocalSettings): pg.Query {
    const calls = bound ? this.#preamble : undefined
    const text = this.#takePrepended()
    const preamble = [
      ...(text ? [{ text, values: [] }] : []),
      ...(calls || settings ? [settingsStatement(settings ?? [], calls)] : []),
    ]
    // pg copies a config by its property descriptors, which takes a twentieth of a small request.
    const { rowMode, ...fields } = config
    const query =
      preamble.length > 0
        ? (new QueryWithPreamble(rowMode, preamble) as pg.Query)
        : new pg.Query(rowMode ? ({ rowMode } as never) : '')
    return Object.assign(query, fields)
  }

  #takePrepended(): string | undefined {
    const text = this.prepended
    this.prepended = undefined
    return text
  }

  #logIn(usesTls: boolean, loginOptions?: string): Promise<unknown> {
    if (this.#closed) throw new Error('The pool is closed.')
    const { config, ssl, requiresChannelBinding } = this.address
    this.#client?.connection.stream.destroy()
    // pg changes the object that it is given.
    this.#config = { ...config, ssl: usesTls && { ...ssl } }
    if (loginOptions) this.#config.connectionString = withOptions(config.connectionString!, loginOptions)
    const client = new pg.Client(this.#config) as Client
    // A statement that is running reports the error too.
    client.on('error', () => {
      if (client === this.#client) this.alive = false
    })
    this.#client = client
    this.alive = true
    return requiresChannelBinding ? connectBound(client) : client.connect()
  }

  /** The server's name for a statement that is about to run. */
  #nameFor(name: string): string {
    let known = this.#prepared.get(name)
    if (!known) {
      known = name + NAME_SUFFIX
      this.#prepared.set(name, known)
    }
    return known
  }

  /**
   * pg has no method to close a prepared statement. The protocol's Close message travels ahead of the next statement.
   */
  #unprepare(name: string): void {
    const { connection } = this.#client!
    connection.close({ type: 'S', name }, true)
    delete connection.parsedStatements[name]
  }
}
