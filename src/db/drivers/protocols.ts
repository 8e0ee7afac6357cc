// One entry for each client library. A library is loaded only when its URL is used.
import { type Dialect, MysqlDialect, PostgresDialect, SqliteDialect } from 'kysely'
import type { EngineName } from '../../catalog.js'
import { warn } from '../../errors.js'
import type { Connection, Driver, DriverOptions } from '../driver.js'
import type { ServerTarget, Target } from '../target.js'

export interface Protocol {
  open(target: Target, options: DriverOptions): Promise<Driver>
  /** Checks the server at start-up. `maxPacket` is the most bytes that a statement and its values may have. */
  identify(connection: Connection): Promise<{ engine: EngineName; maxPacket?: number }>
  /** A statement that succeeds while the database is up. */
  readonly probe: string
  /** Selects `id`, a value that only the clients of this cluster know. */
  readonly clusterId?: string
  /** For `gateway.db`: Kysely's dialect, and the statements that begin a transaction in the given modes. */
  readonly Kysely: new (
    config: never,
  ) => Dialect
  begin(modes: string): string[]
}

const POSTGRES_FACTS =
  "select current_setting('server_version') as version, current_setting('extra_float_digits') as digits"

export const PROTOCOLS: Record<Target['family'], Protocol> = {
  postgres: {
    open: async (target, options) =>
      (await import('./postgres/driver.js')).openPostgres(target as ServerTarget, options),
    async identify(connection) {
      const { version, digits } = (await connection.query(POSTGRES_FACTS, [], true)).rows[0]!
      warnIfOlder('PostgreSQL', String(version), '12')
      if (Number(digits) < 1) {
        warn(
          `extra_float_digits is ${digits} on these connections, so floats are rounded, and paging by a float repeats or ` +
            'skips rows. Run ALTER ROLE CURRENT_USER SET extra_float_digits = 1, or give a URL as the database.',
        )
      }
      return { engine: 'postgres' }
    },
    probe: 'select 1',
    // The identifier holds the microsecond at which the cluster was made, and is the same on standbys.
    clusterId: 'select system_identifier::text as id from pg_control_system()',
    Kysely: PostgresDialect,
    begin: (modes) => [`begin ${modes}`],
  },
  mysql: {
    open: async (target, options) => (await import('./mysql/driver.js')).openMysql(target as ServerTarget, options),
    async identify(connection) {
      const { version, packet } = (
        await connection.query('select version() as version, @@max_allowed_packet as packet', [])
      ).rows[0]!
      const isMariadb = /mariadb/i.test(String(version))
      warnIfOlder(isMariadb ? 'MariaDB' : 'MySQL', String(version), isMariadb ? '10.6' : '8.0.19')
      return { engine: isMariadb ? 'mariadb' : 'mysql', maxPacket: Number(packet) }
    },
    probe: 'select 1',
    Kysely: MysqlDialect,
    begin: (modes) => [...(modes ? [`set transaction ${modes}`] : []), 'begin'],
  },
  sqlite: {
    open: async (target, options) => (await import('./sqlite/driver.js')).openSqlite(target.label, options),
    // SQLite notices that a file is no database only at the first read.
    identify: (connection) =>
      connection.query('select count(*) from sqlite_schema', []).then(() => ({ engine: 'sqlite' })),
    probe: 'select 1 from sqlite_schema limit 1',
    Kysely: SqliteDialect,
    begin: () => ['begin'],
  },
}

/** `version` is as the server reports it, such as `10.11.6-MariaDB-log`. */
function warnIfOlder(product: string, version: string, minimum: string): void {
  const number = /^[\d.]+/.exec(version)?.[0]
  if (number && number.localeCompare(minimum, 'en', { numeric: true }) < 0)
    warn(`The server is ${product} ${number}, and Joinery needs ${minimum} or later. Some statements will fail.`)
}
