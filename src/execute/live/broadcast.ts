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
    this.#guarded(
      () => this.target.addEventListener(TOPIC, this.#listener),
      () => this.close(),
    )
  }

  send(tables?: readonly string[]): void {
    this.#guarded(() => this.target.dispatchEvent(new CustomEvent(TOPIC, { detail: { sender: this.#sender, tables } })))
  }

  close(): void {
    if (!this.#isListening) return
    this.#isListening = false
    this.#guarded(() => this.target.removeEventListener(TOPIC, this.#listener))
  }

  /**
   * Yoga's Redis target drops the promises of its client. While Redis is down they reject, and Node would end the
   * process. So each promise that the call creates gets a handler.
   */
  #guarded(call: () => unknown, onFailure?: () => void): void {
    const failed = (error: unknown) => {
      this.#log(`live.events has failed, so other instances see commits only at their interval: ${messageOf(error)}`)
      onFailure?.()
    }
    const promises: Promise<unknown>[] = []
    const stop = promiseHooks.onInit((promise) => promises.push(promise))
    try {
      call()
    } catch (error) {
      failed(error)
    } finally {
      stop()
    }
    for (const promise of promises) promise.catch(failed)
  }
}
