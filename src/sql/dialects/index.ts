import type { EngineName } from '../../catalog.js'
import type { Dialect } from './dialect.js'
import { mariadb } from './mariadb/dialect.js'
import { mysql } from './mysql/expressions.js'
import { mysqlStatements } from './mysql/statements.js'
import { postgres } from './postgres/expressions.js'
import { postgresStatements } from './postgres/statements.js'
import { sqlite } from './sqlite/expressions.js'
import { sqliteStatements } from './sqlite/statements.js'

export const DIALECTS: Record<EngineName, Dialect> = {
  postgres: { ...postgres, ...postgresStatements },
  mysql: { ...mysql, ...mysqlStatements },
  mariadb,
  sqlite: { ...sqlite, ...sqliteStatements },
}
