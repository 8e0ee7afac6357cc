import type { GraphQLError, GraphQLResolveInfo } from 'graphql'
import type { Database, Session } from '../db/database.js'
import type { ReadRequest, Texts } from '../db/driver.js'
import type { Cancellation } from '../db/supervise.js'
import { Failure } from '../failure.js'
import { Budget } from '../hydrate/budget.js'
import { parseCells } from '../hydrate/cells.js'
import type { Fetched } from '../hydrate/fetched.js'
import type { Model } from '../model/model.js'
import { Access } from '../plan/access.js'
import type { Block } from '../plan/plan.js'
import type { PlannerSettings } from '../plan/selecting.js'
import type { Dialect } from '../sql/dialects/dialect.js'
import { Gate } from './gate.js'
import { checkDefinitions } from './operation-limits.js'
import type { Statements } from './statements.js'
import { Turns } from './turns.js'

const STATEMENTS_AT_ONCE = 4

/** What all requests of a gateway share. */
export interface Runtime extends PlannerSettings {
  readonly model: Model
  readonly database: Database
  readonly statements: Statements
  readonly dialect: Dialect
  /** A field has the name of a property that every object inherits. */
  readonly hasInheritedNames: boolean
  readonly triggerMessages: boolean
  readonly runs: WeakMap<object, Run>
}

export interface Explained {
  sql: string
  parameters: unknown[]
  ms: number
  /** Why this statement was needed beside the first. */
  reason?: string
}

/** A statement that has been sent for this request already. */
export interface Replay {
  readonly sql: string
  readonly texts: Promise<Texts>
}

/** The fast path's rows, for the executor to complete, or the error of its statement. `cause` is why it stopped. */
export interface Handover {
  readonly fetched?: Fetched
  readonly cause: unknown
}

export interface RunOptions {
  readonly replay?: Replay
  readonly signal?: Cancellation
  readonly explain?: boolean
}

/** The state of one execution. Nothing in it outlives the request. */
export class Run {
  readonly access: Access
  readonly explained?: Explained[]
  readonly signal?: Cancellation
  budget: Budget
  /** Mutations and all that they select use the primary. */
  primary = false
  /** Set when the operation passes a limit, and no server has refused it for that. */
  refusal?: GraphQLError
  /** What the executor starts from, where the fast path has run a statement and could not finish. */
  handover?: Handover
  #replay?: Replay
  #gate?: Gate
  #turns?: Turns
  #stopped?: Failure
  #loaders?: Map<unknown, unknown>

  constructor(
    readonly runtime: Runtime,
    readonly context: unknown,
    { signal, explain, replay }: RunOptions = {},
  ) {
    this.access = new Access(context ?? {})
    this.budget = new Budget(runtime.limits.responseBytes)
    this.signal = signal
    this.#replay = replay
    this.explained = explain ? [] : undefined
  }

  /** The error of the fast path's statement, once: later root fields are other fields. */
  takeFailure(): unknown {
    const { handover } = this
    this.handover = undefined
    return handover?.fetched ? undefined : handover?.cause
  }

  loader<T>(key: unknown, create: () => T): T {
    this.#loaders ??= new Map()
    if (!this.#loaders.has(key)) this.#loaders.set(key, create())
    return this.#loaders.get(key) as T
  }

  read(request: ReadRequest, reason?: string, session?: Session): Promise<Texts> {
    const replay = this.#replay
    this.#replay = undefined
    if (replay?.sql === request.sql) return replay.texts
    return this.explaining(request, reason, () => session?.read(request) ?? this.runtime.database.read(request, this))
  }

  /** For the statements of resolvers, of which one request may have thousands. It must not take the whole pool. */
  readBeside(request: ReadRequest, reason?: string, session?: Session): Promise<Texts> {
    if (session) return this.read(request, reason, session)
    this.#gate ??= new Gate(STATEMENTS_AT_ONCE)
    return this.budget.claim.during(() => this.#gate!.pass(() => this.#readUnlessStopped(request, reason)))
  }

  async #readUnlessStopped(request: ReadRequest, reason?: string): Promise<Texts> {
    const stopped = this.budget.refusal ?? this.#stopped
    if (stopped) throw stopped
    try {
      return await this.step(() => this.read(request, reason))
    } catch (error) {
      const isFinal =
        error instanceof Failure && ['timeout', 'cancelled', 'unavailable', 'tooLarge'].includes(error.reason)
      if (isFinal && !this.primary) this.#stopped = error
      throw error
    }
  }

  /** Work of which one request may have much. A transaction lets nobody in, since its connection may be the application's. */
  step<T>(work: () => T | Promise<T>, session?: Session): T | Promise<T> {
    if (session) return work()
    this.#turns ??= new Turns()
    return this.#turns.take(work)
  }

  parse(text: string | null, block: Block, first = 0): unknown[] {
    if (text !== null) this.budget.holdParsed(text)
    return parseCells(text, block, this.runtime.dialect.truncates, first)
  }

  explaining<T>(
    { sql, parameters }: Pick<ReadRequest, 'sql' | 'parameters'>,
    reason: string | undefined,
    work: () => Promise<T>,
  ): Promise<T> {
    if (!this.explained) return work()
    const entry: Explained = { sql, parameters: parameters.map(printable), ms: 0, ...(reason && { reason }) }
    const started = performance.now()
    this.explained.push(entry)
    return work().finally(() => {
      entry.ms = Math.round((performance.now() - started) * 100) / 100
    })
  }
}

function printable(value: unknown): unknown {
  return typeof value === 'bigint' ? String(value) : value
}

/**
 * The run that a resolver is called in. Joinery's own entry points file it under the root value. Under another server it
 * starts with the first resolver, and is filed under the variables, the one object that each execution has of its own.
 */
export function runOf(runtime: Runtime, context: unknown, info: GraphQLResolveInfo): Run {
  const key = executionOf(runtime, info)
  let run = runtime.runs.get(key)
  if (!run) {
    run = startRun(runtime, context, info)
    runtime.runs.set(key, run)
  }
  run.primary = info.operation.operation === 'mutation'
  return run
}

const sideRuns = new WeakMap<object, Map<unknown, Run>>()

/** The run for a context that the caller chose, which must not decide what the rest of the request sees. */
export function runAs(runtime: Runtime, context: unknown, info: GraphQLResolveInfo): Run {
  const key = executionOf(runtime, info)
  const main = runtime.runs.get(key)
  const isMain = context === undefined ? key === info.rootValue : context === main?.context
  if (main && isMain) return runOf(runtime, context, info)
  const runs = sideRuns.get(key) ?? new Map<unknown, Run>()
  let run = runs.get(context)
  if (run?.runtime !== runtime) {
    run = startRun(runtime, context, info, main?.signal)
    run.budget = (main ?? runs.values().next().value ?? run).budget
    run.primary = info.operation.operation === 'mutation'
    sideRuns.set(key, runs.set(context, run))
  }
  return run
}

function executionOf(runtime: Runtime, { operation, rootValue, variableValues, path }: GraphQLResolveInfo): object {
  if (operation.operation !== 'subscription')
    return runtime.runs.has(rootValue as object) ? (rootValue as object) : variableValues
  // Each event of a subscription is a response of its own, and asks the policies anew.
  let first = path
  while (first.prev) first = first.prev
  return first
}

function startRun(runtime: Runtime, context: unknown, info: GraphQLResolveInfo, signal = signalOf(context)): Run {
  const { operation, fragments } = info
  const run = new Run(runtime, context, { signal: operation.operation === 'subscription' ? undefined : signal })
  run.refusal = checkDefinitions([operation, ...Object.values(fragments)], runtime.limits)
  return run
}

export function signalOf(context: unknown): Cancellation | undefined {
  const signal = (context as { request?: { signal?: Cancellation } } | undefined)?.request?.signal
  return typeof signal?.addEventListener === 'function' ? signal : undefined
}
