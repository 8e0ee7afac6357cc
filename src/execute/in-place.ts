// Calls resolvers on a response that is otherwise built. This serves only answers without errors. At anything else the
// executor takes over, and is given what each resolver has returned so far, so that none is called twice.
import { type GraphQLResolveInfo, getArgumentValues, responsePathAsArray } from 'graphql'
import type { Path, Pending } from '../hydrate/pending.js'
import { isThenable } from '../util/is-thenable.js'

/** The part of `info` that is the same for all fields of a request. */
export type Execution = Pick<
  GraphQLResolveInfo,
  'schema' | 'fragments' | 'rootValue' | 'operation' | 'variableValues'
> & { readonly signal?: AbortSignal }

/**
 * For the path of each field that has been resolved: a function that returns or throws the same again. It gives the
 * executor's parent what resolvers have changed in the first one.
 */
export type Replays = ReadonlyMap<string, (parent: unknown) => unknown>

export function pathKey(path: Path): string {
  return responsePathAsArray(path).join('.')
}

class Thrown {
  constructor(readonly error: unknown) {}
}

/** Resolves to undefined once the response is complete. */
export async function resolveInPlace(
  pending: readonly Pending[],
  context: unknown,
  { schema, fragments, operation, variableValues, rootValue, signal }: Execution,
): Promise<Replays | undefined> {
  const outcomes = new Array<unknown>(pending.length)
  const waiting: PromiseLike<unknown>[] = []
  // graphql 17 has these two in `info`, and Yoga has `signal`.
  const getAbortSignal = () => signal
  const getAsyncHelpers = () => asyncHelpersOf(context)
  let called = 0
  try {
    for (const { field, target, parent, path } of pending) {
      const { key, source, parentType, complete } = field
      if (typeof source === 'string') {
        const value = parent![source]
        if (value !== undefined) target[key] = complete(value)
        outcomes[called++] = value
        continue
      }
      const { definition, nodes, resolve } = source
      const args = definition.args.length > 0 ? getArgumentValues(definition, nodes[0]!, variableValues) : {}
      const info = {
        fieldName: definition.name,
        fieldNodes: nodes,
        returnType: definition.type,
        parentType,
        path: { prev: path, key, typename: parentType.name },
        schema,
        fragments,
        rootValue,
        operation,
        variableValues,
        signal,
        getAbortSignal,
        getAsyncHelpers,
      }
      let value: unknown
      try {
        value = resolve(parent ?? rootValue, args, context, info)
      } catch (error) {
        outcomes[called++] = new Thrown(error)
        throw error
      }
      // A query builder runs its statement again on each call of `then`.
      const promise = isThenable(value) ? Promise.resolve(value) : undefined
      outcomes[called++] = promise ?? value
      if (promise) waiting.push(promise.then((settled) => (target[key] = complete(settled))))
      else target[key] = complete(value)
    }
    if (waiting.length > 0) await Promise.all(waiting)
    return undefined
  } catch {
    // The executor reports the error, and those of the promises.
    void Promise.allSettled(waiting)
    return replaysOf(pending.slice(0, called), outcomes)
  }
}

function replaysOf(called: readonly Pending[], outcomes: readonly unknown[]): Replays {
  return new Map(
    called.map(({ field: { key }, path, parent }, i) => {
      const outcome = outcomes[i]
      const replay = (next: unknown) => {
        Object.assign(next as object, parent)
        if (outcome instanceof Thrown) throw outcome.error
        return outcome
      }
      return [pathKey({ prev: path, key, typename: undefined }), replay]
    }),
  )
}

function asyncHelpersOf(context: unknown) {
  const { waitUntil } = context as { waitUntil?: (promise: unknown) => void }
  return {
    promiseAll: Promise.all.bind(Promise),
    track: (values: readonly unknown[]) => waitUntil?.(Promise.allSettled(values)),
  }
}
