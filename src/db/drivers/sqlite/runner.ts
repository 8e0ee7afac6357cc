import type { Failure } from '../../../failure.js'
import type { Pooled } from '../../pool.js'
import type { Numbered, WorkerReply, WorkerRequest } from './requests.js'

/** How long a connection gets to close. It may be in a statement that never checks for cancellation. */
export const CLOSE_MS = 2_000

/** A connection that does not hold up this thread. */
export interface SqliteRunner extends Pooled {
  /** It is lent out before this, so that its start is no wait for the pool. */
  readonly started?: Promise<unknown>
  send<T>(request: WorkerRequest): Promise<T>
  cancel(): void
}

export function isRead({ kind }: WorkerRequest): boolean {
  return kind === 'read' || kind === 'visit'
}

/** Replies are matched by number. Node sends messages of its own on the same channel, as it does under `--watch`. */
export class Replies {
  readonly #pending = new Map<unknown, { resolve(value: unknown): void; reject(error: unknown): void }>()
  #last = 0

  get awaited(): number {
    return this.#pending.size
  }

  ask<T>(request: WorkerRequest, post: (message: Numbered<WorkerRequest>) => void): Promise<T> {
    const serial = ++this.#last
    post({ serial, ...request })
    return new Promise((resolve, reject) =>
      this.#pending.set(serial, { resolve: resolve as (value: unknown) => void, reject }),
    )
  }

  settle(reply: Numbered<WorkerReply>): void {
    const waiter = this.#pending.get(reply?.serial)
    if (!waiter) return
    this.#pending.delete(reply.serial)
    if ('error' in reply) waiter.reject(Object.assign(new Error(reply.error.message), reply.error))
    else waiter.resolve(reply.value)
  }

  fail(failure: Failure): void {
    for (const waiter of this.#pending.values()) waiter.reject(failure)
    this.#pending.clear()
  }
}
