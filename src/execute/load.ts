import { type GraphQLResolveInfo, getNamedType, getNullableType, isListType } from 'graphql'
import type { LoadOptions } from '../config/types.js'
import { planRowSet } from '../plan/fields/row.js'
import { didYouMean } from '../util/suggest.js'
import type { FieldRequest } from './fetch.js'
import { loadRoot } from './loaders.js'
import type { RequestState, Runtime } from './request-state.js'

const OPTIONS = ['where', 'orderBy', 'limit', 'offset', 'trashed']

/** Plans the whole selection of the calling resolver. Calls that are made in one turn share a statement. */
export async function load(state: RequestState, info: GraphQLResolveInfo, options?: LoadOptions): Promise<unknown> {
  return loadRoot(state, loadRequest(state.runtime, info, options))
}

export function loadRequest({ model }: Runtime, info: GraphQLResolveInfo, options: LoadOptions = {}): FieldRequest {
  const type = getNamedType(info.returnType).name
  const entity = model.entities.get(type)
  if (!entity) throw new Error(`load() needs a field that returns a mapped type or a list of one, and ${type} is none.`)
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key))
  if (unknown) throw new Error(`load() has no option "${unknown}".${didYouMean(unknown, OPTIONS)}`)
  const args = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== null && value !== undefined))
  const use = isListType(getNullableType(info.returnType)) ? 'list' : 'one'
  return {
    info,
    args,
    plan: (p, slot, selected) => planRowSet(p, slot, { use, entity, equalities: [], args, trusted: true }, selected),
  }
}
