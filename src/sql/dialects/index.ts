import type { EngineName } from '../../model/catalog.js'
import type { Dialect } from './dialect.js'
import { mariadb } from './mariadb.js'
import { mysql } from './mysql.js'
import { mysqlStatements } from './mysql-statements.js'
import { postgres } from './postgres.js'
import { postgresStatements } from './postgres-statements.js'
import { sqlite } from './sqlite.js'
import { sqliteStatements } from './sqlite-statements.js'

export const DIALECTS: Record<EngineName, Dialect> = {
  postgres: { ...postgres, ...postgresStatements },
  mysql: { ...mysql, ...mysqlStatements },
  mariadb,
  sqlite: { ...sqlite, ...sqliteStatements },
}
