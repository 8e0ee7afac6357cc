import { setImmediate as nextTurn } from 'node:timers/promises'

/** How long one request may work before others get a turn. */
const TURN_MS = 10

/**
 * Promises that settle without I/O never give the event loop a turn. So the many small steps of one request, each quick,
 * would together hold up all others: planning and writing its statements, and on SQLite running them.
 */
export class TimeSlicer {
  #turn?: { readonly started: number; readonly ended: Promise<void> }

  /** Starts the step at once, or in a later turn if this one is used up. */
  async run<T>(step: () => T | Promise<T>): Promise<T> {
    while (this.#turn && performance.now() - this.#turn.started > TURN_MS) await this.#turn.ended
    this.#turn ??= { started: performance.now(), ended: nextTurn().then(() => (this.#turn = undefined)) }
    return step()
  }
}
