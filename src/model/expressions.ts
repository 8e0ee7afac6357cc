import { isExpression, sql } from 'kysely'
import type { Table } from '../catalog.js'
import type { RowRef } from '../config/types.js'
import { messageOf } from '../errors.js'
import { Mistake } from './problems.js'
import { parseValue } from './values.js'

/** Calls a function of the config once at start-up, so that a misspelt column is found then and not in a request. */
export function checkExpression(tables: readonly Table[], build: (...rows: RowRef[]) => unknown): void {
  const rows = tables.map(
    (table): RowRef => ({
      ref(name) {
        parseValue(table, name)
        return sql`null`
      },
    }),
  )
  let expression: unknown
  try {
    expression = build(...rows)
  } catch (error) {
    throw error instanceof Mistake ? error : new Mistake(`The function threw: ${messageOf(error)}`)
  }
  if (!isExpression(expression)) throw new Mistake('The function must return a Kysely expression, such as sql`...`.')
}
