import {
  CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  Kysely,
  type Driver as KyselyDriver,
  MysqlDialect,
  PostgresDialect,
  SqliteDialect,
} from 'kysely'
import type { Engine } from '../model/catalog.js'
import type { Driver } from './driver.js'
import { toFailure } from './failure.js'

/** A Kysely instance on Joinery's own pool. Without a driver it can only compile. */
export function kyselyOn(engine: Engine, driver?: Driver): Kysely<unknown> {
  const Base = engine === 'postgres' ? PostgresDialect : engine === 'sqlite' ? SqliteDialect : MysqlDialect
  // The config is used only by the driver, which is replaced.
  const base: Dialect = new Base({} as never)
  return new Kysely({
    dialect: {
      createAdapter: () => base.createAdapter(),
      createIntrospector: (db) => base.createIntrospector(db),
      createQueryCompiler: () => base.createQueryCompiler(),
      createDriver: () => adapt(engine, driver),
    },
  })
}

function adapt(engine: Engine, driver: Driver | undefined): KyselyDriver {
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
      const link = await driver!.acquire('session')
      let isLost = false
      const connection: DatabaseConnection = {
        async executeQuery<Row>({ sql, parameters }: CompiledQuery) {
          const { rows, affected, insertId } = await link.query(sql, parameters).catch((error) => {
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
      releases.set(connection, () => link.release(isLost))
      return connection
    },
    async releaseConnection(connection) {
      releases.get(connection)!()
    },
    async beginTransaction(connection, { isolationLevel, accessMode }) {
      const modes = [isolationLevel && `isolation level ${isolationLevel}`, accessMode].filter(Boolean).join(', ')
      if (engine === 'postgres') return run(connection, `begin ${modes}`)
      if (modes && engine !== 'sqlite') await run(connection, `set transaction ${modes}`)
      return run(connection, 'begin')
    },
    commitTransaction: (connection) => run(connection, 'commit'),
    rollbackTransaction: (connection) => run(connection, 'rollback'),
    savepoint: savepoint('savepoint'),
    rollbackToSavepoint: savepoint('rollback to savepoint'),
    releaseSavepoint: savepoint('release savepoint'),
  }
}
