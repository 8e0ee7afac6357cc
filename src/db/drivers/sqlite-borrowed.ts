// The timeout on an application's own SQLite connection. SQL can neither define a function nor read a running clock.
import { type Definable, defineFunctions } from './sqlite-functions.js'
import { type Borrowing, whoRuns } from './watch-calls.js'

/** A statement on the connection that calls `joinery_tick()` fails once `performance.now()` has passed `at`. */
export interface Deadline {
  at: number
}

/** Several gateways may share a connection, which can have only one function of a name. */
const deadlines = new WeakMap<object, Deadline>()

/** Undefined where the connection is not one of better-sqlite3. */
export async function deadlineOf(borrow: Borrowing): Promise<Deadline | undefined> {
  const { connection } = await whoRuns([[/better-sqlite3[^/]*\/lib\/database\.js$/, 'prepare']], borrow)
  if (connection && !deadlines.has(connection)) {
    const deadline = { at: Number.POSITIVE_INFINITY }
    defineFunctions(connection as Definable, () => performance.now() > deadline.at)
    deadlines.set(connection, deadline)
  }
  return connection && deadlines.get(connection)
}
