import { type Expression, type Kysely, sql } from 'kysely'
import { type Column, type Engine, INFERRED, type SqlType, type Table } from '../catalog.js'
import type { Limits } from '../config/types.js'
import type { AssumedType } from '../db/driver.js'
import { PROTOCOLS } from '../db/drivers/protocols.js'
import { kyselyOn } from '../db/kysely.js'
import { tooComplex } from '../failure.js'
import type { Chain } from '../plan/oversize/chain.js'
import { ONE_STATEMENT, type Strategy } from '../plan/oversize/strategies.js'
import type { Param } from '../plan/plan.js'
import type { Dialect, StatementStats } from './dialects/dialect.js'
import { Parameter, parameter, type Sql, safeName, sumOver } from './fragments.js'

const writers = new Map<Dialect, Kysely<unknown>>()

/**
 * The longest statement, in characters, not counting names and values. Writing out more would block the process for a
 * second.
 */
const MAX_LENGTH = 8_000_000

export interface CompileTarget {
  readonly engine: Engine
  readonly dialect: Dialect
  readonly limits: Limits
  /** False on a SQLite connection that lacks Joinery's functions, one of which stops a statement. */
  readonly stoppable: boolean
}

export interface Statement {
  readonly sql: string
  readonly uninterruptible: boolean
  readonly assumed: readonly AssumedType[]
  /** The tables that it reads. Undefined where a view or the user's SQL may read any. */
  readonly tables?: ReadonlySet<Table>
  /** The params that are only compared with a value of a known type, and so may vary within a batch. */
  readonly compared: ReadonlySet<Param>
  /** The chains that must be prefetched before the statement runs. */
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

/** The state of writing one statement. */
export class Compiler {
  readonly dialect: Dialect
  readonly limits: Limits
  readonly stats: StatementStats
  /**
   * Set once the statement includes SQL that Joinery did not write, such as a view, and so could put no interrupt check
   * into.
   */
  uninterruptible = false
  readonly chains: Chain[] = []
  readonly tables = new Set<Table>()
  /** In a batch: the column that stands for a param. */
  readonly varying = new Map<Param, Sql>()
  readonly #compared = new Set<Param>()
  readonly #assumed = new Map<Column, AssumedType>()
  #aliases = 0
  #operands = 0

  constructor(
    readonly target: CompileTarget,
    readonly strategy: Strategy = ONE_STATEMENT,
    /** The routes of prefetched chains follow the plan's values, from this position on. */
    readonly chainsAt: Param = 0,
  ) {
    this.stats = { strategy, sorts: [], longestJoin: 0, mergedExists: 0, nestedExists: 0 }
    this.dialect = target.dialect
    this.limits = target.limits
  }

  /** `posts_2`: the name of a table or of a role, and a counter. No name of the client's reaches SQL. */
  alias(name: string): string {
    this.#aliases++
    this.requireRoom('most')
    return `${safeName(name)}_${this.#aliases}`
  }

  /** Call before a cell that reads tables of its own. */
  requireRoom(limit: 'roomy' | 'most' = 'roomy'): void {
    if (this.#aliases > (this.dialect.limits.tables?.[limit] ?? Infinity)) throw tooComplex('read too many tables')
  }

  /** Notes that the statement relies on a column's type. SQLite's own SQL cannot test that cheaply, so its driver does. */
  assume(table: Table, column: Column): void {
    const { name, declared } = column
    if (declared && this.target.engine.dynamicTypes)
      this.#assumed.set(column, { table: table.name, column: name, declared })
  }

  bound(param: Param): Sql {
    this.#requireParameters(++this.#operands)
    return parameter((values) => values[param])
  }

  operand(param: Param, type: SqlType): Sql {
    if (type !== INFERRED) this.#compared.add(param)
    return this.dialect.operand(this.varying.get(param) ?? this.bound(param), type)
  }

  /** Embeds an expression that the user wrote. */
  embed(expression: Expression<unknown>): Sql {
    const part = sql`${expression}`
    this.uninterruptible ||= /\bselect\b/i.test(part.compile(writerFor(this.dialect)).sql)
    return part
  }

  statement(query: Sql): Statement {
    const { dialect, limits } = this
    dialect.checkQuery?.(query, this.strategy)
    if (sumOver(query, (text) => text.length) > MAX_LENGTH) throw tooComplex('be too long')
    const compiled = query.compile(writerFor(dialect))
    this.#requireParameters(compiled.parameters.length)
    const readers = compiled.parameters.map((given): Parameter['read'] => {
      if (given instanceof Parameter) return given.read
      const constant = dialect.constant ? dialect.constant(given) : given
      return () => constant
    })
    return {
      sql: dialect.finish?.(compiled.sql, limits, maxBytesOf(limits), this.stats) ?? compiled.sql,
      uninterruptible: this.uninterruptible,
      assumed: [...this.#assumed.values()],
      chains: this.chains,
      tables: this.uninterruptible ? undefined : this.tables,
      compared: this.#compared,
      bind: (values) => readers.map((read) => read(values)),
    }
  }

  #requireParameters(count: number): void {
    if (count > this.dialect.limits.parameters) throw tooComplex('have too many parameters', 'parameters')
  }
}

function writerFor(dialect: Dialect): Kysely<unknown> {
  if (!writers.has(dialect)) writers.set(dialect, kyselyOn(PROTOCOLS[dialect.protocol]))
  return writers.get(dialect)!
}
