import type { Catalog, Column, Engine, EngineName, SqlType, Table } from '../../catalog.js'
import type { Database } from '../database.js'
import type { CatalogReader, Query } from './assemble.js'
import { mariadbCatalog, mysqlCatalog } from './mysql.js'
import { postgresCatalog } from './postgres.js'
import { sqliteCatalog } from './sqlite.js'

export const CATALOGS: Record<EngineName, CatalogReader> = {
  postgres: postgresCatalog,
  mysql: mysqlCatalog,
  mariadb: mariadbCatalog,
  sqlite: sqliteCatalog,
}

/** Reads the primary's tables and views. `schemas` names other MySQL databases to read beside the current one. With `anyRole`, statements will run as other roles, so the login's own grants say nothing. */
export function readCatalog(database: Database, schemas: readonly string[] = [], anyRole = false): Promise<Catalog> {
  const { engine, read } = CATALOGS[database.engine]
  return database.setUp(async (connection) => {
    const query: Query = async <Row>(sql: string, parameters: unknown[] = []) =>
      (await connection.query(sql, parameters)).rows as Row[]
    return { engine, ...(await read(query, schemas, anyRole)) }
  })
}

/** The columns of a table that have been given another type since the catalog was read, each with its present type. */
export async function retypedColumns(query: Query, engine: Engine, table: Table): Promise<Map<Column, SqlType>> {
  const retyped = new Map<Column, SqlType>()
  for (const { name, declared, type } of await CATALOGS[engine.name].declared(query, table)) {
    const column = table.columns.find((known) => known.name === name)
    if (column && column.declared !== declared) retyped.set(column, await type())
  }
  return retyped
}
