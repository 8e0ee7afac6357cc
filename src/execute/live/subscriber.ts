// One subscription's stream of events. It holds no queue: its answer is read only while the client asks for one.
import { AsyncResource } from 'node:async_hooks'
import type { Table } from '../../catalog.js'
import type { Fetched } from '../../hydrate/fetched.js'
import type { Arguments } from '../../plan/selection.js'
import type { Binder } from '../plan-cache.js'

/** The root value of one answer. With neither `fetched` nor `error`, the field's resolver reads for itself. */
export class LiveEvent {
  constructor(readonly outcome: { fetched?: Fetched; args?: Arguments; error?: unknown }) {}
}

type Result = IteratorResult<LiveEvent, undefined>

const DONE: Result = { done: true, value: undefined }

interface Owner {
  /** The subscriber asks for its first answer. */
  admit(subscriber: Subscriber): void
  /** The subscriber has become ready for a read that it is owed. */
  request(subscriber: Subscriber): void
  remove(subscriber: Subscriber): void
}

export class Subscriber implements AsyncIterableIterator<LiveEvent> {
  /** A read that starts now may give another answer than the last. */
  isStale = true
  isReading = false
  /** Its statement has failed, so it is kept out of batches, which it would fail too. */
  isFailing = false
  /** Stands for the last answer. Undefined before the first, and empty where the result does not decide the answer. */
  digest?: string
  /** What the last answer depends on. Undefined for any table. */
  tables?: ReadonlySet<Table>
  /** The async context of subscribing, for policies that read an AsyncLocalStorage. A round has that of its cause. */
  readonly scope = new AsyncResource('joinery.subscriber')
  isEnded = false
  #isStarted = false
  #waiting: ((result: Result) => void)[] = []
  #last?: LiveEvent

  constructor(
    private readonly owner: Owner,
    readonly bind: Binder,
    readonly context: unknown,
    readonly args: Arguments,
  ) {}

  get isDue(): boolean {
    return this.isStale && !this.isReading && this.#waiting.length > 0
  }

  send(event: LiveEvent): void {
    this.#waiting.shift()?.({ done: false, value: event })
  }

  /** Ends the stream, after one more event if that is given. */
  end(last?: LiveEvent): void {
    if (this.isEnded) return
    this.isEnded = true
    this.#last = last
    this.owner.remove(this)
    for (const resolve of this.#waiting.splice(0)) resolve(this.#final())
  }

  next(): Promise<Result> {
    if (!this.#isStarted && !this.isEnded) this.owner.admit(this)
    this.#isStarted = true
    if (this.isEnded) return Promise.resolve(this.#final())
    return new Promise((resolve) => {
      this.#waiting.push(resolve)
      this.owner.request(this)
    })
  }

  async return(): Promise<Result> {
    this.end()
    return DONE
  }

  [Symbol.asyncIterator](): this {
    return this
  }

  #final(): Result {
    const last = this.#last
    this.#last = undefined
    return last ? { done: false, value: last } : DONE
  }
}
