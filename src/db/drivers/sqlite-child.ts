// The entry point of a process that holds one SQLite connection.
import { Worker } from 'node:worker_threads'
import { answering } from './sqlite-requests.js'

const [file, timeoutMs, parent] = process.argv.slice(2) as [string, string, string]
const answer = answering({ file, timeoutMs: Number(timeoutMs), cancelled: new Int32Array(1) })

process.on('message', (request) => process.send!(answer(request as never), () => {}))
// These reach the whole process group, whose requests in flight must still finish.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {})
process.send!('ready')
new Worker(new URL('./sqlite-orphan.js', import.meta.url), { workerData: Number(parent) }).unref()
