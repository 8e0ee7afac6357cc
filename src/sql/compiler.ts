import { type Kysely, sql } from 'kysely'
import type { Limits } from '../config/types.js'
import { kyselyOn } from '../db/kysely.js'
import type { Engine, SqlType } from '../model/catalog.js'
import type { Param } from '../plan/plan.js'
import type { Dialect } from './dialects/dialect.js'
import { mariadb } from './dialects/mariadb.js'
import { mysql } from './dialects/mysql.js'
import { postgres } from './dialects/postgres.js'
import { sqlite } from './dialects/sqlite.js'
import { chunks, commas, Slot, type Sql, slot } from './fragments.js'

const DIALECTS: Record<Engine, Dialect> = { postgres, mysql, mariadb, sqlite }
const writers = new Map<Engine, Kysely<unknown>>()

/** Values in one parameter, when a statement has more than its engine takes. */
const PACK_SIZE = 250

export interface Target {
  readonly engine: Engine
  readonly limits: Limits
  /** False on the application's own SQLite connection, which lacks the function that stops a statement. */
  readonly stoppable: boolean
}

export interface Statement {
  readonly sql: string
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
  aliases = 0
  readonly #packed: Slot['read'][] = []

  /** With `packs`, scalar values travel in JSON arrays, many in one parameter. */
  constructor(
    readonly target: Target,
    private readonly packs = false,
  ) {
    this.dialect = DIALECTS[target.engine]
    this.limits = target.limits
  }

  /** Aliases are counters: no name of the client's reaches SQL, and none is too long. */
  alias(prefix = 't'): string {
    return `${prefix}${++this.aliases}`
  }

  wire(param: Param): Sql {
    const read: Slot['read'] = (values) => values[param]
    if (!this.packs) return slot(read)
    const index = this.#packed.push(read) - 1
    const [pack, at] = [sql.raw(`p${Math.floor(index / PACK_SIZE)}`), index % PACK_SIZE]
    const value =
      this.dialect.family === 'postgres'
        ? sql`${pack}::jsonb ->> ${sql.lit(at)}`
        : sql`json_value(${pack}, ${sql.lit(`$[${at}]`)})`
    return sql`(select ${value} from joinery_values)`
  }

  operand(param: Param, type: SqlType): Sql {
    return this.dialect.operand(this.wire(param), type)
  }

  statement(query: Sql): Statement & { parameterCount: number } {
    const { engine } = this.dialect
    if (!writers.has(engine)) writers.set(engine, kyselyOn(engine))
    const packs = chunks(this.#packed, PACK_SIZE).map(
      (reads, i) => sql`${slot((values) => JSON.stringify(reads.map((read) => read(values))))} as ${sql.raw(`p${i}`)}`,
    )
    const whole =
      packs.length > 0 ? sql`select v from (with joinery_values as (select ${commas(packs)}) ${query}) r` : query
    const compiled = whole.compile(writers.get(engine)!)
    const readers = compiled.parameters.map((parameter): Slot['read'] => {
      if (parameter instanceof Slot) return parameter.read
      const constant = engine === 'sqlite' ? sqliteConstant(parameter) : parameter
      return () => constant
    })
    return {
      sql: this.dialect.finish(compiled.sql, this.limits, maxBytesOf(this.limits)),
      parameterCount: readers.length,
      bind: (values) => readers.map((read) => read(values)),
    }
  }
}

/** A value inside one of the user's expressions. The driver refuses booleans and dates, and binds numbers as floats. */
function sqliteConstant(value: unknown): unknown {
  if (typeof value === 'boolean' || Number.isSafeInteger(value)) return BigInt(value as number)
  return value instanceof Date ? value.toISOString() : value
}
