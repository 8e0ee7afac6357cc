// The subscribers of a gateway, and when each is read again: after a commit to one of its tables, and at each interval.
import type { OperationDefinitionNode } from 'graphql'
import { type Table, tableLabel } from '../../catalog.js'
import type { LiveConfig } from '../../config/types.js'
import { codedError, limitExceeded } from '../../errors.js'
import type { Arguments } from '../../plan/selection.js'
import { Semaphore } from '../../util/semaphore.js'
import type { Execution } from '../in-place.js'
import { PlanCache } from '../plan-cache.js'
import type { Runtime } from '../request-state.js'
import { Broadcast } from './broadcast.js'
import { startRound } from './round.js'
import { LiveEvent, Subscriber } from './subscriber.js'

export class LiveQueries {
  /** The operations that have been subscribed to. */
  readonly operations = new WeakSet<OperationDefinitionNode>()
  /** Each with the timer that ends it. */
  readonly #subscribers = new Map<Subscriber, NodeJS.Timeout>()
  readonly #due = new Set<Subscriber>()
  readonly #plans: PlanCache
  readonly #broadcast?: Broadcast
  readonly #reads: Semaphore
  /** The labels of the tables that have been written since the last round, or true for all. */
  #written?: Set<string> | true
  #interval?: NodeJS.Timeout
  #isScheduled = false
  #restUntil = 0
  #isClosed = false

  constructor(
    private readonly runtime: Runtime,
    private readonly config: LiveConfig & { intervalMs: number },
    poolSize: number,
  ) {
    this.#plans = new PlanCache(runtime, true)
    this.#broadcast = config.events && new Broadcast(config.events, (labels) => this.#wake(labels))
    // The rest of the pool is left to other requests.
    this.#reads = new Semaphore(Math.max(1, Math.floor(poolSize / 3)))
  }

  subscribe(execution: Execution, args: Arguments, context: unknown): Subscriber {
    const refusal = this.#refusal()
    if (refusal) throw refusal
    this.operations.add(execution.operation)
    return new Subscriber(this, this.#plans.binderFor(execution), context, args)
  }

  /** A server may drop a stream that it has not begun without ending it, as Yoga does if the client has left by then. */
  admit(subscriber: Subscriber): void {
    const refusal = this.#refusal()
    const endWith = (error: unknown) => subscriber.end(new LiveEvent({ error }))
    if (refusal) {
      endWith(refusal)
      return
    }
    const { subscriptionMs } = this.runtime.limits
    const expire = () => endWith(limitExceeded('subscriptionMs', subscriptionMs, 'The age of this subscription'))
    this.#subscribers.set(subscriber, setTimeout(expire, subscriptionMs).unref())
    this.#broadcast?.listen()
    this.#interval ??= setInterval(() => this.#tick(), this.config.intervalMs)
  }

  /** Without `tables`, any table may have changed. */
  committed(tables?: Iterable<Table>): void {
    const labels = tables && [...tables].map(tableLabel)
    if (labels?.length === 0) return
    this.#wake(labels)
    this.#broadcast?.send(labels)
  }

  request(subscriber: Subscriber): void {
    if (!subscriber.isDue) return
    this.#due.add(subscriber)
    this.#schedule()
  }

  remove(subscriber: Subscriber): void {
    clearTimeout(this.#subscribers.get(subscriber))
    this.#subscribers.delete(subscriber)
    this.#due.delete(subscriber)
    if (this.#subscribers.size > 0) return
    clearInterval(this.#interval)
    this.#interval = undefined
  }

  /** Ends every stream. */
  close(): void {
    this.#isClosed = true
    for (const subscriber of this.#subscribers.keys()) subscriber.end()
    this.#broadcast?.close()
  }

  #refusal(): Error | undefined {
    const { subscriptions } = this.runtime.limits
    if (this.#isClosed) return codedError('DATABASE_UNAVAILABLE', 'The server is shutting down.')
    if (this.#subscribers.size < subscriptions) return undefined
    return limitExceeded('subscriptions', subscriptions, 'The number of subscribers')
  }

  #tick(): void {
    this.#broadcast?.listen()
    for (const subscriber of this.#subscribers.keys()) {
      // A read that takes longer than the interval must not be followed by the next at once.
      subscriber.isStale ||= !subscriber.isReading
      this.request(subscriber)
    }
  }

  #wake(labels: readonly string[] | undefined): void {
    if (this.#subscribers.size === 0) return
    this.#written = labels && this.#written !== true ? new Set([...(this.#written ?? []), ...labels]) : true
    this.#schedule()
  }

  /** Whatever is asked for until the round starts shares it. */
  #schedule(): void {
    if (this.#isScheduled) return
    this.#isScheduled = true
    setTimeout(() => this.#round(), Math.max(0, this.#restUntil - performance.now()))
  }

  async #round(): Promise<void> {
    const started = performance.now()
    const written = this.#written
    this.#written = undefined
    if (written) this.#markReadersOf(written)
    const due = [...this.#due]
    this.#due.clear()
    await startRound(this.runtime, due, this.#reads, (subscriber) => this.request(subscriber))
    // Under a stream of commits, rounds take half of the process's time at most.
    const now = performance.now()
    this.#restUntil = now + Math.min(now - started, this.config.intervalMs)
    this.#isScheduled = false
    if (this.#written || this.#due.size > 0) this.#schedule()
  }

  #markReadersOf(written: ReadonlySet<string> | true): void {
    const verdicts = new Map<Subscriber['tables'], boolean>()
    for (const subscriber of this.#subscribers.keys()) {
      const { tables } = subscriber
      if (!verdicts.has(tables))
        verdicts.set(tables, written === true || !tables || [...tables].some((table) => written.has(tableLabel(table))))
      subscriber.isStale ||= verdicts.get(tables)!
      if (subscriber.isDue) this.#due.add(subscriber)
    }
  }
}
