// The entry point of a process that holds one SQLite connection.
import { Worker } from 'node:worker_threads'
import { answering, type Numbered, type WorkerRequest } from './requests.js'
import { isRead } from './runner.js'
import type { Watched } from './watchdog.js'

const [file, timeoutMs, parent] = process.argv.slice(2) as [string, string, string]
const answer = answering({ file, timeoutMs: Number(timeoutMs), cancelled: new Int32Array(1) })

const reading = new Int32Array(new SharedArrayBuffer(4))

process.on('message', (request: Numbered<WorkerRequest>) => {
  if (isRead(request)) Atomics.store(reading, 0, request.serial)
  const reply = answer(request)
  Atomics.store(reading, 0, 0)
  process.send!(reply, () => {})
})
// These signals reach the whole process group, whose requests in flight must still finish.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {})
process.send!('ready')
const workerData: Watched = { parent: Number(parent), timeoutMs: Number(timeoutMs), reading }
new Worker(new URL('./watchdog.js', import.meta.url), { workerData }).unref()
