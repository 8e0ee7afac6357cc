// The timeout on an application's own SQLite connection.
import { randomUUID } from 'node:crypto'
import { createRequire } from 'node:module'
import { CompiledQuery, type Kysely } from 'kysely'
import { defineTick, type Ticking } from './sqlite-tick.js'

interface Handle extends Ticking {
  prepare(sql: string): unknown
}

/** A statement on the connection that calls `joinery_tick()` fails once `performance.now()` has passed `at`. */
export interface Deadline {
  at: number
}

/** Several gateways may share a connection, which can have only one function of a name. */
const deadlines = new WeakMap<Handle, Deadline>()

/** Two probes at once could each put back the other's watcher. */
let probing: Promise<unknown> = Promise.resolve()

/** Takes a connection that the caller holds. Undefined where it is not one of better-sqlite3. */
export async function deadlineOf(connection: Kysely<unknown>): Promise<Deadline | undefined> {
  const probe = probing.then(() => handleOf(connection))
  probing = probe.catch(() => {})
  const handle = await probe
  if (handle && !deadlines.has(handle)) {
    const deadline = { at: Number.POSITIVE_INFINITY }
    defineTick(handle, () => performance.now() > deadline.at)
    deadlines.set(handle, deadline)
  }
  return handle && deadlines.get(handle)
}

/**
 * Kysely keeps its driver's connection to itself, and SQL can neither define a function nor read a running clock. So
 * `prepare` is watched for the length of one statement, to see which connection gets it.
 */
async function handleOf(connection: Kysely<unknown>): Promise<Handle | undefined> {
  const sql = `select '${randomUUID()}'`
  let found: Handle | undefined
  const restorers = loadedDrivers().map((prototype) => {
    const { prepare } = prototype
    prototype.prepare = function (this: Handle, ...args) {
      if (args[0] === sql) found = this
      return prepare.apply(this, args)
    }
    return () => Object.assign(prototype, { prepare })
  })
  try {
    await connection.executeQuery(CompiledQuery.raw(sql))
  } finally {
    for (const restore of restorers) restore()
  }
  return found
}

/** The application may have another copy of better-sqlite3 than Joinery. */
function loadedDrivers(): Handle[] {
  return Object.entries(createRequire(import.meta.url).cache).flatMap(([file, loaded]) =>
    /better-sqlite3[^\\/]*[\\/]lib[\\/]database\.js$/.test(file) ? (loaded?.exports.prototype ?? []) : [],
  )
}
