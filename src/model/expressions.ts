import type { Expression } from 'kysely'
import { isExpression, sql } from 'kysely'
import type { Table } from '../catalog.js'
import type { ExpressionRow, RowRef } from '../config/types.js'
import { messageOf } from '../errors.js'
import { Mistake } from './problems.js'
import { parseValue } from './values.js'

/** Thrown by the second parameter, which a function with a default or rest parameter does not declare. */
class NeedsRequest extends Error {}

const NO_REQUEST = new Proxy(
  {},
  {
    get() {
      throw new NeedsRequest()
    },
  },
)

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
    const isOwn = error instanceof Mistake || error instanceof NeedsRequest
    throw isOwn ? error : new Mistake(`The function threw: ${messageOf(error)}`)
  }
  requireExpression(expression)
}

export function requireExpression(value: unknown): asserts value is Expression<unknown> {
  if (!isExpression(value)) throw new Mistake('The function must return a Kysely expression, such as sql`...`.')
}

/** Whether a `computed` function takes the request, or calls `matches`. One that takes only the row is checked here. */
export function dependsOnRequest(table: Table, build: (row: ExpressionRow, request: never) => unknown): boolean {
  if (build.length > 1) return true
  let callsMatches = false
  const matches = () => {
    callsMatches = true
    return sql<boolean>`null`
  }
  try {
    checkExpression([table], (row) => build({ ...row, matches }, NO_REQUEST as never))
  } catch (error) {
    if (error instanceof NeedsRequest) return true
    throw error
  }
  return callsMatches
}
