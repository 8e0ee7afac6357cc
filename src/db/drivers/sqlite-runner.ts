import type { Failure } from '../failure.js'
import type { Pooled } from '../pool.js'
import type { WorkerReply, WorkerRequest } from './sqlite-requests.js'

/** How long a connection gets to close. It may be in a statement that never checks for cancellation. */
export const CLOSE_MS = 2_000

/** A connection that does not hold up this thread. */
export interface SqliteRunner extends Pooled {
  /** It is lent out before this, so that its start is no wait for the pool. */
  readonly started?: Promise<unknown>
  send<T>(request: WorkerRequest): Promise<T>
  cancel(): void
}

/** Replies come in the order of the requests. */
export class Replies {
  readonly #pending: { resolve(value: unknown): void; reject(error: unknown): void }[] = []

  get awaited(): number {
    return this.#pending.length
  }

  next<T>(): Promise<T> {
    return new Promise((resolve, reject) =>
      this.#pending.push({ resolve: resolve as (value: unknown) => void, reject }),
    )
  }

  settle(reply: WorkerReply): void {
    const waiter = this.#pending.shift()
    if ('error' in reply) waiter?.reject(Object.assign(new Error(reply.error.message), reply.error))
    else waiter?.resolve(reply.value)
  }

  fail(failure: Failure): void {
    for (const waiter of this.#pending.splice(0)) waiter.reject(failure)
  }
}
