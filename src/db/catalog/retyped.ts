// Which columns of a table have been given another type since the catalog was read.
import { type Column, type Engine, familyOf, type SqlType, type Table } from '../../model/catalog.js'
import type { Query } from './assemble.js'
import { declaredOnMysql } from './mysql.js'
import { declaredOnPostgres } from './postgres.js'
import { declaredOnSqlite } from './sqlite.js'

const READERS = { postgres: declaredOnPostgres, mysql: declaredOnMysql, sqlite: declaredOnSqlite }

/** Gives the present type of each. */
export async function retypedColumns(query: Query, engine: Engine, table: Table): Promise<Map<Column, SqlType>> {
  const retyped = new Map<Column, SqlType>()
  for (const { name, declared, type } of await READERS[familyOf(engine)](query, table)) {
    const column = table.columns.find((known) => known.name === name)
    if (column && column.declared !== declared) retyped.set(column, await type())
  }
  return retyped
}
