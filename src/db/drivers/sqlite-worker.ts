// The entry point of a worker thread that holds one SQLite connection.
import { parentPort, workerData } from 'node:worker_threads'
import type { ReadRequest } from '../driver.js'
import { SqliteConnection } from './sqlite-connection.js'

export interface WorkerSettings {
  file: string
  timeoutMs: number
  cancelled: Int32Array
}
export type WorkerRequest =
  | { kind: 'read'; request: ReadRequest }
  | { kind: 'query'; sql: string; parameters: readonly unknown[] }
  | { kind: 'reset' | 'close' }
export type WorkerReply = { value: unknown } | { error: { message: string; code?: string } }

const { file, timeoutMs, cancelled } = workerData as WorkerSettings
let connection: SqliteConnection | undefined

function handle(message: WorkerRequest): unknown {
  if (message.kind === 'close') return connection?.close()
  connection ??= new SqliteConnection(file, cancelled)
  if (message.kind === 'read') return connection.read(message.request, timeoutMs)
  if (message.kind === 'query') return connection.query(message.sql, message.parameters, timeoutMs)
  return connection.reset()
}

parentPort!.on('message', (message: WorkerRequest) => {
  let reply: WorkerReply
  try {
    reply = { value: handle(message) }
  } catch (error) {
    reply = { error: { message: (error as Error).message, code: (error as { code?: string }).code } }
  }
  parentPort!.postMessage(reply)
})
