import { Failure } from '../failure.js'
import type { DriverOptions } from './driver.js'

/** The least time that a connection gets to open, so that a short wait for the pool cannot keep it empty. */
const MIN_OPEN_MS = 5_000
/** A connection that has been idle for this long is not used again, and is closed at the latest after twice as long. */
const IDLE_MS = 60_000
/** What a statement in flight gets when the pool closes, beyond its timeout. */
const CLOSE_GRACE_MS = 2_000

export interface Pooled {
  readonly opened: Promise<unknown>
  readonly alive: boolean
  /** Ends in bounded time and never rejects, also while the connection is opening or its peer is silent. */
  close(): Promise<void>
}

interface PoolOptions extends Pick<DriverOptions, 'size' | 'acquireTimeoutMs' | 'timeoutMs'> {
  /** False where a connection that nobody waits for must go back to its owner. */
  readonly keepsIdle?: boolean
}

interface Waiter<C> {
  resolve(connection: C): void
  reject(error: unknown): void
  readonly timer: NodeJS.Timeout
}

/**
 * Lends out up to `size` connections, first come first served, and opens them when they are needed. The drivers' own
 * pools wait for ever on a peer that has gone silent, and cannot be told to drop their idle connections.
 */
export class Pool<C extends Pooled> {
  readonly #all = new Set<C>()
  readonly #opening = new Map<C, NodeJS.Timeout>()
  /** The most recently used connection is at the end. */
  readonly #idle: { connection: C; since: number }[] = []
  readonly #waiting = new Set<Waiter<C>>()
  readonly #ending = new Set<Promise<void>>()
  readonly #sweeper = setInterval(() => this.#sweep(), IDLE_MS).unref()
  #closed = false
  #onEmpty?: () => void

  constructor(
    private readonly create: () => C,
    private readonly options: PoolOptions,
  ) {}

  take(): C | Promise<C> {
    if (this.#closed) return Promise.reject(new Failure('unavailable', 'The pool is closed.'))
    this.#sweep()
    for (let idle = this.#idle.pop(); idle; idle = this.#idle.pop()) {
      if (idle.connection.alive) return idle.connection
      this.#remove(idle.connection)
    }
    const { acquireTimeoutMs } = this.options
    return new Promise((resolve, reject) => {
      const expire = () => {
        this.#waiting.delete(waiter)
        reject(new Failure('unavailable', `No connection within pool.acquireTimeoutMs (${acquireTimeoutMs}).`))
      }
      const waiter = { resolve, reject, timer: setTimeout(expire, acquireTimeoutMs) }
      this.#waiting.add(waiter)
      this.#grow()
    })
  }

  give(connection: C, discard = false): void {
    if (discard || !connection.alive || this.#closed) this.#remove(connection)
    else if (this.#waiting.size > 0) this.#nextWaiter()!.resolve(connection)
    else if (this.options.keepsIdle === false) this.#remove(connection)
    else this.#idle.push({ connection, since: Date.now() })
  }

  dropIdle(count = this.#idle.length): void {
    for (const { connection } of this.#idle.splice(0, count)) this.#remove(connection)
  }

  /** Rejects the waiters, and gives connections that are lent out the time of one statement to come back. */
  async close(): Promise<void> {
    this.#closed = true
    clearInterval(this.#sweeper)
    while (this.#waiting.size > 0) this.#nextWaiter()!.reject(new Failure('unavailable', 'The pool is closed.'))
    this.dropIdle()
    for (const connection of this.#opening.keys()) this.#remove(connection)
    if (this.#all.size > 0) {
      const removeAll = () => {
        for (const connection of this.#all) this.#remove(connection)
      }
      const deadline = setTimeout(removeAll, this.options.timeoutMs + CLOSE_GRACE_MS)
      await new Promise<void>((resolve) => {
        this.#onEmpty = resolve
      })
      clearTimeout(deadline)
    }
    await Promise.all(this.#ending)
  }

  #nextWaiter(): Waiter<C> | undefined {
    const [waiter] = this.#waiting
    if (!waiter) return undefined
    this.#waiting.delete(waiter)
    clearTimeout(waiter.timer)
    return waiter
  }

  #grow(): void {
    while (this.#all.size < this.options.size && this.#opening.size < this.#waiting.size) {
      try {
        this.#open(this.create())
      } catch (error) {
        this.#nextWaiter()?.reject(error)
      }
    }
  }

  #open(connection: C): void {
    const timer = setTimeout(() => this.#remove(connection), Math.max(this.options.acquireTimeoutMs, MIN_OPEN_MS))
    this.#all.add(connection)
    this.#opening.set(connection, timer)
    connection.opened.then(
      () => {
        clearTimeout(timer)
        if (this.#opening.delete(connection)) this.give(connection)
      },
      (error) => {
        if (!this.#opening.has(connection)) return
        this.#nextWaiter()?.reject(error)
        this.#remove(connection)
      },
    )
  }

  #remove(connection: C): void {
    if (!this.#all.delete(connection)) return
    clearTimeout(this.#opening.get(connection))
    this.#opening.delete(connection)
    const ending = connection.close().then(() => void this.#ending.delete(ending))
    this.#ending.add(ending)
    if (this.#all.size === 0) this.#onEmpty?.()
    this.#grow()
  }

  /** Goes by the wall clock, since timers stand still while a serverless host keeps the process frozen. */
  #sweep(): void {
    const oldest = Date.now() - IDLE_MS
    while (this.#idle[0] && this.#idle[0].since <= oldest) this.dropIdle(1)
  }
}
