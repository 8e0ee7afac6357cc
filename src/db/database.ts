import type { EngineName } from '../catalog.js'
import { messageOf, SetupError } from '../errors.js'
import { Failure } from '../failure.js'
import { toFailure } from './classify.js'
import type { Connection, Driver, QueryResult, ReadRequest, Texts } from './driver.js'
import type { Protocol } from './drivers/protocols.js'
import type { Observer } from './observe.js'
import { outageLog } from './outage-log.js'
import { type Cancellation, SupervisedConnection } from './supervise.js'

/** How long a replica that failed is left alone before it is probed. */
const REPLICA_REST_MS = 2_000
const PROBE_TIMEOUT_MS = 2_000

/** Statements that share one connection to the primary. They reject with a Failure. */
export interface Session {
  read(request: ReadRequest): Promise<Texts>
  query(sql: string, parameters?: readonly unknown[], bound?: boolean): Promise<QueryResult>
  /** Sends BEGIN or the like. Where it can travel with the next statement, that one reports its failure. */
  begin(sql: string): Promise<unknown>
  /** True once the connection will be closed instead of reused. */
  isBroken(): boolean
  markBroken(): void
}

export interface DatabaseParts {
  readonly engine: EngineName
  readonly protocol: Protocol
  /** Names the primary in messages, without a password. For a SQLite file it is the path. */
  readonly label: string
  readonly primary: Driver
  readonly replicas: readonly Driver[]
  readonly replicaLabels: ReadonlyMap<Driver, string>
  readonly timeoutMs: number
  /** The most bytes that a statement and its values may have, where there is a bound. */
  readonly maxPacket?: number
  readonly observe: Observer
}

interface Sent {
  readonly sql: string
  readonly parameters: readonly unknown[]
}

/** The primary and its replicas. */
export class Database {
  readonly engine: EngineName
  readonly protocol: Protocol
  readonly label: string
  readonly primary: Driver
  readonly #down = new Map<Driver, NodeJS.Timeout>()
  readonly #log = outageLog()
  #turn = 0
  #probing?: Promise<boolean>
  #closing?: Promise<void>

  constructor(private readonly parts: DatabaseParts) {
    this.engine = parts.engine
    this.protocol = parts.protocol
    this.label = parts.label
    this.primary = parts.primary
  }

  /** Runs a read on the next replica that is up, or else on the primary. Rejects with a Failure. */
  read(request: ReadRequest, options: { signal?: Cancellation; primary?: boolean }): Promise<Texts> {
    const { signal } = options
    const on = (driver: Driver) =>
      this.#once(driver, (connection) => connection.read(request), this.parts.timeoutMs, signal).catch((error) =>
        this.#fail(driver, error),
      )
    return this.#observe(request, async () => {
      const { replicas } = this.parts
      const first = replicas.length > 0 ? this.#turn++ : 0
      for (let i = 0; i < replicas.length && !options.primary; i++) {
        const replica = replicas[(first + i) % replicas.length]!
        if (this.#down.has(replica)) continue
        try {
          return await on(replica)
        } catch (error) {
          const { reason } = error as Failure
          if (reason === 'unavailable') this.#rest(replica)
          // A standby ends a statement that is in the way of replication as if it were a deadlock.
          if (reason !== 'unavailable' && reason !== 'deadlock') throw error
        }
      }
      return on(this.primary)
    })
  }

  async session<T>(work: (session: Session) => Promise<T>, signal?: Cancellation): Promise<T> {
    const { timeoutMs } = this.parts
    const fail = (error: Failure) => this.#fail(this.primary, error)
    const connection = new SupervisedConnection(await acquire(this.primary, 'session').catch(fail), timeoutMs, signal)
    try {
      return await work({
        read: (request) => this.#observe(request, () => connection.run((on) => on.read(request)).catch(fail)),
        query: (sql, parameters = [], bound = parameters.length > 0) =>
          this.#observe({ sql, parameters }, () =>
            connection.run((on) => on.query(sql, parameters, bound)).catch(fail),
          ),
        begin: (sql) =>
          this.#observe(
            { sql, parameters: [] },
            async () => connection.prepend(sql) || connection.run((on) => on.query(sql, [], false)).catch(fail),
          ),
        isBroken: () => connection.broken,
        markBroken: () => connection.markBroken(),
      })
    } finally {
      this.#release(this.primary, connection)
    }
  }

  /** Reads from the primary at start-up or for a command, where a failure ends with a plain message. */
  async setUp<T>(
    work: (connection: Connection) => Promise<T>,
    timeoutMs = Math.max(this.parts.timeoutMs, 60_000),
    purpose?: 'read' | 'session',
  ): Promise<T> {
    try {
      return await this.#once(this.primary, work, timeoutMs, undefined, purpose)
    } catch (error) {
      throw new SetupError(`Cannot read the database ${this.label}: ${messageOf(error)}`)
    }
  }

  /** Whether a query could be answered now, by the primary or by a replica. Concurrent callers share a probe. */
  ready(): Promise<boolean> {
    const answer = (isReady: boolean) => () => {
      this.#probing = undefined
      return isReady
    }
    const drivers = [this.primary, ...this.parts.replicas]
    this.#probing ??= Promise.any(drivers.map((driver) => this.#probe(driver))).then(answer(true), answer(false))
    return this.#probing
  }

  close(): Promise<void> {
    for (const timer of this.#down.values()) clearTimeout(timer)
    this.#closing ??= Promise.all([this.primary, ...this.parts.replicas].map((driver) => driver.close())).then(() => {})
    return this.#closing
  }

  #observe<T>(statement: Sent, work: () => Promise<T>): Promise<T> {
    const { maxPacket, observe } = this.parts
    // The server would close the connection on a larger packet.
    if (maxPacket && passesPacket(statement, maxPacket)) {
      return Promise.reject(new Failure('tooComplex', 'The statement would pass max_allowed_packet.', 'parameters'))
    }
    return observe(statement.sql, work)
  }

  async #once<T>(
    driver: Driver,
    work: (connection: Connection) => Promise<T>,
    timeoutMs: number,
    signal?: Cancellation,
    purpose: 'read' | 'session' = 'read',
  ) {
    const connection = new SupervisedConnection(await acquire(driver, purpose), timeoutMs, signal)
    try {
      return await connection.run(work)
    } finally {
      this.#release(driver, connection)
    }
  }

  #release(driver: Driver, connection: SupervisedConnection): void {
    connection.release()
    if (!connection.lost) return
    // What ended one connection has probably ended the idle ones, and each would cost a request to find that out.
    driver.dropIdle?.()
    if (driver !== this.primary) this.#rest(driver)
  }

  #probe(driver: Driver): Promise<unknown> {
    return this.#once(driver, (connection) => connection.query(this.protocol.probe, []), PROBE_TIMEOUT_MS).catch(
      (error) => this.#fail(driver, error),
    )
  }

  /** Rethrows. A client is not told why a database is unavailable, so the log is. */
  #fail(driver: Driver, failure: Failure): never {
    if (failure.reason === 'unavailable' && failure.cause !== undefined && !this.#closing) {
      this.#log(`The database ${this.parts.replicaLabels.get(driver) ?? this.label} is unavailable: ${failure.message}`)
    }
    throw failure
  }

  /** Takes a replica out of rotation until a probe succeeds, so that no request waits for it meanwhile. */
  #rest(replica: Driver): void {
    if (this.#closing) return
    clearTimeout(this.#down.get(replica))
    const probe = () =>
      this.#probe(replica).then(
        () => this.#down.delete(replica),
        () => this.#rest(replica),
      )
    this.#down.set(replica, setTimeout(probe, REPLICA_REST_MS).unref())
  }
}

/**
 * Whether a statement may be too large. Values may be sent inside its text, with their quotes and backslashes escaped.
 */
function passesPacket({ sql, parameters }: Sent, maxPacket: number): boolean {
  const total = (size: (text: string) => number) =>
    parameters.reduce((sum: number, value) => sum + size(String(value)) + 16, size(sql) + 1024)
  if (total((text) => text.length * 3) < maxPacket) return false
  return total((text) => Buffer.byteLength(text) + text.replace(/[^'"\\\p{Cc}]+/gu, '').length) >= maxPacket
}

function acquire(driver: Driver, purpose: 'read' | 'session'): Promise<Connection> {
  return driver.acquire(purpose).catch((error) => {
    throw new Failure('unavailable', toFailure(error).cause)
  })
}
