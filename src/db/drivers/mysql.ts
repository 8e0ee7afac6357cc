import { readFileSync } from 'node:fs'
import mysql from 'mysql2'
import { type Driver, type DriverOptions, type Link, MAX_PREPARED, type ReadRequest, type Texts } from '../driver.js'
import { Failure } from '../failure.js'

type Values = (string | number | null)[]
type Run = (sql: string, values: Values, done: (error: unknown, result: unknown) => void) => void

export function openMysql(url: URL, options: DriverOptions): Driver {
  const settings = connectionOptions(url, options)
  const pool = mysql.createPool({ ...settings, connectionLimit: options.size, maxPreparedStatements: MAX_PREPARED })
  pool.on('connection', (connection) => {
    connection.on('error', () => {})
    connection.query("set time_zone = '+00:00'", () => {})
  })

  return {
    acquire: () =>
      new Promise((resolve, reject) => {
        // The pool itself waits for ever.
        let expired = false
        const timer = setTimeout(() => {
          expired = true
          reject(new Error('timeout exceeded when trying to connect'))
        }, options.acquireTimeoutMs)
        pool.getConnection((error, connection) => {
          clearTimeout(timer)
          if (error) reject(error)
          else if (expired) connection.release()
          else resolve(linkOf(connection, settings, options.preparedStatements))
        })
      }),
    close: () => new Promise((resolve) => pool.end(() => resolve())),
  }
}

function connectionOptions(url: URL, options: DriverOptions): mysql.ConnectionOptions {
  const parameter = (...names: string[]) => names.map((name) => url.searchParams.get(name)).find(Boolean) ?? undefined
  return {
    host: url.hostname.replace(/^\[|\]$/g, '') || 'localhost',
    port: Number(url.port || 3306),
    socketPath: parameter('socket', 'socketPath'),
    user: decodeURIComponent(url.username) || parameter('user'),
    password: decodeURIComponent(url.password) || parameter('password'),
    database: decodeURIComponent(url.pathname.slice(1)),
    ssl: sslOptions(parameter('sslmode', 'ssl-mode', 'ssl'), parameter('sslrootcert', 'ssl-ca')),
    charset: 'utf8mb4',
    timezone: 'Z',
    supportBigNumbers: true,
    connectTimeout: options.acquireTimeoutMs,
  }
}

function sslOptions(given: string | undefined, caFile: string | undefined): mysql.SslOptions | undefined {
  if (given?.startsWith('{')) return JSON.parse(given)
  const mode = given?.toLowerCase().replace('_', '-') ?? (caFile ? 'verify-ca' : 'disable')
  const ca = caFile && readFileSync(caFile)
  if (/^(disabled?|false)$/.test(mode)) return undefined
  if (/^(required?|prefer(red)?)$/.test(mode)) return { rejectUnauthorized: false }
  if (/^(verify-(ca|full|identity)|true)$/.test(mode)) return { ca, verifyIdentity: mode !== 'verify-ca' }
  throw new Error(`sslmode "${given}" is unknown: use disable, require, verify-ca or verify-full`)
}

function linkOf(connection: mysql.PoolConnection, settings: mysql.ConnectionOptions, prepares: boolean): Link {
  return {
    read: (request) => read(connection, request),
    query: (sql, parameters, bound) =>
      new Promise((resolve, reject) => {
        const run = bound && prepares ? connection.execute : connection.query
        ;(run as Run).call(connection, sql, parameters as Values, (error, result) => {
          if (error) return reject(error)
          if (Array.isArray(result)) return resolve({ rows: result as Record<string, unknown>[], affected: 0 })
          const { affectedRows, insertId } = result as mysql.ResultSetHeader
          resolve({ rows: [], affected: affectedRows, insertId: insertId ? String(insertId) : undefined })
        })
      }),
    // On a connection of its own, since the pool may have none to spare.
    cancel: () =>
      new Promise((resolve) => {
        const killer = mysql.createConnection(settings).on('error', () => resolve())
        killer.query({ sql: `kill query ${Number(connection.threadId)}`, timeout: 2_000 }, (error) => {
          if (error) killer.destroy()
          else killer.end(() => {})
          resolve()
        })
      }),
    release(discard) {
      if (!discard) return connection.release()
      connection.destroy()
      // `destroy` only half-closes the socket, which a silent peer would keep open.
      ;(connection as unknown as { stream?: { destroy(): void } }).stream?.destroy()
    },
  }
}

function read(connection: mysql.PoolConnection, { sql, parameters, name, maxBytes }: ReadRequest): Promise<Texts> {
  return new Promise((resolve, reject) => {
    const texts: Texts = []
    let size = 0
    // A command without a callback hears nothing of a lost connection.
    connection.once('error', reject)
    const settle = (error?: unknown) => {
      connection.off('error', reject)
      if (error) reject(error)
      else resolve(texts)
    }
    const options = { sql, rowsAsArray: true }
    const command = name ? connection.execute(options, parameters as Values) : connection.query(options, parameters)
    command.on('result', (row) => {
      const text = (row as unknown as Texts)[0] as string | null
      size += text?.length ?? 0
      if (size > maxBytes) settle(new Failure('tooLarge'))
      else texts.push(text)
    })
    command.on('error', settle).on('end', settle)
  })
}
