// A thread that ends its process once the parent has gone. The main thread may be in a statement that never ends.
import { workerData } from 'node:worker_threads'

const CHECK_MS = 250

function hasParent(parent: number): boolean {
  try {
    // Windows gives an orphan no new parent, so the old one is asked for too.
    return process.ppid === parent && process.kill(parent, 0)
  } catch {
    return false
  }
}

setInterval(() => hasParent(workerData) || process.kill(process.pid, 'SIGKILL'), CHECK_MS)
