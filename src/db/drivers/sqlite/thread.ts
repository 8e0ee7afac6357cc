import { setTimeout as sleep } from 'node:timers/promises'
import { Worker } from 'node:worker_threads'
import { Failure } from '../../../failure.js'
import { MARK_EXTERNAL } from '../../../util/installed.js'
import { entryFile } from './entry.js'
import type { Numbered, WorkerRequest, WorkerSettings } from './requests.js'
import { CLOSE_MS, SqliteRunner } from './runner.js'

/** A connection on a worker thread. A flag in shared memory cancels its statement. */
export class SqliteThread extends SqliteRunner {
  readonly #cancelled = new Int32Array(new SharedArrayBuffer(4))
  readonly #worker: Worker

  constructor(file: string, timeoutMs: number) {
    super('The SQLite worker ended.')
    const workerData: WorkerSettings = { file, timeoutMs, cancelled: this.#cancelled }
    const entry = entryFile('worker')
    if (!entry) throw new Failure('unavailable', `The SQLite worker's file is missing. ${MARK_EXTERNAL}`)
    this.#worker = new Worker(entry, { workerData, execArgv: [] })
    this.listenTo(this.#worker)
  }

  protected post(message: Numbered<WorkerRequest>): void {
    if (this.pending.size === 0) Atomics.store(this.#cancelled, 0, 0)
    this.#worker.postMessage(message)
  }

  protected keepProgramAlive(keeps: boolean): void {
    this.#worker[keeps ? 'ref' : 'unref']()
  }

  cancel(): void {
    Atomics.store(this.#cancelled, 0, 1)
  }

  async close(): Promise<void> {
    this.cancel()
    const terminate = () => this.#worker.terminate()
    await Promise.race([this.send({ kind: 'close' }).then(terminate, terminate), sleep(CLOSE_MS, 0, { ref: false })])
  }
}
