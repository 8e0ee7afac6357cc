// A thread that kills its own process, whose main thread may be in an endless statement, once the parent has
// gone, or a read has passed its timeout: the parent cannot send the kill while it waits for that read's lock.
import { workerData } from 'node:worker_threads'
import { attempt } from '../../../util/attempt.js'

export interface Watched {
  readonly parent: number
  readonly timeoutMs: number
  /** Holds the number of the read that is running, or 0. */
  readonly reading: Int32Array
}

const CHECK_MS = 250
const { parent, timeoutMs, reading } = workerData as Watched
let seen = { serial: 0, at: 0 }

// Windows gives an orphan no new parent, so the old parent is signalled too.
const hasParent = () => process.ppid === parent && attempt(() => process.kill(parent, 0))

function isOverdue(): boolean {
  const serial = Atomics.load(reading, 0)
  if (serial !== seen.serial) seen = { serial, at: performance.now() }
  return serial !== 0 && performance.now() - seen.at > timeoutMs + CHECK_MS
}

setInterval(() => (hasParent() && !isOverdue()) || process.kill(process.pid, 'SIGKILL'), CHECK_MS)
