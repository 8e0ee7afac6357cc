// A connection beside an application's pool, with that pool's settings. It cancels statements while the pool is full.
import type { Duplex } from 'node:stream'
import type mysql from 'mysql2'
import type pg from 'pg'
import type { Pooled } from '../../pool.js'
import { hangUp } from '../network/socket.js'
import { type Borrowing, findDriverConnection, type Method } from './watch-calls.js'

export type RunQuery = (sql: string, parameters: unknown[]) => Promise<Record<string, unknown>[]>

interface ControlConnection extends Pooled {
  readonly rows: RunQuery
}

/** What is used of the classes of pg and mysql2, beyond their declared types. */
type PgPool = pg.Pool & { readonly _clients?: readonly object[]; readonly Client: typeof pg.Client }
type MysqlConnection = mysql.Connection & { readonly stream: Duplex }

const PG: Method[] = [
  [/\/pg\/lib\/client\.js$/, 'query'],
  [/\/pg-pool\/index\.js$/, 'connect'],
]
const MYSQL2: Method[] = [[/\/mysql2\/lib\/pool_connection\.js$/, 'query']]

/** Gives a function that opens a control connection. Undefined where the pool is not one of pg or mysql2. */
export async function controlConnectionOf(
  family: 'postgres' | 'mysql',
  borrow: Borrowing,
): Promise<(() => ControlConnection) | undefined> {
  const { connection, called } = await findDriverConnection(family === 'postgres' ? PG : MYSQL2, borrow)
  if (!connection) return undefined
  if (family === 'mysql') return () => likeMysql(connection as MysqlConnection)
  const pool = (called as PgPool[]).find(({ _clients }) => _clients?.includes(connection))
  return pool && (() => likePg(pool))
}

function likePg({ Client, options }: PgPool): ControlConnection {
  const client = new Client(options)
  client.on('error', () => {})
  return {
    alive: true,
    opened: client.connect(),
    rows: async (sql, parameters) => (await client.query(sql, parameters)).rows,
    close: () => hangUp(client.connection.stream, () => client.end(() => {})),
  }
}

function likeMysql({ constructor: Pooled, config }: MysqlConnection): ControlConnection {
  const Plain: new (options: { config: object }) => MysqlConnection = Object.getPrototypeOf(Pooled)
  const client = new Plain({ config: Object.create(config) })
  return {
    alive: true,
    opened: new Promise((resolve, reject) => client.on('connect', resolve).on('error', reject)),
    rows: (sql, parameters) =>
      new Promise((resolve, reject) =>
        client.query<mysql.RowDataPacket[]>(sql, parameters, (error, rows) => (error ? reject(error) : resolve(rows))),
      ),
    close: () => hangUp(client.stream, () => client.end(() => {})),
  }
}
