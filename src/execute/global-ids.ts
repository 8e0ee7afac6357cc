// Under `relay`, rows and the parents of resolvers keep the plain key. It becomes a global id as it is served.
import type { GraphQLFieldResolver } from 'graphql'
import type { Binding } from '../api/bindings.js'
import type { Model } from '../model/model.js'
import { isThenable } from '../util/is-thenable.js'
import { toGlobalId } from '../values/global-id.js'

export function withGlobalId<Args>(
  model: Model,
  { type, name }: Binding,
  resolve: GraphQLFieldResolver<unknown, unknown, Args>,
): typeof resolve {
  if (name !== 'id' || !model.globalIds.has(type)) return resolve
  const served = (key: unknown) =>
    key === null || key === undefined || key instanceof Error ? key : toGlobalId(type, key)
  return (...given) => {
    const key = resolve(...given)
    return isThenable(key) ? key.then(served) : served(key)
  }
}
