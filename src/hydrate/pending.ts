// What the hydrator leaves open in a response: the fields that have resolvers.
import {
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLResolveInfo,
  isListType,
  isNonNullType,
} from 'graphql'
import type { ObjectShape, Resolved } from '../plan/shape.js'
import { isThenable } from '../util/is-thenable.js'
import { serializerOf, UNFIT } from './serialize.js'

export type Path = GraphQLResolveInfo['path']
type Complete = (value: unknown) => unknown

/** What all rows have in common for one such field. */
export interface OpenField {
  readonly key: string
  readonly parentType: GraphQLObjectType
  /** A resolver, or the name of a column that follows one. That is read from the parent, which a resolver may change. */
  readonly source: Resolved | string
  readonly complete: Complete
}

export interface Pending {
  readonly field: OpenField
  /** The object in the response. */
  readonly target: Record<string, unknown>
  /** Undefined at the root. */
  readonly parent?: Record<string, unknown>
  /** The path of `target`. */
  readonly path?: Path
}

/** Completes a resolver's value as the executor would. Throws at an error, and at a promise or a method inside it. */
export function completerOf(type: GraphQLOutputType, selection?: ObjectShape): Complete {
  const isRequired = isNonNullType(type)
  const nullable = isRequired ? type.ofType : type
  const complete = isListType(nullable)
    ? listCompleter(completerOf(nullable.ofType, selection))
    : selection
      ? objectCompleter(selection)
      : serializerOf(nullable as GraphQLLeafType)
  return function completeValue(value) {
    if (value === null || value === undefined) {
      if (isRequired) throw UNFIT
      return null
    }
    // The executor may come to it only after Node has ended the process for an unhandled rejection.
    if (value instanceof Promise) value.then(completeValue).catch(() => {})
    if (typeof value === 'function' || value instanceof Error || isThenable(value)) throw UNFIT
    return complete ? complete(value) : value
  }
}

function listCompleter(item: Complete): Complete {
  return (list) => {
    if (!Array.isArray(list)) throw UNFIT
    return completeAll(list.length, (i) => item(list[i]))
  }
}

function objectCompleter({ outputs }: ObjectShape): Complete {
  const readers = outputs.map(({ type, shape }): Complete => {
    if (shape.kind !== 'property') return () => (shape as { value: unknown }).value
    const complete = completerOf(type, shape.selection)
    return (object) => complete((object as Record<string, unknown>)[shape.name])
  })
  return (object) => {
    if (typeof object !== 'object') throw UNFIT
    return Object.fromEntries(completeAll(outputs.length, (i) => [outputs[i]!.key, readers[i]!(object)]))
  }
}

/** Goes on after an error, to find each promise. */
function completeAll<T>(length: number, complete: (position: number) => T): T[] {
  const values: T[] = []
  for (let i = 0; i < length; i++) {
    try {
      values.push(complete(i))
    } catch {}
  }
  if (values.length < length) throw UNFIT
  return values
}
