import type { Link } from './driver.js'
import { Failure, toFailure } from './failure.js'

/** Lets the database's own timeout fire first, where it has one. */
const CANCEL_GRACE_MS = 100
/** How long a cancelled statement gets to end before its connection is given up. */
const ABANDON_MS = 1_500

/** Tells when a client has gone. An AbortSignal is one. */
export interface Cancellation {
  readonly aborted: boolean
  addEventListener(type: 'abort', listener: () => void): void
  removeEventListener(type: 'abort', listener: () => void): void
}

/** A connection whose statements end in bounded time, and which is not used again after a doubtful ending. */
export class SupervisedLink {
  #broken = false

  constructor(
    private readonly link: Link,
    private readonly timeoutMs: number,
    private readonly signal?: Cancellation,
  ) {}

  get broken(): boolean {
    return this.#broken
  }

  /** Rejects with a Failure. */
  run<T>(statement: (link: Link) => Promise<T>): Promise<T> {
    const { link, signal } = this
    if (signal?.aborted) return Promise.reject(new Failure('cancelled'))
    return new Promise((resolve, reject) => {
      let stopped: Failure | undefined
      let cancelling: Promise<void> | undefined
      const stop = (failure: Failure) => {
        if (stopped) return
        stopped = failure
        // A cancel request may arrive late, and would then end another request's statement.
        this.#broken = true
        clearTimeout(timer)
        timer = setTimeout(() => reject(failure), ABANDON_MS)
        cancelling = link.cancel()
      }
      const abort = () => stop(new Failure('cancelled'))
      let timer = setTimeout(() => stop(new Failure('timeout')), this.timeoutMs + CANCEL_GRACE_MS)
      signal?.addEventListener('abort', abort)
      const end = (settle: () => void) => {
        signal?.removeEventListener('abort', abort)
        const finish = () => {
          clearTimeout(timer)
          settle()
        }
        if (cancelling) cancelling.then(finish)
        else finish()
      }

      statement(link).then(
        (value) => end(() => resolve(value)),
        (error) => {
          const failure = stopped ?? toFailure(error)
          // After `tooLarge` the rest of the rows may still be on their way.
          if (failure.reason === 'unavailable' || failure.reason === 'tooLarge') this.#broken = true
          end(() => reject(failure))
        },
      )
    })
  }

  /** Marks the connection as unfit for another use. */
  spoil(): void {
    this.#broken = true
  }

  release(): void {
    this.link.release(this.#broken)
  }
}
