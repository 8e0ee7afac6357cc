import type { GraphQLError, GraphQLResolveInfo } from 'graphql'
import type { Kysely } from 'kysely'
import type { Config } from '../config/types.js'
import type { JoineryTransaction } from '../config/write-rules.js'
import type { Database, Session } from '../db/database.js'
import type { ReadRequest, Texts } from '../db/driver.js'
import type { Lender } from '../db/kysely.js'
import type { LocalSettings } from '../db/local-settings.js'
import type { Cancellation } from '../db/supervise.js'
import { Failure } from '../failure.js'
import { parseCells } from '../hydrate/cells.js'
import type { Fetched } from '../hydrate/fetched.js'
import { Budget } from '../limits/budget.js'
import { checkDefinitions } from '../limits/operations.js'
import { Access } from '../plan/access.js'
import type { QueryBlock } from '../plan/plan.js'
import type { PlannerSettings } from '../plan/selection.js'
import type { Dialect } from '../sql/dialects/dialect.js'
import { Semaphore } from '../util/semaphore.js'
import { TimeSlicer } from '../util/time-slicer.js'
import type { Executions } from './executions.js'
import type { Replays } from './in-place.js'
import type { LiveQueries } from './live/hub.js'
import { settingsFor } from './session.js'
import type { Statements } from './statements.js'

const STATEMENTS_AT_ONCE = 4

/** What all requests of a gateway share. */
export interface Runtime extends PlannerSettings {
  readonly database: Database
  readonly statements: Statements
  readonly dialect: Dialect
  /** A field has the name of a property that every object inherits. */
  readonly hasInheritedNames: boolean
  readonly triggerMessages: boolean
  readonly session: Config['session']
  /** `gateway.db`. */
  readonly db: Kysely<unknown>
  /** Kysely on other connections than those of `db`, with its plugins. */
  kyselyOn(lender: Lender): Kysely<unknown>
  /** `joinery.transaction`. */
  transaction<T>(state: RequestState, work: (tx: JoineryTransaction) => T | Promise<T>): Promise<T>
  readonly requests: Executions
  live?: LiveQueries
}

export interface Explained {
  sql: string
  parameters: unknown[]
  ms: number
  /** Why this statement was needed beside the first. */
  reason?: string
}

/** The fast path's rows, for the executor to complete, or the error of its statement. `cause` is why it stopped. */
export interface Handover {
  readonly fetched?: Fetched
  readonly replays?: Replays
  readonly cause: unknown
}

export interface RequestOptions {
  readonly signal?: Cancellation
  readonly explain?: boolean
}

/** The state of one execution. Nothing in it outlives the request. */
export class RequestState {
  readonly access: Access
  readonly explained?: Explained[]
  readonly signal?: Cancellation
  budget: Budget
  /** Mutations and all that they select use the primary. */
  primary = false
  /** Set when the operation passes a limit, and no server has already refused the operation. */
  refusal?: GraphQLError
  /** What the executor starts from, where the fast path has run a statement and could not finish. */
  handover?: Handover
  replays?: Replays
  #settings?: Promise<LocalSettings>
  #semaphore?: Semaphore
  #slicer?: TimeSlicer
  #stopped?: Failure
  #loaders?: Map<unknown, unknown>

  constructor(
    readonly runtime: Runtime,
    readonly context: unknown,
    { signal, explain }: RequestOptions = {},
  ) {
    this.access = new Access(context ?? {})
    this.budget = new Budget(runtime.limits.responseBytes)
    this.signal = signal
    this.explained = explain ? [] : undefined
  }

  /** The error of the fast path's statement, returned only once, since it does not apply to later root fields. */
  takeFailure(): unknown {
    const { handover } = this
    this.handover = undefined
    return handover?.fetched ? undefined : handover?.cause
  }

  /** Resolvers find the request state by the root value, so each execution gets one of its own. */
  rootValueOver(given: unknown): object {
    return this.runtime.requests.attach(Object.create(typeof given === 'object' ? given : null), this)
  }

  loader<T>(key: unknown, create: () => T): T {
    this.#loaders ??= new Map()
    if (!this.#loaders.has(key)) this.#loaders.set(key, create())
    return this.#loaders.get(key) as T
  }

  read(request: ReadRequest, reason?: string, session?: Session): Promise<Texts> {
    const { database } = this.runtime
    const send = (sent: ReadRequest) =>
      this.explaining(sent, reason, () => session?.read(sent) ?? database.read(sent, this))
    // A transaction has its settings already.
    const settings = session ? undefined : this.settings()
    return settings ? settings.then((given) => send({ ...request, settings: given })) : send(request)
  }

  /** Undefined without a `session` in the config. */
  settings(): Promise<LocalSettings> | undefined {
    const { session } = this.runtime
    this.#settings ??= session && settingsFor(session, this.access.context)
    return this.#settings
  }

  /**
   * Runs a resolver's statement with limited concurrency. One request may have thousands, and must not take the whole
   * pool.
   */
  readThrottled(request: ReadRequest, reason?: string, session?: Session): Promise<Texts> {
    if (session) return this.read(request, reason, session)
    this.#semaphore ??= new Semaphore(STATEMENTS_AT_ONCE)
    return this.budget.claim.during(() => this.#semaphore!.run(() => this.#readUnlessStopped(request, reason)))
  }

  async #readUnlessStopped(request: ReadRequest, reason?: string): Promise<Texts> {
    const stopped = this.budget.refusal ?? this.#stopped
    if (stopped) throw stopped
    try {
      return await this.yieldThen(() => this.read(request, reason))
    } catch (error) {
      const isFinal =
        error instanceof Failure && ['timeout', 'cancelled', 'unavailable', 'tooLarge'].includes(error.reason)
      if (isFinal && !this.primary) this.#stopped = error
      throw error
    }
  }

  /**
   * Runs `work`, first yielding to the event loop if this request has held it for too long. Never yields inside a
   * transaction, because the connection may be shared with the application.
   */
  yieldThen<T>(work: () => T | Promise<T>, session?: Session): T | Promise<T> {
    if (session) return work()
    this.#slicer ??= new TimeSlicer()
    return this.#slicer.run(work)
  }

  parse(text: string | null, block: QueryBlock, first = 0): unknown[] {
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
 * The request state that a resolver is called in. Joinery's own entry points store it under the root value. Under
 * another server it starts with the first resolver, and is stored under the variables, the one object that each
 * execution has of its own.
 */
export function stateOf(runtime: Runtime, context: unknown, info: GraphQLResolveInfo): RequestState {
  const key = executionOf(runtime, info)
  let state = runtime.requests.get(key)
  if (!state) {
    state = startRequest(runtime, context, info)
    runtime.requests.set(key, state)
  }
  state.primary ||= info.operation.operation === 'mutation'
  return state
}

const sideRequests = new WeakMap<object, Map<unknown, RequestState>>()

/** The request state for a context that the caller chose, which must not decide what the rest of the request sees. */
export function stateAs(runtime: Runtime, context: unknown, info: GraphQLResolveInfo): RequestState {
  const key = executionOf(runtime, info)
  const main = runtime.requests.get(key)
  const isMain = context === undefined ? key === info.rootValue : context === main?.context
  if (main && isMain) return stateOf(runtime, context, info)
  const requests = sideRequests.get(key) ?? new Map<unknown, RequestState>()
  let state = requests.get(context)
  if (state?.runtime !== runtime) {
    state = startRequest(runtime, context, info, main?.signal)
    state.budget = (main ?? requests.values().next().value ?? state).budget
    state.primary = info.operation.operation === 'mutation'
    sideRequests.set(key, requests.set(context, state))
  }
  return state
}

function executionOf(runtime: Runtime, { operation, rootValue, variableValues, path }: GraphQLResolveInfo): object {
  if (runtime.requests.get(rootValue)) return rootValue as object
  if (operation.operation !== 'subscription') return variableValues
  // Each event of a subscription is a response of its own, and asks the policies anew.
  let first = path
  while (first.prev) first = first.prev
  return first
}

function startRequest(
  runtime: Runtime,
  context: unknown,
  info: GraphQLResolveInfo,
  signal = signalOf(context),
): RequestState {
  const { operation, fragments } = info
  const state = new RequestState(runtime, context, {
    signal: operation.operation === 'subscription' ? undefined : signal,
  })
  state.refusal = checkDefinitions([operation, ...Object.values(fragments)], runtime.limits)
  return state
}

export function signalOf(context: unknown): Cancellation | undefined {
  const signal = (context as { request?: { signal?: Cancellation } } | undefined)?.request?.signal
  return typeof signal?.addEventListener === 'function' ? signal : undefined
}
