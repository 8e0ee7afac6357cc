// The heap that large responses take while they are built. All requests of a process share it.
import { getHeapStatistics } from 'node:v8'

const HEAP_LIMIT = getHeapStatistics().heap_size_limit

/** What responses may take of the heap, alone or together. Their texts, and all else, need the rest. */
export const HEAP_SHARE = HEAP_LIMIT / 3

/** A claim is counted in steps of this size, so a small response costs nothing and is never refused. */
const STEP = 2 ** 20

let claimed = 0

/**
 * One response's estimate of its size. Under another server nobody tells when a request has ended, so a claim counts
 * while it is kept, and otherwise only until the turn ends in which it grew.
 */
export class HeapClaim {
  bytes = 0
  #counted = 0
  #keepers = 0

  /** False where it must give way to the others. It then no longer counts, so the last of them goes on. */
  grow(bytes: number): boolean {
    this.bytes += bytes
    if (this.bytes - this.#counted < STEP) return true
    if (this.#counted === 0) setImmediate(() => this.#lapse())
    this.#count(this.bytes)
    // The sizes are estimates, and the heap's own figure includes garbage. Together they leave little doubt.
    if (claimed <= HEAP_SHARE || claimed === this.bytes || getHeapStatistics().used_heap_size < HEAP_LIMIT / 2)
      return true
    this.clear()
    return false
  }

  clear(): void {
    this.bytes = 0
    this.#count(0)
  }

  /** Counts until `release` has been called as often. */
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
    claimed += bytes - this.#counted
    this.#counted = bytes
  }
}
