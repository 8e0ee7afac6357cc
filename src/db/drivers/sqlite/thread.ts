import { setTimeout as sleep } from 'node:timers/promises'
import { Worker } from 'node:worker_threads'
import { Failure } from '../../../failure.js'
import type { WorkerRequest, WorkerSettings } from './requests.js'
import { CLOSE_MS, Replies, type SqliteRunner } from './runner.js'

// A worker cannot load TypeScript, so the path names the built file from src/ and from dist/ alike.
const ENTRY = new URL('../../../../dist/db/drivers/sqlite/worker.js', import.meta.url)

/** The main thread's end of a worker. */
export class SqliteThread implements SqliteRunner {
  readonly #cancelled = new Int32Array(new SharedArrayBuffer(4))
  readonly #worker: Worker
  readonly #replies = new Replies()
  /** Requests wait in the worker's queue while it starts. */
  readonly opened = Promise.resolve()
  alive = true

  constructor(file: string, timeoutMs: number) {
    const workerData: WorkerSettings = { file, timeoutMs, cancelled: this.#cancelled }
    this.#worker = new Worker(ENTRY, { workerData, execArgv: [] })
    this.#worker.on('message', (reply) => {
      this.#replies.settle(reply)
      if (this.#replies.awaited === 0) this.#worker.unref()
    })
    const end = (cause: unknown) => {
      this.alive = false
      this.#replies.fail(new Failure('unavailable', cause))
    }
    this.#worker.on('error', end).on('exit', () => end('The SQLite worker ended.'))
  }

  async send<T>(request: WorkerRequest): Promise<T> {
    if (!this.alive) throw new Failure('unavailable', 'The SQLite worker ended.')
    if (this.#replies.awaited === 0) Atomics.store(this.#cancelled, 0, 0)
    this.#worker.ref()
    return this.#replies.ask(request, (message) => this.#worker.postMessage(message))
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
