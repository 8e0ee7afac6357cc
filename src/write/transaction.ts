import { setTimeout as sleep } from 'node:timers/promises'
import { tableLabel } from '../catalog.js'
import type { Session } from '../db/database.js'
import type { QueryResult, ReadRequest } from '../db/driver.js'
import { prefetch } from '../execute/oversize/prefetch.js'
import type { RequestState } from '../execute/request-state.js'
import { Failure } from '../failure.js'
import { parseCells } from '../hydrate/cells.js'
import type { Hierarchy, Value } from '../model/model.js'
import { BlockBuilder, type EncodedRow, type RowEncoder } from '../plan/block.js'
import { PlanContext } from '../plan/context.js'
import { retrying, type Strategy } from '../plan/oversize/strategies.js'
import type { JoinPath, Order, Plan, Source, Term } from '../plan/plan.js'
import { valueTerm } from '../plan/terms.js'
import { Compiler } from '../sql/compiler.js'
import type { Dialect } from '../sql/dialects/dialect.js'
import type { Sql } from '../sql/fragments.js'
import { graceFor } from './disconnect-grace.js'

const ATTEMPTS = 4

export interface RowsQuery {
  readonly path: JoinPath
  readonly terms: readonly Term[]
  readonly order?: readonly Order[]
  readonly limit?: number
  readonly lock?: boolean
}

/** Ends an attempt that has found that it needs another lock. */
class LockNeeded extends Error {}

/** One attempt at a transaction on the primary. */
export class Transaction {
  constructor(
    readonly state: RequestState,
    readonly session: Session,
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
    const p = this.#planning()
    const { sql, bind } = c.statement(build(c, p))
    const parameters = bind(p.values)
    return this.state.explaining({ sql, parameters }, undefined, () => this.session.query(sql, parameters))
  }

  #planning(strategy?: Strategy): PlanContext {
    const { runtime, access } = this.state
    return new PlanContext(runtime.engine, runtime.limits, access, strategy)
  }

  #read(build: (p: PlanContext, cells: BlockBuilder) => { plan: Plan; encodeRow: RowEncoder }) {
    const { state, session } = this
    let isCompiled = false
    const attempt = async (strategy: Strategy) => {
      isCompiled = false
      const { p, cells, plan, encodeRow } = await state.access.settle(() => {
        const [p, cells] = [this.#planning(strategy), new BlockBuilder()]
        return { p, cells, ...build(p, cells) }
      })
      const statement = state.runtime.statements.for(plan, strategy, p.values.length)
      isCompiled = true
      const read = (request: ReadRequest, reason?: string) => state.read(request, reason, session)
      const texts = await read(statement.request(await prefetch(state, p, statement, read)))
      const first = plan.kind === 'keyed' ? 1 : 0
      return { rows: texts.map((text) => parseCells(text, cells.block, this.dialect.truncates, first)), encodeRow }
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

/** Runs `work` in a transaction, and again after a deadlock. */
export async function transact<T>(state: RequestState, work: (tx: Transaction) => Promise<T>): Promise<T> {
  await state.access.askAll(state.runtime.model.allEntities)
  const locks = new Set<string>()
  for (let attempt = 1; ; ) {
    const grace = graceFor(state.signal)
    // A commit is never cancelled: it would be unknown whether it had taken effect.
    const untilCommit = (tx: Transaction) => work(tx).finally(grace.end)
    try {
      return await state.runtime.database.session(
        (session) => attemptOn(state, session, locks, untilCommit),
        grace.signal,
      )
    } catch (error) {
      if (error instanceof LockNeeded) continue
      if (!(error instanceof Failure) || error.reason !== 'deadlock' || attempt++ === ATTEMPTS) throw error
      await sleep(Math.random() * 10 * attempt)
    } finally {
      grace.end()
    }
  }
}

async function attemptOn<T>(
  state: RequestState,
  session: Session,
  locks: Set<string>,
  work: (tx: Transaction) => Promise<T>,
): Promise<T> {
  const {
    dialect: { writes },
    limits,
    model,
  } = state.runtime
  const held = [...locks].sort().map((name) => writes.advisoryLock!(name, model.catalog.schema ?? '', limits.timeoutMs))
  const tidy = (sql: string, parameters?: string[]) =>
    session.broken || session.query(sql, parameters).catch(() => session.markBroken())
  try {
    for (const statement of writes.begin) await session.query(statement)
    for (const { take, parameter } of held)
      if (Number((await session.query(take, [parameter])).rows[0]!.taken) !== 1) throw new Failure('timeout')
    const result = await work(new Transaction(state, session, locks))
    await session.query('commit')
    return result
  } catch (error) {
    await tidy('rollback')
    throw error
  } finally {
    for (const { release, parameter } of held) if (release) await tidy(release, [parameter])
  }
}
