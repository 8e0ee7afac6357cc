// The resolvers of a live field.
import { isDeepStrictEqual } from 'node:util'
import type { GraphQLFieldResolver } from 'graphql'
import { Fetched } from '../../hydrate/fetched.js'
import { checkDefinitions } from '../../limits/operations.js'
import type { Arguments } from '../../plan/selection.js'
import type { Runtime } from '../request-state.js'
import { LiveEvent } from './subscriber.js'

type Resolve = GraphQLFieldResolver<unknown, unknown, Arguments>

export function liveSubscribe({ live, limits }: Runtime): Resolve {
  return (_root, args, context, { schema, fragments, rootValue, operation, variableValues }) => {
    const refusal = checkDefinitions([operation, ...Object.values(fragments)], limits)
    if (refusal) throw refusal
    return live!.subscribe({ schema, fragments, rootValue, operation, variableValues }, args, context)
  }
}

/** `read` is the resolver that the field has in `Query`. */
export function liveResolve(read: Resolve): Resolve {
  return (event, args, context, info) => {
    const { error, fetched, args: planned } = event instanceof LiveEvent ? event.outcome : ({} as LiveEvent['outcome'])
    if (error !== undefined) throw error
    // A wrapper may have changed the arguments.
    const found = isDeepStrictEqual({ ...args }, { ...planned }) && Fetched.field(fetched, info.fieldNodes[0]!)
    return found ? found.value : read(event, args, context, info)
  }
}
