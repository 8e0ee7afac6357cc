import { type Expression, type Kysely, sql } from 'kysely'
import type { Limits } from '../config/types.js'
import type { AssumedType } from '../db/driver.js'
import { Failure } from '../db/failure.js'
import { kyselyOn } from '../db/kysely.js'
import type { Column, Engine, Family, SqlType, Table } from '../model/catalog.js'
import type { Chain } from '../plan/chain.js'
import type { Param } from '../plan/plan.js'
import type { Demands, Dialect, Effort } from './dialects/dialect.js'
import { mariadb } from './dialects/mariadb.js'
import { bytesToPrepare, selectsIn } from './dialects/mariadb-memory.js'
import { mysql } from './dialects/mysql.js'
import { postgres } from './dialects/postgres.js'
import { sqlite } from './dialects/sqlite.js'
import { Slot, type Sql, slot, sumOver } from './fragments.js'

export const DIALECTS: Record<Engine, Dialect> = { postgres, mysql, mariadb, sqlite }
const writers = new Map<Engine, Kysely<unknown>>()

/**
 * Below what each engine takes. SQLite prepares a statement in a time that is quadratic in its parameters, half a
 * second for 4,000, and cannot be stopped meanwhile.
 */
const MAX_PARAMETERS: Record<Family, number> = { postgres: 32_000, mysql: 32_000, sqlite: 4_000 }
/**
 * MariaDB takes over a megabyte of the server's memory for each subquery while it plans. Past the first number a further
 * field gets a statement of its own; past the second, the filters of one field are read ahead.
 */
const MYSQL_TABLES = { roomy: 300, most: 1_000 }
const MARIADB_BYTES = 128 * 2 ** 20
/** Those that are restated count each time. A thousand take it some 200 MB. */
const MARIADB_SELECTS = { roomy: 1_000, most: 4_000 }
/** In characters, without names and values. Writing out more would hold the process for a second. */
const MAX_LENGTH = 8_000_000

export interface Target {
  readonly engine: Engine
  readonly limits: Limits
  /** False on a SQLite connection that lacks Joinery's functions, one of which stops a statement. */
  readonly stoppable: boolean
}

export interface Statement {
  readonly sql: string
  readonly unchecked: boolean
  readonly assumed: readonly AssumedType[]
  /** What must be read before it runs. */
  readonly chains: readonly Chain[]
  /** The parameters, in the order of the text, from a plan's values. */
  bind(values: readonly unknown[]): unknown[]
}

/**
 * The most text that a statement may return. It has room beyond `responseBytes` because cells can be longer than what
 * they become; the response itself is measured while it is built.
 */
export function maxBytesOf({ responseBytes }: Limits): number {
  return Math.min(Math.ceil(responseBytes * 1.5) + 2 ** 20, 500 * 2 ** 20)
}

/** It makes the caller split the work between smaller statements. */
export function tooComplex(what: string, detail?: string): Failure {
  return new Failure('tooComplex', `The statement would ${what}.`, detail)
}

/** The state of writing one statement. */
export class Compiler {
  readonly dialect: Dialect
  readonly limits: Limits
  readonly demands: Demands
  /** Set once the statement has work that Joinery did not write, and so could put no `tick` into. */
  unchecked = false
  readonly chains: Chain[] = []
  readonly #assumed = new Map<Column, AssumedType>()
  #aliases = 0
  #operands = 0

  constructor(
    readonly target: Target,
    effort: Effort = {},
  ) {
    this.demands = { ...effort, sorts: [], longestJoin: 0, mergedExists: 0, nestedExists: 0 }
    this.dialect = DIALECTS[target.engine]
    this.limits = target.limits
  }

  /** Aliases are counters: no name of the client's reaches SQL, and none is too long. */
  alias(prefix = 't'): string {
    if (++this.#aliases > MYSQL_TABLES.most && this.dialect.family === 'mysql') throw tooComplex('read too many tables')
    return `${prefix}${this.#aliases}`
  }

  /** Call before a cell that reads tables of its own. */
  requireRoom(): void {
    if (this.#aliases > MYSQL_TABLES.roomy && this.dialect.family === 'mysql') throw tooComplex('read too many tables')
  }

  /** The statement relies on a column's type. SQLite's own SQL cannot test that cheaply, so its driver does. */
  assume(table: Table, column: Column): void {
    const { name, declared } = column
    if (declared && this.dialect.engine === 'sqlite')
      this.#assumed.set(column, { table: table.name, column: name, declared })
  }

  wire(param: Param): Sql {
    this.#requireParameters(++this.#operands)
    return slot((values) => values[param])
  }

  operand(param: Param, type: SqlType): Sql {
    return this.dialect.operand(this.wire(param), type)
  }

  /** An expression that the user wrote. */
  foreign(expression: Expression<unknown>): Sql {
    const part = sql`${expression}`
    if (this.dialect.tick) this.unchecked ||= /\bselect\b/i.test(part.compile(writerFor(this.dialect.engine)).sql)
    return part
  }

  statement(query: Sql): Statement {
    const { engine } = this.dialect
    const mostSelects = MARIADB_SELECTS[this.demands.isDivisible ? 'roomy' : 'most']
    if (engine === 'mariadb' && sumOver(query, selectsIn) > mostSelects)
      throw tooComplex('fill too many temporary tables', 'selects')
    if (sumOver(query, (text) => text.length) > MAX_LENGTH) throw tooComplex('be too long')
    const compiled = query.compile(writerFor(engine))
    this.#requireParameters(compiled.parameters.length)
    if (engine === 'mariadb' && bytesToPrepare(compiled.sql) > MARIADB_BYTES)
      throw tooComplex('take too much memory', 'memory')
    const readers = compiled.parameters.map((parameter): Slot['read'] => {
      if (parameter instanceof Slot) return parameter.read
      const constant = engine === 'sqlite' ? sqliteConstant(parameter) : parameter
      return () => constant
    })
    return {
      sql: this.dialect.finish(compiled.sql, this.limits, maxBytesOf(this.limits), this.demands),
      unchecked: this.unchecked,
      assumed: [...this.#assumed.values()],
      chains: this.chains,
      bind: (values) => readers.map((read) => read(values)),
    }
  }

  #requireParameters(count: number): void {
    if (count > MAX_PARAMETERS[this.dialect.family]) throw tooComplex('have too many parameters', 'parameters')
  }
}

function writerFor(engine: Engine): Kysely<unknown> {
  if (!writers.has(engine)) writers.set(engine, kyselyOn(engine))
  return writers.get(engine)!
}

/** A value inside one of the user's expressions. The driver refuses booleans and dates, and binds numbers as floats. */
function sqliteConstant(value: unknown): unknown {
  if (typeof value === 'boolean' || Number.isSafeInteger(value)) return BigInt(value as number)
  return value instanceof Date ? value.toISOString() : value
}
