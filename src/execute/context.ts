// `context.joinery`.
import type { JoineryContext } from '../config/types.js'
import { underSettings } from '../db/kysely.js'
import { load } from './load.js'
import { RequestState, type Runtime, signalOf, stateOf } from './request-state.js'
import { settingsFor } from './session.js'

export function joineryFor(runtime: Runtime, context: unknown): JoineryContext['joinery'] {
  const { session, database } = runtime
  let db = session ? undefined : runtime.db
  return {
    load: (info, options) => load(stateOf(runtime, context, info), info, options),
    transaction: (work) => runtime.transaction(new RequestState(runtime, context, { signal: signalOf(context) }), work),
    get db() {
      db ??= runtime.kyselyOn(underSettings(database.primary, () => settingsFor(session!, context ?? {})))
      return db
    },
  }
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
