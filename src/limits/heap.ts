// The heap that large responses take while they are built. All requests of a process share it.
import { getHeapStatistics } from 'node:v8'

const HEAP_LIMIT = getHeapStatistics().heap_size_limit

/** What responses may take of the heap, alone or together. Their texts, and all else, need the rest. */
export const HEAP_SHARE = HEAP_LIMIT / 3

/** A claim is counted in steps of this size, so a smaller claim costs nothing and is never refused. */
const STEP = 2 ** 20
/** Claims up to this size have more room, so that large responses do not keep out ordinary ones. */
const MODEST = HEAP_SHARE / 16

let claimed = 0

/** A request whose resolver never answers releases nothing, but is collected. */
const abandoned = new FinalizationRegistry<{ bytes: number }>((counted) => {
  claimed -= counted.bytes
})

/**
 * One response's estimate of its size. An application's own server does not report the end of a request, so a claim
 * counts while it is kept, and otherwise only until the end of the event loop's turn in which it grew.
 */
export class HeapClaim {
  bytes = 0
  #counted?: { bytes: number }
  #keepers = 0

  /**
   * False where the heap is too full for this response. A refused claim counts until its release, as its memory is held
   * until then.
   */
  grow(bytes: number): boolean {
    this.bytes += bytes
    const counted = this.#counted?.bytes ?? 0
    if (this.bytes - counted < STEP) return true
    if (counted === 0) setImmediate(() => this.#lapse())
    this.#count(this.bytes)
    const room = this.bytes <= MODEST ? HEAP_LIMIT / 2 : HEAP_SHARE
    // The sizes are estimates, and the heap's own figure includes garbage. Together they leave little doubt.
    return claimed <= room || claimed === this.bytes || getHeapStatistics().used_heap_size < HEAP_LIMIT / 2
  }

  clear(): void {
    this.bytes = 0
    this.#count(0)
  }

  /** Keeps the claim counted until a matching call of `release`. */
  keep(): void {
    this.#keepers++
    if (this.bytes >= STEP) this.#count(this.bytes)
  }

  release(): void {
    this.#keepers--
    this.#lapse()
  }

  async during<T>(work: () => Promise<T>): Promise<T> {
    this.keep()
    try {
      return await work()
    } finally {
      this.release()
    }
  }

  #lapse(): void {
    if (this.#keepers === 0) this.#count(0)
  }

  #count(bytes: number): void {
    if (!this.#counted) {
      if (bytes === 0) return
      this.#counted = { bytes: 0 }
      abandoned.register(this, this.#counted)
    }
    claimed += bytes - this.#counted.bytes
    this.#counted.bytes = bytes
  }
}
