// The entry point of a process that holds one SQLite connection. Its statements run on a thread, so that it can end
// itself when its parent has gone.
import { SqliteThread } from './sqlite-thread.js'
import type { WorkerReply, WorkerRequest } from './sqlite-worker.js'

const [file, timeoutMs] = process.argv.slice(2) as [string, string]
const thread = new SqliteThread(file, Number(timeoutMs))
const reply = (message: WorkerReply) => process.send!(message)

process.on('message', (request: WorkerRequest) => {
  thread.send(request).then(
    (value) => reply({ value }),
    ({ message, code }) => reply({ error: { message, code } }),
  )
})
// An ordinary exit would wait for the statement.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'))
// These reach the whole process group, whose requests in flight must still finish.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {})
