// Tells other instances which tables a commit has written, through the config's event target.
import { randomUUID } from 'node:crypto'
import { promiseHooks } from 'node:v8'
import type { LiveConfig } from '../../config/types.js'
import { outageLog } from '../../db/outage-log.js'
import { messageOf } from '../../errors.js'

const TOPIC = 'joinery:commit'

export class Broadcast {
  readonly #sender = randomUUID()
  readonly #log = outageLog()
  #isListening = false

  constructor(
    private readonly target: NonNullable<LiveConfig['events']>,
    /** Without `tables`, any table may have changed. */
    private readonly receive: (tables?: readonly string[]) => void,
  ) {}

  readonly #listener = ({ detail }: { detail?: { sender?: unknown; tables?: unknown } }) => {
    if (detail?.sender !== this.#sender) this.receive(Array.isArray(detail?.tables) ? detail.tables : undefined)
  }

  /** Starts to listen, also after an attempt that has failed. */
  listen(): void {
    if (this.#isListening) return
    this.#isListening = true
    void this.#succeeds(() => this.target.addEventListener(TOPIC, this.#listener)).then(async (hasWorked) => {
      if (hasWorked) return
      // While ioredis connects, the next SUBSCRIBE could overtake this UNSUBSCRIBE.
      await this.#remove()
      this.#isListening = false
    })
  }

  send(tables?: readonly string[]): void {
    const event = new CustomEvent(TOPIC, { detail: { sender: this.#sender, tables } })
    void this.#succeeds(() => this.target.dispatchEvent(event))
  }

  close(): void {
    if (this.#isListening) void this.#remove()
  }

  #remove(): Promise<boolean> {
    return this.#succeeds(() => this.target.removeEventListener(TOPIC, this.#listener))
  }

  /**
   * Yoga's Redis target drops the promises of its client. While Redis is down they reject, and Node would end the
   * process. So each promise that the call creates is awaited.
   */
  async #succeeds(call: () => unknown): Promise<boolean> {
    const promises: Promise<unknown>[] = []
    const stop = promiseHooks.onInit((promise) => promises.push(promise))
    try {
      try {
        call()
      } finally {
        stop()
      }
      await Promise.all(promises)
      return true
    } catch (error) {
      this.#log(`live.events has failed, so other instances see commits only at their interval: ${messageOf(error)}`)
      return false
    }
  }
}
