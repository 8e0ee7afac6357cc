import { isIP } from 'node:net'
import type { Duplex } from 'node:stream'
import { LRUCache } from 'lru-cache'
import mysql from 'mysql2'
import {
  type Driver,
  type DriverOptions,
  MAX_PREPARED,
  type QueryResult,
  type ReadRequest,
  type Texts,
} from '../../driver.js'
import { Pool, type Pooled } from '../../pool.js'
import type { ServerTarget } from '../../target.js'
import { collect } from '../network/collect.js'
import { CANCEL_MS, hangUp, waitAtMost } from '../network/socket.js'
import { TLS_DEMANDED, TlsChoice } from '../network/tls-choice.js'
import { type MysqlAddress, mysqlAddress } from './url.js'

type Client = mysql.Connection & { stream: Duplex }
type Values = (string | number | null)[]
type Run = (sql: string, values: Values, done: (error: unknown, result: unknown) => void) => void

/** Access is denied, as to an account with REQUIRE SSL; or the server has require_secure_transport. */
const LOGIN_REFUSED = [1045, 3159]
/** All clients of the server together have reached its max_prepared_stmt_count. */
const NO_ROOM_TO_PREPARE = 1461
/**
 * MariaDB keeps megabytes for each subquery of a prepared statement, so a connection's prepared statements are bounded
 * by the length of their SQL.
 */
const PREPARED_LENGTH = { maxSize: 200_000, maxEntrySize: 20_000 }

export function openMysql(target: ServerTarget, options: DriverOptions): Driver {
  const address = mysqlAddress(target)
  const tls = new TlsChoice(address.tlsMode, (error) => mayPassOverTls(error as mysql.QueryError))
  const open = () => new MysqlConnection(address, tls)
  const pool = new Pool(open, options)

  return {
    async acquire(purpose) {
      const connection = await pool.take()
      const { client } = connection
      // A read carries its time zone in its own text.
      const run = <T>(prepares: boolean, statement: (prepares: boolean) => Promise<T>) =>
        purpose === 'read'
          ? preparedIf(prepares, statement)
          : connection.inUtc().then(() => preparedIf(prepares, statement))
      return {
        read: (request) => run(request.name !== undefined, (prepares) => connection.read(request, prepares)),
        query: (sql, parameters, bound = false) =>
          run(bound && options.preparedStatements, (prepares) => query(client, sql, parameters, prepares)),
        cancel: () => cancel(open(), client.threadId),
        release: (discard) => pool.give(connection, discard),
      }
    },
    dropIdle: () => pool.dropIdle(),
    close: () => pool.close(),
  }
}

class MysqlConnection implements Pooled {
  client!: Client
  readonly opened: Promise<unknown>
  #failed = false
  #closed = false
  #isUtc = false
  readonly #prepared = new LRUCache<string, true>({
    max: MAX_PREPARED,
    ...PREPARED_LENGTH,
    sizeCalculation: (_, sql) => sql.length,
    dispose: (_, sql) => this.#unprepare(sql),
  })

  constructor(address: MysqlAddress, tls: TlsChoice) {
    // On a server with autocommit=0, the first read would open a transaction, and all later ones see its snapshot.
    this.opened = tls
      .logIn((usesTls) => this.#logIn(usesTls ? address.secure : address.plain))
      .then(() => query(this.client, 'set autocommit = 1', [], false))
  }

  read(request: ReadRequest, prepares: boolean): Promise<Texts> {
    const { sql } = request
    const texts = read(this.client, request, prepares)
    if (!prepares || this.#prepared.get(sql)) return texts
    return texts.finally(() => {
      if (!this.#prepared.set(sql, true).has(sql)) this.#unprepare(sql)
    })
  }

  async inUtc(): Promise<void> {
    if (!this.#isUtc) await query(this.client, "set time_zone = '+00:00'", [], false)
    this.#isUtc = true
  }

  get alive(): boolean {
    return !this.#failed && this.client.stream.writable
  }

  async close(): Promise<void> {
    this.#closed = true
    if (this.client) await hangUp(this.client.stream, () => this.client.end(() => {}))
  }

  #logIn(settings: mysql.ConnectionOptions): Promise<unknown> {
    if (this.#closed) throw new Error('The pool is closed.')
    this.client?.destroy()
    const client = mysql.createConnection(settings) as Client
    const lose = () => {
      if (client === this.client) this.#failed = true
    }
    this.client = client
    this.#failed = false
    // The driver tells TLS no name for an IP address, and Node would then check the certificate against "localhost".
    if (isIP(settings.host!)) Object.assign(client.stream, { _host: settings.host })
    client.on('error', lose).on('end', lose)
    return new Promise((resolve, reject) => client.once('connect', resolve).once('error', reject))
  }

  #unprepare(sql: string): void {
    if (this.alive) this.client.unprepare({ sql, rowsAsArray: true } as never)
  }
}

function mayPassOverTls(error: mysql.QueryError): boolean {
  return LOGIN_REFUSED.includes(error.errno!) || TLS_DEMANDED.test(error.message)
}

function preparedIf<T>(prepares: boolean, run: (prepares: boolean) => Promise<T>): Promise<T> {
  if (!prepares) return run(false)
  return run(true).catch((error) => (error?.errno === NO_ROOM_TO_PREPARE ? run(false) : Promise.reject(error)))
}

function query(client: Client, sql: string, parameters: readonly unknown[], prepares: boolean): Promise<QueryResult> {
  return new Promise((resolve, reject) => {
    const run = (prepares ? client.execute : client.query) as Run
    run.call(client, sql, parameters as Values, (error, result) => {
      if (error) return reject(error)
      if (Array.isArray(result)) return resolve({ rows: result as Record<string, unknown>[], affected: 0 })
      const { affectedRows, insertId } = result as mysql.ResultSetHeader
      resolve({ rows: [], affected: affectedRows, insertId: insertId ? String(insertId) : undefined })
    })
  })
}

/** Kills a statement from a new connection, since the pool may have none free. */
async function cancel(killer: MysqlConnection, threadId: number): Promise<void> {
  const killed = killer.opened.then(() => query(killer.client, `kill query ${Number(threadId)}`, [], false))
  await waitAtMost(CANCEL_MS, killed)
  void killer.close()
}

/** mysql2 binds every number as a double, which would make `price * ?` inexact. */
function typed(value: unknown): unknown {
  return Number.isSafeInteger(value) ? mysql.TypedParameter.LONGLONG(value as number) : value
}

function read(client: Client, { sql, parameters, maxBytes }: ReadRequest, prepares: boolean): Promise<Texts> {
  return collect(maxBytes, ({ add, end }) => {
    // A command without a callback hears nothing of a lost connection.
    client.once('error', end)
    const settle = (error?: unknown) => {
      client.off('error', end)
      end(error)
    }
    const options = { sql, rowsAsArray: true }
    const command = prepares
      ? client.execute(options, parameters.map(typed) as Values)
      : client.query(options, parameters)
    command.on('result', (row) => add((row as unknown as Texts)[0] as string | null))
    command.on('error', settle).on('end', settle)
  })
}
