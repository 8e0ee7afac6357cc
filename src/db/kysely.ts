import type { KyselyPlugin } from 'kysely'
import { CompiledQuery, type DatabaseConnection, Kysely, type Driver as KyselyDriver } from 'kysely'
import { toFailure } from './classify.js'
import type { Connection } from './driver.js'
import type { Protocol } from './drivers/protocols.js'
import { type LocalSettings, settingsStatement } from './local-settings.js'

/** As much of a Driver as Kysely needs. */
export interface Lender {
  acquire(purpose: 'session'): Promise<Pick<Connection, 'query' | 'release'>>
}

/** A Kysely instance on Joinery's own pool. Without a driver it can only compile. */
export function kyselyOn(protocol: Protocol, driver?: Lender, plugins: readonly KyselyPlugin[] = []): Kysely<unknown> {
  // The config is used only by the driver, which is replaced.
  const base = new protocol.Kysely({} as never)
  return new Kysely({
    plugins: [...plugins],
    dialect: {
      createAdapter: () => base.createAdapter(),
      createIntrospector: (db) => base.createIntrospector(db),
      createQueryCompiler: () => base.createQueryCompiler(),
      createDriver: () => adapt(protocol, driver),
    },
  })
}

function adapt(protocol: Protocol, driver: Lender | undefined): KyselyDriver {
  const releases = new WeakMap<DatabaseConnection, () => void>()
  const run = async (connection: DatabaseConnection, sql: string) => {
    await connection.executeQuery(CompiledQuery.raw(sql))
  }
  const savepoint = (verb: string) => (connection: DatabaseConnection, name: string) => {
    if (!/^\w+$/.test(name)) throw new Error(`A savepoint's name must be a word, not "${name}".`)
    return run(connection, `${verb} ${name}`)
  }
  return {
    async init() {},
    async destroy() {},
    async acquireConnection() {
      const pooled = await driver!.acquire('session')
      let isLost = false
      const connection: DatabaseConnection = {
        async executeQuery<Row>({ sql, parameters }: CompiledQuery) {
          const { rows, affected, insertId } = await pooled.query(sql, parameters).catch((error) => {
            isLost ||= toFailure(error).reason === 'unavailable'
            throw error
          })
          return {
            rows: rows as Row[],
            numAffectedRows: BigInt(affected),
            insertId: insertId === undefined ? undefined : BigInt(insertId),
          }
        },
        async *streamQuery<Row>(query: CompiledQuery) {
          yield await connection.executeQuery<Row>(query)
        },
      }
      releases.set(connection, () => pooled.release(isLost))
      return connection
    },
    async releaseConnection(connection) {
      releases.get(connection)!()
    },
    async beginTransaction(connection, { isolationLevel, accessMode }) {
      const modes = [isolationLevel && `isolation level ${isolationLevel}`, accessMode].filter(Boolean).join(', ')
      for (const statement of protocol.begin(modes)) await run(connection, statement)
    },
    commitTransaction: (connection) => run(connection, 'commit'),
    rollbackTransaction: (connection) => run(connection, 'rollback'),
    savepoint: savepoint('savepoint'),
    rollbackToSavepoint: savepoint('rollback to savepoint'),
    releaseSavepoint: savepoint('release savepoint'),
  }
}

const BEGINS = /^\s*(begin|start\s+transaction)\b/i
const ENDS = /^\s*(commit|end|abort|rollback(?!(\s+\w+)?\s+to\b))\b/i

/** Connections on which each transaction gets the settings, and each statement outside one is a transaction. */
export function underSettings(lender: Lender, settingsOf: () => Promise<LocalSettings>): Lender {
  return {
    async acquire(purpose) {
      const settings = await settingsOf()
      const connection = await lender.acquire(purpose)
      let isInTransaction = false
      return {
        async query(sql, parameters) {
          if (isInTransaction) {
            isInTransaction = !ENDS.test(sql)
            return connection.query(sql, parameters)
          }
          if (!BEGINS.test(sql)) return connection.query(sql, parameters, true, settings)
          const result = await connection.query(sql, parameters)
          isInTransaction = true
          const { text, values } = settingsStatement(settings)
          await connection.query(text, values, true)
          return result
        },
        release: (discard) => connection.release(discard || isInTransaction),
      }
    },
  }
}
