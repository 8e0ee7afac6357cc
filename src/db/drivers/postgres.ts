import { connect } from 'node:net'
import pg from 'pg'
import { type Driver, type DriverOptions, type Link, MAX_PREPARED, type ReadRequest, type Texts } from '../driver.js'
import { Failure } from '../failure.js'

type Client = pg.PoolClient & { processID: number; secretKey: number; host: string; port: number }

const CANCEL_REQUEST = 80877102

export function openPostgres(url: string, options: DriverOptions): Driver {
  const pool = new pg.Pool({
    connectionString: withLibpqSsl(url),
    max: options.size,
    connectionTimeoutMillis: options.acquireTimeoutMs,
    idleTimeoutMillis: 60_000,
    keepAlive: true,
    fallback_application_name: 'joinery',
  })
  // A broken connection leaves the pool by itself, and the statement on it reports the error.
  pool.on('error', () => {})
  pool.on('connect', (client) => client.on('error', () => {}))

  const prepared = new WeakMap<Client, Set<string>>()
  // The cost estimates of nested subqueries start the JIT compiler, which then takes longer than the statement.
  const settings = `set jit = off; set statement_timeout = ${options.timeoutMs}; set extra_float_digits = 1`

  return {
    async acquire() {
      const client = (await pool.connect()) as Client
      let names = prepared.get(client)
      if (!names) {
        names = new Set()
        prepared.set(client, names)
        // Behind a pooler in transaction mode a setting would stay on a server connection that others share.
        if (options.preparedStatements) await setUp(client, settings, options.acquireTimeoutMs)
      }
      return linkOf(client, names)
    },
    close: () => pool.end(),
  }
}

/** `sslmode=require` means what it means to psql: encrypt, and verify only with `verify-ca` or `verify-full`. */
function withLibpqSsl(url: string): string {
  return /[?&]sslmode=(require|prefer|verify-ca)\b/.test(url) && !url.includes('uselibpqcompat')
    ? `${url}&uselibpqcompat=true`
    : url
}

async function setUp(client: Client, text: string, query_timeout: number): Promise<void> {
  try {
    await client.query({ text, query_timeout } as pg.QueryConfig)
  } catch (error) {
    client.release(true)
    throw error
  }
}

function linkOf(client: Client, prepared: Set<string>): Link {
  return {
    read(request) {
      if (request.name) prepared.add(request.name)
      return read(client, request)
    },
    async query(sql, parameters) {
      const result = await client.query(sql, [...parameters])
      return { rows: result.rows, affected: result.rowCount ?? 0 }
    },
    cancel: () => cancel(client),
    // The driver cannot close a prepared statement, so a connection that holds too many is replaced.
    release: (discard) => client.release(discard || prepared.size >= MAX_PREPARED),
  }
}

function read(client: Client, { sql, parameters, name, maxBytes }: ReadRequest): Promise<Texts> {
  return new Promise((resolve, reject) => {
    const texts: Texts = []
    let size = 0
    const query = new pg.Query({ text: sql, values: parameters, name, rowMode: 'array' } as pg.QueryArrayConfig)
    query.on('row', (row) => {
      const text = (row as unknown as Texts)[0] as string | null
      size += text?.length ?? 0
      if (size > maxBytes) reject(new Failure('tooLarge'))
      else texts.push(text)
    })
    query.on('error', reject).on('end', () => resolve(texts))
    client.query(query)
  })
}

/** The protocol's own cancel request: it needs no free connection, and poolers pass it on. */
function cancel({ host, port, processID, secretKey }: Client): Promise<void> {
  const message = Buffer.alloc(16)
  for (const [index, value] of [16, CANCEL_REQUEST, processID, secretKey].entries()) {
    message.writeInt32BE(value, index * 4)
  }
  return new Promise((resolve) => {
    const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host)
    socket.setTimeout(2_000, () => socket.destroy())
    socket.on('error', () => {}).on('close', () => resolve())
    socket.resume().write(message)
  })
}
