import { type ChildProcess, fork } from 'node:child_process'
import { existsSync } from 'node:fs'
import { Failure } from '../failure.js'
import { Replies, type SqliteRunner } from './sqlite-runner.js'
import type { WorkerReply, WorkerRequest } from './sqlite-worker.js'

// As for a worker, the path names the built file from src/ and from dist/ alike.
const ENTRY = new URL('../../../dist/db/drivers/sqlite-child.js', import.meta.url)

/** An application that is bundled into one file has no such entry. */
export const canStartProcess = existsSync(ENTRY)

/** A connection in a process of its own. Killing that is the only way to stop a read that makes no checks. */
export class SqliteProcess implements SqliteRunner {
  readonly #child: ChildProcess
  readonly #replies = new Replies()
  readonly #ended: Promise<void>
  /** Requests wait in the channel while it starts. */
  readonly opened = Promise.resolve()
  alive = true

  constructor(file: string, timeoutMs: number) {
    this.#child = fork(ENTRY, [file, String(timeoutMs)], {
      execArgv: [],
      // The application's own options may open an inspector's port, or load its instrumentation.
      env: { ...process.env, NODE_OPTIONS: '' },
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    })
    this.#child.on('message', (reply: WorkerReply) => {
      this.#replies.settle(reply)
      if (this.#replies.awaited === 0) this.#keepsProgramAlive(false)
    })
    this.#ended = new Promise((resolve) => {
      const end = (cause: unknown) => {
        this.alive = false
        this.#replies.fail(new Failure('unavailable', cause))
        resolve()
      }
      this.#child.on('error', end).on('exit', () => end('The SQLite process ended.'))
    })
  }

  async send<T>(request: WorkerRequest): Promise<T> {
    if (!this.alive) throw new Failure('unavailable', 'The SQLite process ended.')
    this.#keepsProgramAlive(true)
    this.#child.send(request)
    return this.#replies.next()
  }

  cancel(): void {
    this.alive = false
    this.#child.kill('SIGKILL')
  }

  close(): Promise<void> {
    this.#keepsProgramAlive(true)
    this.cancel()
    return this.#ended
  }

  #keepsProgramAlive(does: boolean): void {
    for (const handle of [this.#child, this.#child.channel]) handle?.[does ? 'ref' : 'unref']()
  }
}
