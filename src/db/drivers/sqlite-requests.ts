// What a SQLite connection on another thread, or in another process, is asked and answers.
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
  /** From now on the connection reads this image of a database, and not the file. */
  | { kind: 'load'; image: Buffer }
  | { kind: 'reset' | 'close' }
export type WorkerReply = { value: unknown } | { error: { message: string; code?: string } }

export function answering({ file, timeoutMs, cancelled }: WorkerSettings): (request: WorkerRequest) => WorkerReply {
  let connection: SqliteConnection | undefined

  function handle(message: WorkerRequest): unknown {
    if (message.kind === 'close') return connection?.close()
    if (message.kind === 'load') {
      connection?.close()
      connection = new SqliteConnection(message.image, cancelled)
      return undefined
    }
    connection ??= new SqliteConnection(file, cancelled)
    if (message.kind === 'read') return connection.read(message.request, timeoutMs)
    if (message.kind === 'query') return connection.query(message.sql, message.parameters, timeoutMs)
    return connection.reset()
  }

  return (request) => {
    try {
      return { value: handle(request) }
    } catch (error) {
      return { error: { message: (error as Error).message, code: (error as { code?: string }).code } }
    }
  }
}
