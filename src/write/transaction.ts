import { setTimeout as sleep } from 'node:timers/promises'
import type { Session } from '../db/database.js'
import type { QueryResult, ReadRequest } from '../db/driver.js'
import { readAhead } from '../execute/read-ahead.js'
import type { Run } from '../execute/run.js'
import { Failure } from '../failure.js'
import { parseCells } from '../hydrate/cells.js'
import { tableLabel } from '../model/catalog.js'
import type { Hierarchy, Value } from '../model/model.js'
import { BlockBuilder, type WireReader, type Wires } from '../plan/block.js'
import type { Order, Path, Plan, Source, Term } from '../plan/plan.js'
import { Planning } from '../plan/planning.js'
import { retrying, type Strategy } from '../plan/strategies.js'
import { valueTerm } from '../plan/terms.js'
import { Compiler } from '../sql/compiler.js'
import type { Dialect } from '../sql/dialects/dialect.js'
import type { Sql } from '../sql/fragments.js'
import { patienceWith } from './patience.js'

const ATTEMPTS = 4

export interface RowsQuery {
  readonly path: Path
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
    readonly run: Run,
    readonly session: Session,
    private readonly locks: Set<string>,
  ) {}

  get dialect(): Dialect {
    return this.run.runtime.dialect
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

  async rows(build: (p: Planning) => RowsQuery): Promise<Wires[]> {
    const { rows, wiresOf } = await this.#read((p, cells) => {
      const { path, terms, order = [], limit, lock = false } = build(p)
      return {
        plan: { kind: 'rows', listing: { path, order, limit, block: cells.block }, lock },
        wiresOf: cells.wires(terms),
      }
    })
    return rows.map((row) => wiresOf(row, 0))
  }

  /** For each key, the values of its row, or undefined where the source has none. */
  async byKeys(
    source: (p: Planning) => Source,
    keys: readonly (readonly string[])[],
    values: readonly Value[],
  ): Promise<(Wires | undefined)[]> {
    const found: (Wires | undefined)[] = keys.map(() => undefined)
    if (keys.length === 0) return found
    const { rows, wiresOf } = await this.#read((p, cells) => ({
      plan: { kind: 'keyed', source: source(p), keys: p.values.push(keys) - 1, block: cells.block },
      wiresOf: cells.wires(values.map(valueTerm)),
    }))
    for (const row of rows) found[(row[0] as number) - 1] = wiresOf(row, 1)
    return found
  }

  /** Runs a statement that involves no policy. */
  execute(build: (c: Compiler, p: Planning) => Sql): Promise<QueryResult> {
    const c = new Compiler(this.run.runtime.statements.target)
    const p = this.#planning()
    const { sql, bind } = c.statement(build(c, p))
    const parameters = bind(p.values)
    return this.run.explaining({ sql, parameters }, undefined, () => this.session.query(sql, parameters))
  }

  #planning(strategy?: Strategy): Planning {
    const { runtime, access } = this.run
    return new Planning(runtime.engine, runtime.limits, access, strategy)
  }

  #read(build: (p: Planning, cells: BlockBuilder) => { plan: Plan; wiresOf: WireReader }) {
    const { run, session } = this
    let isCompiled = false
    const attempt = async (strategy: Strategy) => {
      isCompiled = false
      const { p, cells, plan, wiresOf } = await run.access.settle(() => {
        const [p, cells] = [this.#planning(strategy), new BlockBuilder()]
        return { p, cells, ...build(p, cells) }
      })
      const statement = run.runtime.statements.for(plan, strategy, p.values.length)
      isCompiled = true
      const read = (request: ReadRequest, reason?: string) => run.read(request, reason, session)
      const texts = await read(statement.request(await readAhead(run, p, statement, read)))
      const first = plan.kind === 'keyed' ? 1 : 0
      return { rows: texts.map((text) => parseCells(text, cells.block, this.dialect.truncates, first)), wiresOf }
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
export async function transact<T>(run: Run, work: (tx: Transaction) => Promise<T>): Promise<T> {
  await run.access.askAll(run.runtime.model.allEntities)
  const locks = new Set<string>()
  for (let attempt = 1; ; ) {
    const patience = patienceWith(run.signal)
    // A commit is never cancelled: it would be unknown whether it had counted.
    const untilCommit = (tx: Transaction) => work(tx).finally(patience.end)
    try {
      return await run.runtime.database.session(
        (session) => attemptOn(run, session, locks, untilCommit),
        patience.signal,
      )
    } catch (error) {
      if (error instanceof LockNeeded) continue
      if (!(error instanceof Failure) || error.reason !== 'deadlock' || attempt++ === ATTEMPTS) throw error
      await sleep(Math.random() * 10 * attempt)
    } finally {
      patience.end()
    }
  }
}

async function attemptOn<T>(
  run: Run,
  session: Session,
  locks: Set<string>,
  work: (tx: Transaction) => Promise<T>,
): Promise<T> {
  const {
    dialect: { writes },
    limits,
    model,
  } = run.runtime
  const held = [...locks].sort().map((name) => writes.advisoryLock!(name, model.catalog.schema ?? '', limits.timeoutMs))
  const tidy = (sql: string, parameters?: string[]) =>
    session.broken || session.query(sql, parameters).catch(() => session.spoil())
  try {
    for (const statement of writes.begin) await session.query(statement)
    for (const { take, parameter } of held)
      if (Number((await session.query(take, [parameter])).rows[0]!.taken) !== 1) throw new Failure('timeout')
    const result = await work(new Transaction(run, session, locks))
    await session.query('commit')
    return result
  } catch (error) {
    await tidy('rollback')
    throw error
  } finally {
    for (const { release, parameter } of held) if (release) await tidy(release, [parameter])
  }
}
