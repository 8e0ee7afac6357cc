import type { Column, Table } from '../catalog.js'
import { tableLabel } from '../catalog.js'
import type { Session } from '../db/database.js'
import type { QueryResult, ReadRequest } from '../db/driver.js'
import { prefetch } from '../execute/oversize/prefetch.js'
import type { RequestState } from '../execute/request-state.js'
import { Failure } from '../failure.js'
import { parseCells } from '../hydrate/cells.js'
import type { Field, Hierarchy, Value } from '../model/model.js'
import { BlockBuilder, type EncodedRow } from '../plan/block.js'
import { PlanContext } from '../plan/context.js'
import { retrying, type Strategy } from '../plan/oversize/strategies.js'
import type { JoinPath, Order, Plan, Source, Term } from '../plan/plan.js'
import { valueTerm } from '../plan/terms.js'
import { Compiler } from '../sql/compiler.js'
import type { AdvisoryLock, Dialect } from '../sql/dialects/dialect.js'
import type { Sql } from '../sql/fragments.js'

export interface RowsQuery {
  readonly path: JoinPath
  readonly terms: readonly Term[]
  readonly order?: readonly Order[]
  readonly limit?: number
  readonly lock?: boolean
}

/** Ends an attempt that has found that it needs another lock. */
export class LockNeeded extends Error {}

/** After one of these the transaction is over, or in an unknown state. */
function isFatal(error: unknown): boolean {
  const reasons = ['deadlock', 'timeout', 'cancelled', 'unavailable', 'tooLarge']
  return error instanceof LockNeeded || (error instanceof Failure && reasons.includes(error.reason))
}

/** Whether each role may lock a table's rows. */
const lockGrants = new WeakMap<Table, Map<string | undefined, boolean>>()

/** One attempt at a transaction on the primary. */
export class Transaction {
  readonly afterCommit: (() => unknown)[] = []
  /** For live queries. `any` is set once the application has run SQL of its own. */
  readonly changed = { written: new Set<Table>(), deleted: new Set<Table>(), any: false }
  /** The advisory locks that have been taken, each as often as it must be released. */
  readonly taken: AdvisoryLock[] = []
  /** The columns that are known to have the type that they had at start-up, and are locked against a change of it. */
  readonly unchanged = new Set<Column>()
  /** What has ended it, even if the application has caught that error. */
  fatal?: unknown
  /** A statement that has failed since the last savepoint was restored. PostgreSQL would refuse all later ones. */
  failed?: unknown
  /** How many hooks and calls of `tx` are running inside each other. */
  depth = 0
  /** The locks that it has taken after its start. Restoring a savepoint may release them. */
  readonly #lateLocks = new Set<string>()
  #savepoints = 0

  constructor(
    readonly state: RequestState,
    readonly session: Session,
    /** The locks that each attempt takes first. */
    private readonly locks: Set<string>,
  ) {}

  get dialect(): Dialect {
    return this.state.runtime.dialect
  }

  /**
   * Makes this the only transaction that changes the shape of a hierarchy. Such locks are all taken before any row's, so
   * that they cannot deadlock; a transaction that finds it needs one starts again.
   */
  own(hierarchy: Hierarchy): void {
    const name = lockName(hierarchy)
    if (!this.dialect.writes.advisoryLock || this.locks.has(name)) return
    this.locks.add(name)
    throw new LockNeeded()
  }

  /** Takes a lock until the transaction ends. If another has it, this one starts again, and waits while it holds no row. */
  async exclusive(name: string): Promise<void> {
    if (this.locks.has(name) || this.#lateLocks.has(name)) return
    if (await this.takeLock(name, 'tryTake')) return void this.#lateLocks.add(name)
    this.locks.add(name)
    throw new LockNeeded()
  }

  async takeLock(name: string, how: 'take' | 'tryTake'): Promise<boolean> {
    const { model, limits } = this.state.runtime
    const lock = this.dialect.writes.advisoryLock?.(name, model.catalog.schema ?? '', limits.timeoutMs)
    if (!lock) return true
    const isTaken = Number((await this.session.query(lock[how], [lock.parameter])).rows[0]!.taken) === 1
    if (isTaken) this.taken.push(lock)
    return isTaken
  }

  /** A role that may delete rows and not update them may not lock them either. */
  async mayLock(table: Table): Promise<boolean> {
    const { lock, mayLock } = this.dialect.writes
    if (!lock || table.unlockable) return false
    const settings = await this.state.settings()
    if (!settings || !mayLock) return true
    const role = settings.find(([name]) => name.toLowerCase() === 'role')?.[1]
    const known = lockGrants.get(table) ?? new Map<string | undefined, boolean>()
    // Only a yes is kept: without the lock, an update that has been granted since would not be safe.
    if (!known.get(role))
      lockGrants.set(table, known.set(role, Number((await this.execute(() => mayLock(table))).rows[0]!.may) === 1))
    return known.get(role)!
  }

  /** Notes the failure of a statement whose caller may catch it. */
  fail(error: unknown): void {
    if (isFatal(error)) this.fatal ??= error
    else this.failed ??= error
  }

  requireAlive(): void {
    if (this.fatal ?? this.failed) throw this.fatal ?? this.failed
  }

  /** If `work` fails, all that it has done is undone, and the transaction can go on. */
  async savepoint<T>(work: () => Promise<T>): Promise<T> {
    const name = `joinery_${++this.#savepoints}`
    const callbacks = this.afterCommit.length
    try {
      await this.session.query(`savepoint ${name}`)
      const result = await work()
      await this.session.query(`release savepoint ${name}`)
      return result
    } catch (error) {
      this.afterCommit.length = callbacks
      this.#lateLocks.clear()
      this.unchanged.clear()
      this.failed = undefined
      if (isFatal(error)) this.fatal ??= error
      if (!this.fatal) await this.session.query(`rollback to savepoint ${name}`).catch(() => (this.fatal = error))
      throw error
    }
  }

  /** Some fields of each row of a path, as resolvers get them, after its values of `terms`. */
  async fields(
    build: (p: PlanContext) => RowsQuery,
    fields: readonly Field[],
  ): Promise<[EncodedRow, Record<string, unknown>][]> {
    const { rows, encodeRow, leaves } = await this.#read((p, cells) => {
      const { path, terms } = build(p)
      const plan: Plan = { kind: 'rows', listing: { path, order: [], block: cells.block }, lock: false }
      return { plan, encodeRow: cells.encoder(terms), leaves: fields.map((field) => cells.field(0, field)) }
    })
    return rows.map((row) => [
      encodeRow(row, 0),
      Object.fromEntries(
        leaves.map(({ at, field }) => [field!.name, row[at] === null ? null : field!.decode(row[at])]),
      ),
    ])
  }

  async rows(build: (p: PlanContext) => RowsQuery): Promise<EncodedRow[]> {
    const { rows, encodeRow } = await this.#read((p, cells) => {
      const { path, terms, order = [], limit, lock = false } = build(p)
      return {
        plan: { kind: 'rows', listing: { path, order, limit, block: cells.block }, lock },
        encodeRow: cells.encoder(terms),
      }
    })
    return rows.map((row) => encodeRow(row, 0))
  }

  /** For each key, the values of its row, or undefined where the source has none. */
  async byKeys(
    source: (p: PlanContext) => Source,
    keys: readonly (readonly string[])[],
    values: readonly Value[],
  ): Promise<(EncodedRow | undefined)[]> {
    const found: (EncodedRow | undefined)[] = keys.map(() => undefined)
    if (keys.length === 0) return found
    const { rows, encodeRow } = await this.#read((p, cells) => ({
      plan: { kind: 'keyed', source: source(p), keys: p.values.push(keys) - 1, block: cells.block },
      encodeRow: cells.encoder(values.map(valueTerm)),
    }))
    for (const row of rows) found[(row[0] as number) - 1] = encodeRow(row, 1)
    return found
  }

  /** Runs a statement that involves no policy. */
  execute(build: (c: Compiler, p: PlanContext) => Sql): Promise<QueryResult> {
    const c = new Compiler(this.state.runtime.statements.target)
    const p = this.planning()
    const { sql, bind } = c.statement(build(c, p))
    const parameters = bind(p.values)
    return this.state.explaining({ sql, parameters }, undefined, () => this.session.query(sql, parameters))
  }

  planning(strategy?: Strategy): PlanContext {
    const { runtime, access } = this.state
    return new PlanContext(runtime.engine, runtime.limits, access, strategy)
  }

  #read<Built extends { plan: Plan }>(build: (p: PlanContext, cells: BlockBuilder) => Built) {
    const { state, session } = this
    let isCompiled = false
    const attempt = async (strategy: Strategy) => {
      isCompiled = false
      const { p, cells, built } = await state.access.settle(() => {
        const [p, cells] = [this.planning(strategy), new BlockBuilder()]
        return { p, cells, built: build(p, cells) }
      })
      const { plan } = built
      const statement = state.runtime.statements.for(plan, strategy, p.values.length)
      isCompiled = true
      const read = (request: ReadRequest, reason?: string) => state.read(request, reason, session)
      const texts = await read(statement.request(await prefetch(state, p, statement, read)))
      const first = plan.kind === 'keyed' ? 1 : 0
      return { rows: texts.map((text) => parseCells(text, cells.block, this.dialect.truncates, first)), ...built }
    }
    // Only what was not sent can be tried again: the database's own refusal may have ended the transaction.
    const instead = (error: unknown) =>
      isCompiled && (error as Failure).detail !== 'parameters' ? Promise.reject(error) : undefined
    return retrying({ split: 'never', wideSorts: true }, attempt, { instead })
  }
}

function lockName({ entity, graph }: Hierarchy): string {
  return `joinery ${tableLabel((graph?.edges ?? entity).table)}`
}
