import { type GraphQLResolveInfo, getNamedType, getNullableType, isListType } from 'graphql'
import type { JoineryContext, LoadOptions } from '../config/types.js'
import { planRowSet } from '../plan/fields/row.js'
import { didYouMean } from '../util/suggest.js'
import { loadRoot } from './loaders.js'
import { type RequestState, type Runtime, stateOf } from './request-state.js'

const OPTIONS = ['where', 'orderBy', 'limit', 'offset', 'trashed']

/** Plans the whole selection of the calling resolver. Calls that are made in one turn share a statement. */
export async function load(state: RequestState, info: GraphQLResolveInfo, options: LoadOptions = {}): Promise<unknown> {
  const type = getNamedType(info.returnType).name
  const entity = state.runtime.model.entities.get(type)
  if (!entity) throw new Error(`load() needs a field that returns a mapped type or a list of one, and ${type} is none.`)
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key))
  if (unknown) throw new Error(`load() has no option "${unknown}".${didYouMean(unknown, OPTIONS)}`)
  const args = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== null && value !== undefined))
  const use = isListType(getNullableType(info.returnType)) ? 'list' : 'one'
  return loadRoot(state, {
    info,
    args,
    plan: (p, slot, selected) => planRowSet(p, slot, { use, entity, equalities: [], args, trusted: true }, selected),
  })
}

export function loadingContext(runtime: Runtime, context: unknown): JoineryContext {
  return { joinery: { load: (info, options) => load(stateOf(runtime, context, info), info, options) } }
}

/** The context with `joinery` in it, also under a server that knows nothing of Joinery. */
export function provideLoad(runtime: Runtime, context: unknown): unknown {
  if (typeof context !== 'object' || context === null) return loadingContext(runtime, context)
  if (Object.hasOwn(context, 'joinery')) return context
  // Not enumerable: a copy of the context with another user in it must not keep a `load` that is bound to this one.
  const target = Object.isExtensible(context) ? context : Object.create(context)
  return Object.defineProperty(target, 'joinery', {
    value: loadingContext(runtime, context).joinery,
    configurable: true,
    writable: true,
  })
}
