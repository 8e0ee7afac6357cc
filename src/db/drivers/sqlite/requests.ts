// The requests to a SQLite connection on another thread or in another process, and their replies.
import Sqlite from 'better-sqlite3'
import type { ReadRequest } from '../../driver.js'
import { SqliteConnection } from './connection.js'

export interface WorkerSettings {
  file: string
  timeoutMs: number
  cancelled: Int32Array
}
export type WorkerRequest =
  | { kind: 'read'; request: ReadRequest }
  /** Reads a borrowed connection's database: the last serialized image that was sent, or else the file. */
  | { kind: 'visit'; request: ReadRequest; image?: Buffer; zone?: string }
  | { kind: 'query'; sql: string; parameters: readonly unknown[] }
  | { kind: 'reset' | 'close' }
export type WorkerReply = { value: unknown } | { error: { message: string; code?: string } }
export type Numbered<Message> = Message & { serial: number }

export function answering({ file, timeoutMs, cancelled }: WorkerSettings) {
  let connection: SqliteConnection | undefined

  function visit({ request, image, zone }: WorkerRequest & { kind: 'visit' }): unknown {
    if (zone === undefined) delete process.env.TZ
    else if (zone !== process.env.TZ) process.env.TZ = zone
    if (image) {
      connection?.close()
      connection = new SqliteConnection(Sqlite, image, cancelled)
    }
    if (connection) return connection.read(request, timeoutMs)
    // Left open, this connection would keep the file's owner from leaving WAL mode, and from emptying the log as it
    // closes.
    const visitor = new SqliteConnection(Sqlite, file, cancelled, true)
    try {
      return visitor.read(request, timeoutMs)
    } finally {
      visitor.close()
    }
  }

  function handle(message: WorkerRequest): unknown {
    if (message.kind === 'close') return connection?.close()
    if (message.kind === 'visit') return visit(message)
    connection ??= new SqliteConnection(Sqlite, file, cancelled)
    if (message.kind === 'read') return connection.read(message.request, timeoutMs)
    if (message.kind === 'query') return connection.query(message.sql, message.parameters, timeoutMs)
    return connection.reset()
  }

  return (request: Numbered<WorkerRequest>): Numbered<WorkerReply> => {
    const { serial } = request
    try {
      return { serial, value: handle(request) }
    } catch (error) {
      return { serial, error: { message: (error as Error).message, code: (error as { code?: string }).code } }
    }
  }
}
