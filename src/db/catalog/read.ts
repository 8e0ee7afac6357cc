import type { Catalog } from '../../model/catalog.js'
import type { Database } from '../database.js'
import type { Query } from './assemble.js'
import { readMysqlTables } from './mysql.js'
import { readPostgresTables } from './postgres.js'
import { readSqliteTables } from './sqlite.js'

/** Reads the primary's tables and views. `schemas` names other MySQL databases to read beside the current one. */
export function readCatalog(database: Database, schemas: readonly string[] = []): Promise<Catalog> {
  const { engine } = database
  return database.setUp(async (link) => {
    const query: Query = async <Row>(sql: string, parameters: unknown[] = []) =>
      (await link.query(sql, parameters)).rows as Row[]
    if (engine === 'postgres') return { engine, ...(await readPostgresTables(query)) }
    if (engine === 'sqlite') return { engine, schema: 'main', tables: await readSqliteTables(query) }
    const schema = (await query<{ name: string }>('select database() as name'))[0]!.name
    return { engine, schema, tables: await readMysqlTables(query, schema, schemas, engine === 'mariadb') }
  })
}
