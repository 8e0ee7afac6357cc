// `context.joinery`.
import type { JoineryContext } from '../config/types.js'
import { underSettings } from '../db/kysely.js'
import { load } from './load.js'
import { RequestState, type Runtime, signalOf, stateOf } from './request-state.js'
import { settingsFor } from './session.js'

type Joinery = JoineryContext['joinery']

/**
 * V8 puts an object literal's getter, and a closure that is assigned to a property, straight into its old generation.
 * Either would keep each request in memory until a full garbage collection.
 */
class RequestJoinery implements Joinery {
  readonly #runtime: Runtime
  readonly #context: unknown
  #db?: Joinery['db']

  constructor(
    runtime: Runtime,
    context: unknown,
    readonly load: Joinery['load'],
    readonly transaction: Joinery['transaction'],
  ) {
    this.#runtime = runtime
    this.#context = context
  }

  get db(): Joinery['db'] {
    const { session, database, db, kyselyOn } = this.#runtime
    this.#db ??= session
      ? kyselyOn(underSettings(database.primary, () => settingsFor(session, this.#context ?? {})))
      : db
    return this.#db
  }
}

export function joineryFor(runtime: Runtime, context: unknown): Joinery {
  return new RequestJoinery(
    runtime,
    context,
    (info, options) => load(stateOf(runtime, context, info), info, options),
    (work) => runtime.transaction(new RequestState(runtime, context, { signal: signalOf(context) }), work),
  )
}

/** The context with `joinery` in it, also under a server that knows nothing of Joinery. */
export function withJoinery(runtime: Runtime, context: unknown): unknown {
  if (typeof context !== 'object' || context === null) return { joinery: joineryFor(runtime, context) }
  if (Object.hasOwn(context, 'joinery')) return context
  // Not enumerable: a copy of the context with another user in it must not keep functions that are bound to this one.
  const target = Object.isExtensible(context) ? context : Object.create(context)
  return Object.defineProperty(target, 'joinery', {
    value: joineryFor(runtime, context),
    configurable: true,
    writable: true,
  })
}
