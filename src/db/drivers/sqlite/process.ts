import { type ChildProcess, fork } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'
import { messageOf } from '../../../errors.js'
import { Failure } from '../../../failure.js'
import { FIRST_ANSWER_MS } from '../../driver.js'
import { entryFile } from './entry.js'
import type { Numbered, WorkerRequest } from './requests.js'
import { CLOSE_MS, isRead, SqliteRunner } from './runner.js'

const ENDED = 'The SQLite process ended.'

/** This program cannot start a child process: the program may be bundled into one file, or lack the permission. */
export class NoProcess extends Error {}

/** A connection in a process of its own. Only a kill stops a statement that makes no interrupt checks. */
export class SqliteProcess extends SqliteRunner {
  readonly #child: ChildProcess
  readonly #ended: Promise<unknown>

  constructor(
    file: string,
    private readonly timeoutMs: number,
  ) {
    super(ENDED)
    this.#child = start(file, timeoutMs)
    this.started = new Promise((resolve, reject) => {
      const fail = (cause: unknown) => reject(new NoProcess(messageOf(cause)))
      const timer = setTimeout(() => this.cancel(), FIRST_ANSWER_MS).unref()
      this.#child.on('message', (message) => message === 'ready' && resolve(clearTimeout(timer))).once('error', fail)
      this.#child.once('exit', (code, signal) =>
        signal ? reject(new Failure('unavailable', ENDED)) : fail(`it ended with the code ${code}`),
      )
    })
    this.started.catch(() => {})
    this.listenTo(this.#child)
    this.#ended = new Promise((resolve) => this.#child.on('error', resolve).on('exit', resolve))
  }

  override send<T>(request: WorkerRequest): Promise<T> {
    const reply = super.send<T>(request)
    const sent = performance.now()
    return reply.catch((error) => {
      const hasEndedItself = !this.alive && isRead(request) && performance.now() - sent > this.timeoutMs
      throw hasEndedItself ? new Failure('timeout') : error
    })
  }

  cancel(): void {
    this.alive = false
    this.#child.kill('SIGKILL')
  }

  /** The last connection to close moves the write-ahead log into the file, which a kill would not. */
  async close(): Promise<void> {
    if (this.pending.size === 0) {
      await Promise.race([this.send({ kind: 'close' }).catch(() => {}), sleep(CLOSE_MS, 0, { ref: false })])
    }
    this.keepProgramAlive(true)
    this.cancel()
    await this.#ended
  }

  protected post(message: Numbered<WorkerRequest>): void {
    this.#child.send(message)
  }

  protected keepProgramAlive(keeps: boolean): void {
    for (const handle of [this.#child, this.#child.channel]) handle?.[keeps ? 'ref' : 'unref']()
  }
}

function start(file: string, timeoutMs: number): ChildProcess {
  try {
    const entry = entryFile('child')
    if (!entry) throw new Error('its file is missing')
    return fork(entry, [file, String(timeoutMs), String(process.pid)], {
      execArgv: [],
      // The application's own options may open an inspector's port, load its instrumentation, or report to a watcher.
      env: { ...process.env, NODE_OPTIONS: '', WATCH_REPORT_DEPENDENCIES: undefined },
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    })
  } catch (error) {
    throw new NoProcess(messageOf(error))
  }
}
