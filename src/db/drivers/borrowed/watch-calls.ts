// Kysely keeps its driver's objects to itself. They are found by watching the driver's methods for one statement.
import { randomUUID } from 'node:crypto'
import { CompiledQuery, type Kysely } from 'kysely'
import { Failure } from '../../../failure.js'
import { requireFrom } from '../../../util/installed.js'
import { FIRST_ANSWER_MS } from '../../driver.js'
import { type AnyMethod, replaceMethod } from './replace-method.js'

/** A method of the class that a file exports. The application may have another copy of that file than Joinery. */
export type Method = readonly [file: RegExp, name: string]

/** Takes one of the application's connections for the length of `use`. */
export type Borrowing = (use: (connection: Kysely<unknown>) => Promise<unknown>) => Promise<unknown>

interface Call {
  readonly self: object
  readonly first: unknown
}

/** Searches run one at a time, since two at once could each restore the other's patched method. */
let turn: Promise<unknown> = Promise.resolve()

/** Runs a marker statement. Gives the object whose method received it, and every object that was called meanwhile. */
export async function findDriverConnection(
  methods: readonly Method[],
  borrow: Borrowing,
): Promise<{ connection?: object; called: object[] }> {
  const sql = `select '${randomUUID()}'`
  const calls: Call[] = []
  const watched = turn.then(() => {
    const restorers = methods.flatMap((method) => watch(method, calls))
    return borrow((connection) => inTime(connection.executeQuery(CompiledQuery.raw(sql)))).finally(() => {
      for (const restore of restorers) restore()
    })
  })
  turn = watched.catch(() => {})
  await watched
  return { connection: calls.find(({ first }) => first === sql)?.self, called: calls.map(({ self }) => self) }
}

function inTime(statement: Promise<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Failure('timeout')), FIRST_ANSWER_MS)
    statement.then(resolve, reject).finally(() => clearTimeout(timer))
  })
}

function watch([file, name]: Method, calls: Call[]): (() => void)[] {
  return Object.entries(requireFrom(process.execPath).cache).flatMap(([path, loaded]) => {
    const prototype = file.test(path.replaceAll('\\', '/')) ? loaded?.exports.prototype : undefined
    if (typeof prototype?.[name] !== 'function') return []
    const recording = (original: AnyMethod): AnyMethod =>
      function (...args) {
        calls.push({ self: this, first: args[0] })
        return original.apply(this, args)
      }
    return replaceMethod(prototype, name, recording)
  })
}
