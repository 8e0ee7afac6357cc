import { randomBytes } from 'node:crypto'
import { connect } from 'node:net'
import { LRUCache } from 'lru-cache'
import pg from 'pg'
import { type Driver, type DriverOptions, MAX_PREPARED, type ReadRequest, type Texts } from '../driver.js'
import { Pool, type Pooled } from '../pool.js'
import { collect } from './collect.js'
import { CANCEL_MS, hangUp, KEEP_ALIVE_MS } from './socket.js'

type Client = pg.Client & {
  processID: number
  secretKey: number
  connectionParameters: { options?: string }
  connection: { parsedStatements: Record<string, string> }
}

/** What each connection to one server is set up with. */
interface Settings {
  readonly assignments: readonly string[]
  /** False once the server, or a proxy before it, has refused them in the start-up message. */
  atStartUp: boolean
}

const CANCEL_REQUEST = 80877102
/** Behind a pooler, a name that another process had given to other SQL would run that SQL. */
const NAME_SUFFIX = `_${randomBytes(6).toString('hex')}`

export function openPostgres(url: string, options: DriverOptions): Driver {
  const config: pg.ClientConfig = {
    connectionString: withLibpqSsl(url),
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
    fallback_application_name: 'joinery',
  }
  // The cost estimates of nested subqueries start the JIT compiler, which then takes longer than the statement.
  // Behind a pooler in transaction mode a setting would stay on a server connection that others share.
  const assignments = options.preparedStatements
    ? ['jit=off', `statement_timeout=${options.timeoutMs}`, 'extra_float_digits=1']
    : []
  const settings: Settings = { assignments, atStartUp: true }
  const pool = new Pool(() => new Connection(config, settings), options)

  return {
    async acquire() {
      const connection = await pool.take()
      const { client } = connection
      return {
        read: (request) => read(client, request, request.name && connection.nameFor(request.name)),
        async query(sql, parameters) {
          const result = await client.query(sql, [...parameters])
          return { rows: result.rows, affected: result.rowCount ?? 0 }
        },
        cancel: () => cancel(client),
        release: (discard) => pool.give(connection, discard),
      }
    },
    dropIdle: () => pool.dropIdle(),
    close: () => pool.close(),
  }
}

class Connection implements Pooled {
  client!: Client
  readonly opened: Promise<unknown>
  alive = true
  readonly #prepared = new LRUCache<string, string>({ max: MAX_PREPARED, dispose: (name) => this.#unprepare(name) })

  #closed = false

  constructor(
    private readonly config: pg.ClientConfig,
    settings: Settings,
  ) {
    this.#newClient()
    this.opened = this.#open(settings)
  }

  /** The server's name for a statement that is about to run. */
  nameFor(name: string): string {
    let known = this.#prepared.get(name)
    if (!known) {
      known = name + NAME_SUFFIX
      this.#prepared.set(name, known)
    }
    return known
  }

  close(): Promise<void> {
    this.#closed = true
    return hangUp(this.client.connection.stream, () => this.client.end(() => {}))
  }

  #newClient(): void {
    const client = new pg.Client(this.config) as Client
    // A statement that is running reports the error too.
    client.on('error', () => {
      if (client === this.client) this.alive = false
    })
    this.client = client
    this.alive = true
  }

  async #open(settings: Settings): Promise<unknown> {
    const { assignments } = settings
    if (assignments.length === 0) return this.client.connect()
    if (settings.atStartUp) {
      // The driver has by now taken the user's own options from the URL or from PGOPTIONS.
      const parameters = this.client.connectionParameters
      parameters.options = [parameters.options ?? '', ...assignments].join(' -c ').trim()
      try {
        return await this.client.connect()
      } catch (error) {
        if (this.#closed || !refusesOptions(error)) throw error
        settings.atStartUp = false
        this.client.connection.stream.destroy()
        this.#newClient()
      }
    }
    await this.client.connect()
    return this.client.query(assignments.map((assignment) => `set ${assignment}`).join('; '))
  }

  /** The driver has no method for this. The protocol's message travels ahead of the next statement. */
  #unprepare(name: string): void {
    const { connection } = this.client
    connection.close({ type: 'S', name }, true)
    delete connection.parsedStatements[name]
  }
}

function refusesOptions(error: unknown): boolean {
  return error instanceof pg.DatabaseError && /startup param|\boptions\b/i.test(error.message)
}

/** `sslmode=require` means what it means to psql: encrypt, and verify only with `verify-ca` or `verify-full`. */
function withLibpqSsl(url: string): string {
  return /[?&]sslmode=(require|prefer|verify-ca)\b/.test(url) && !url.includes('uselibpqcompat')
    ? `${url}&uselibpqcompat=true`
    : url
}

function read(client: Client, { sql, parameters, maxBytes }: ReadRequest, name: string | undefined): Promise<Texts> {
  return collect(maxBytes, ({ add, end }) => {
    const query = new pg.Query({ text: sql, values: parameters, name, rowMode: 'array' } as pg.QueryArrayConfig)
    query.on('row', (row) => add((row as unknown as Texts)[0] as string | null))
    query.on('error', end).on('end', () => end())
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
    socket.setTimeout(CANCEL_MS, () => socket.destroy())
    socket.on('error', () => {}).on('close', () => resolve())
    socket.resume().write(message)
  })
}
