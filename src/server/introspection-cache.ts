// Editors and code generators repeat one introspection query, whose answer takes seconds to compute on a large schema.

import { type ExecutionArgs, type ExecutionResult, type GraphQLSchema, getOperationAST, Kind, print } from 'graphql'
import { LRUCache } from 'lru-cache'
import { lazyData } from '../execute/lazy-data.js'
import { LONG_BODY } from './stringify.js'

const MAX_ANSWERS = 4
/** For all answers of a schema together. */
const MAX_BYTES = 2 ** 27

interface Answer {
  readonly json: Buffer
  readonly keys: readonly string[]
}

/** Keeps long answers as the bytes of their JSON, which stay off the heap and need no serializing. */
export class IntrospectionCache {
  readonly #answers = new WeakMap<GraphQLSchema, LRUCache<string, Answer>>()

  /** Answers from the cache where it can, and otherwise calls `execute`. */
  execute<Result>(args: ExecutionArgs, execute: (args: ExecutionArgs) => Result): Result | ExecutionResult {
    const key = keyOf(args)
    if (key === undefined) return execute(args)
    const answers = this.#answersOf(args.schema)
    const known = answers.get(key)
    if (known) return { data: lazyData(known.json, known.keys) }
    // Introspection is synchronous. A promise has no `data`, and is passed on.
    const result = execute(args)
    const { data, errors, extensions } = result as ExecutionResult
    if (!data || errors || extensions) return result
    const answer = { json: Buffer.from(JSON.stringify({ data })), keys: Object.keys(data) }
    if (answer.json.length <= LONG_BODY) return result
    answers.set(key, answer)
    return { data: lazyData(answer.json, answer.keys) }
  }

  #answersOf(schema: GraphQLSchema): LRUCache<string, Answer> {
    if (!this.#answers.has(schema)) {
      const sizeCalculation = ({ json }: Answer, key: string) => json.length + key.length
      this.#answers.set(schema, new LRUCache({ max: MAX_ANSWERS, maxSize: MAX_BYTES, sizeCalculation }))
    }
    return this.#answers.get(schema)!
  }
}

/** Undefined for an operation that selects anything but the schema's description of itself. */
function keyOf({ document, operationName, variableValues }: ExecutionArgs): string | undefined {
  const operation = getOperationAST(document, operationName)
  const isIntrospection =
    operation?.operation === 'query' &&
    operation.selectionSet.selections.every((node) => node.kind === Kind.FIELD && node.name.value.startsWith('__'))
  return isIntrospection ? JSON.stringify([print(document), operationName ?? null, variableValues ?? {}]) : undefined
}
