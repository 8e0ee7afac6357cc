import { Worker } from 'node:worker_threads'
import { Failure } from '../failure.js'
import type { WorkerReply, WorkerRequest, WorkerSettings } from './sqlite-worker.js'

// A worker cannot load TypeScript, so the path names the built file from src/ and from dist/ alike.
const ENTRY = new URL('../../../dist/db/drivers/sqlite-worker.js', import.meta.url)

/** The main thread's end of a worker. Replies come in the order of the requests. */
export class SqliteThread {
  readonly #cancelled = new Int32Array(new SharedArrayBuffer(4))
  readonly #worker: Worker
  readonly #pending: { resolve(value: unknown): void; reject(error: unknown): void }[] = []
  alive = true

  constructor(file: string, timeoutMs: number) {
    const workerData: WorkerSettings = { file, timeoutMs, cancelled: this.#cancelled }
    this.#worker = new Worker(ENTRY, { workerData, execArgv: [] })
    this.#worker.on('message', (reply: WorkerReply) => {
      const waiter = this.#pending.shift()
      if (this.#pending.length === 0) this.#worker.unref()
      if ('error' in reply) waiter?.reject(Object.assign(new Error(reply.error.message), reply.error))
      else waiter?.resolve(reply.value)
    })
    const end = (cause: unknown) => {
      this.alive = false
      for (const waiter of this.#pending.splice(0)) waiter.reject(new Failure('unavailable', cause))
    }
    this.#worker.on('error', end).on('exit', () => end('The SQLite worker ended.'))
  }

  send<T>(request: WorkerRequest): Promise<T> {
    if (!this.alive) return Promise.reject(new Failure('unavailable', 'The SQLite worker ended.'))
    if (this.#pending.length === 0) Atomics.store(this.#cancelled, 0, 0)
    this.#worker.ref()
    return new Promise((resolve, reject) => {
      this.#worker.postMessage(request)
      this.#pending.push({ resolve: resolve as (value: unknown) => void, reject })
    })
  }

  cancel(): void {
    Atomics.store(this.#cancelled, 0, 1)
  }

  async close(): Promise<void> {
    this.cancel()
    await this.send({ kind: 'close' }).catch(() => {})
    await this.#worker.terminate()
  }
}

/** Lends out up to `size` threads, which start when they are first needed. */
export class SqliteThreads {
  readonly #all = new Set<SqliteThread>()
  readonly #idle: SqliteThread[] = []
  readonly #waiting: ((thread: SqliteThread) => void)[] = []

  constructor(
    private readonly start: () => SqliteThread,
    private readonly size: number,
    private readonly acquireTimeoutMs: number,
  ) {}

  take(): SqliteThread | Promise<SqliteThread> {
    const idle = this.#idle.pop()
    if (idle) return idle
    if (this.#all.size < this.size) return this.#add()
    return new Promise((resolve, reject) => {
      const waiter = (thread: SqliteThread) => {
        clearTimeout(timer)
        resolve(thread)
      }
      const timer = setTimeout(() => {
        this.#waiting.splice(this.#waiting.indexOf(waiter), 1)
        reject(new Failure('unavailable', 'Every SQLite worker is busy.'))
      }, this.acquireTimeoutMs)
      this.#waiting.push(waiter)
    })
  }

  give(thread: SqliteThread): void {
    if (!thread.alive) this.#all.delete(thread)
    const waiter = this.#waiting.shift()
    if (waiter) waiter(thread.alive ? thread : this.#add())
    else if (thread.alive) this.#idle.push(thread)
  }

  async close(): Promise<void> {
    await Promise.all([...this.#all].map((thread) => thread.close()))
  }

  #add(): SqliteThread {
    const thread = this.start()
    this.#all.add(thread)
    return thread
  }
}
