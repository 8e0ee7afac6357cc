import type { EventEmitter } from 'node:events'
import { Failure } from '../../../failure.js'
import type { Pooled } from '../../pool.js'
import type { Numbered, WorkerReply, WorkerRequest } from './requests.js'

/** How long a connection gets to close. It may be in a statement that never checks for cancellation. */
export const CLOSE_MS = 2_000

export function isRead({ kind }: WorkerRequest): boolean {
  return kind === 'read' || kind === 'visit'
}

/** The main thread's end of a SQLite connection that lives in a peer: a worker thread or a child process. */
export abstract class SqliteRunner implements Pooled {
  /** The pool lends a runner out at once, so that its start does not count as a wait for the pool. */
  readonly opened = Promise.resolve()
  /** Settles once the peer can take requests. Unset where requests may queue while it starts. */
  started?: Promise<unknown>
  alive = true
  /** By serial number, since Node sends messages of its own on the same channel, as it does under `--watch`. */
  protected readonly pending = new Map<unknown, { resolve(value: unknown): void; reject(error: unknown): void }>()
  #lastSerial = 0

  constructor(private readonly endedMessage: string) {}

  abstract cancel(): void
  abstract close(): Promise<void>
  protected abstract post(message: Numbered<WorkerRequest>): void
  protected abstract keepProgramAlive(keeps: boolean): void

  async send<T>(request: WorkerRequest): Promise<T> {
    if (!this.alive) throw new Failure('unavailable', this.endedMessage)
    const serial = ++this.#lastSerial
    this.post({ serial, ...request })
    this.keepProgramAlive(true)
    return new Promise<T>((resolve, reject) => this.pending.set(serial, { resolve, reject }))
  }

  protected listenTo(peer: EventEmitter): void {
    const end = (cause: unknown) => {
      this.alive = false
      for (const waiter of this.pending.values()) waiter.reject(new Failure('unavailable', cause))
      this.pending.clear()
    }
    peer.on('error', end).on('exit', () => end(this.endedMessage))
    peer.on('message', (reply: Numbered<WorkerReply>) => {
      const waiter = this.pending.get(reply?.serial)
      this.pending.delete(reply?.serial)
      if (this.pending.size === 0) this.keepProgramAlive(false)
      if (!waiter) return
      if ('error' in reply) waiter.reject(Object.assign(new Error(reply.error.message), reply.error))
      else waiter.resolve(reply.value)
    })
  }
}
