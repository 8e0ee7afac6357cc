import { Failure } from '../failure.js'
import { toFailure } from './classify.js'
import type { Connection } from './driver.js'

/** Lets the database's own timeout fire first, where it has one. */
const CANCEL_GRACE_MS = 100
/** How long a cancelled statement gets to end before its connection is given up. */
const ABANDON_MS = 1_500
/** A database ignores a cancel request that overtakes its statement, so the request is repeated. */
const CANCEL_AGAIN_MS = 250

/** Tells when a client has gone. An AbortSignal is one. */
export interface Cancellation {
  readonly aborted: boolean
  addEventListener(type: 'abort', listener: () => void): void
  removeEventListener(type: 'abort', listener: () => void): void
}

/**
 * A connection whose statements end in bounded time, and which is not used again after a statement leaves its state
 * unknown.
 */
export class SupervisedConnection {
  #broken = false
  #used = false
  #lost = false

  constructor(
    private readonly connection: Connection,
    private readonly timeoutMs: number,
    private readonly signal?: Cancellation,
  ) {}

  get broken(): boolean {
    return this.#broken
  }

  /** True once the server has ended the connection or stopped answering on it. */
  get lost(): boolean {
    return this.#lost
  }

  /** Rejects with a Failure. */
  run<T>(statement: (connection: Connection) => Promise<T>): Promise<T> {
    const { connection, signal } = this
    if (this.#lost) return Promise.reject(new Failure('unavailable'))
    if (signal?.aborted) {
      // The refused statement may be a COMMIT or ROLLBACK, which would leave a transaction open.
      this.#broken ||= this.#used
      return Promise.reject(new Failure('cancelled'))
    }
    this.#used = true
    return new Promise((resolve, reject) => {
      let stopped: Failure | undefined
      let cancelling = false
      /** Set once the statement has ended or been given up. */
      let settle: (() => void) | undefined
      let again: NodeJS.Timeout | undefined
      const finish = () => {
        clearTimeout(timer)
        clearTimeout(again)
        signal?.removeEventListener('abort', abort)
        settle!()
      }
      const cancel = async () => {
        cancelling = true
        await connection.cancel()
        cancelling = false
        if (settle) finish()
        else again = setTimeout(cancel, CANCEL_AGAIN_MS)
      }
      const abandon = () => {
        this.#lost ||= !settle
        settle ??= () => reject(stopped)
        finish()
      }
      const stop = (failure: Failure) => {
        if (stopped) return
        stopped = failure
        // A cancel request may arrive late, and would then end another request's statement.
        this.#broken = true
        clearTimeout(timer)
        timer = setTimeout(abandon, ABANDON_MS)
        void cancel()
      }
      const abort = () => stop(new Failure('cancelled'))
      const end = (outcome: () => void) => {
        settle ??= outcome
        if (!cancelling) finish()
      }

      let granted = 0
      const expire = () => {
        const more = (connection.waitedMs?.() ?? 0) - granted
        if (more < CANCEL_GRACE_MS / 2) return stop(new Failure('timeout'))
        granted += more
        timer = setTimeout(expire, more)
      }

      const running = statement(connection)
      let timer = setTimeout(expire, this.timeoutMs + CANCEL_GRACE_MS)
      signal?.addEventListener('abort', abort)
      running.then(
        (value) => end(() => resolve(value)),
        (error) => {
          const failure = stopped ?? toFailure(error)
          this.#lost ||= failure.reason === 'unavailable'
          // After `tooLarge` the rest of the rows may still be on their way.
          this.#broken ||= this.#lost || failure.reason === 'tooLarge'
          end(() => reject(failure))
        },
      )
    })
  }

  /** False where the driver cannot. */
  prepend(sql: string): boolean {
    this.connection.prepend?.(sql)
    return this.connection.prepend !== undefined
  }

  /** Marks the connection as unfit for another use. */
  markBroken(): void {
    this.#broken = true
  }

  release(): void {
    this.connection.release(this.#broken)
  }
}
