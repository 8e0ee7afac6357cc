// Editors and code generators repeat one introspection query, whose answer takes seconds to compute on a large schema.
import { type ExecutionArgs, type ExecutionResult, type GraphQLSchema, getOperationAST, Kind, print } from 'graphql'
import { LRUCache } from 'lru-cache'
import { LONG_BODY } from './stringify.js'

const MAX_ANSWERS = 4
/** For all answers of a schema together. */
const MAX_BYTES = 2 ** 27

interface Answer {
  readonly json: Buffer
  readonly keys: readonly string[]
}

type Data = Record<string, unknown>

/** Keeps long answers as the bytes of their JSON, which stay off the heap and need no serializing. */
export class IntrospectionCache {
  readonly #answers = new WeakMap<GraphQLSchema, LRUCache<string, Answer>>()
  readonly #unread = new WeakMap<object, Answer>()

  /** Answers from the cache where it can, and otherwise calls `execute`. */
  execute<Result>(args: ExecutionArgs, execute: (args: ExecutionArgs) => Result): Result | ExecutionResult {
    const key = keyOf(args)
    if (key === undefined) return execute(args)
    const answers = this.#answersOf(args.schema)
    const known = answers.get(key)
    if (known) return { data: this.#lazyData(known) }
    // Introspection is synchronous. A promise has no `data`, and is passed on.
    const result = execute(args)
    const { data, errors, extensions } = result as ExecutionResult
    if (!data || errors || extensions) return result
    const answer = { json: Buffer.from(JSON.stringify({ data })), keys: Object.keys(data) }
    if (answer.json.length <= LONG_BODY) return result
    answers.set(key, answer)
    return { data: this.#lazyData(answer) }
  }

  /** The JSON of a result from this cache, unless a plugin has read its data or added to it. */
  jsonOf(result: unknown): Buffer | undefined {
    const { data, errors, extensions } = result as ExecutionResult
    const answer = data && !errors && !extensions ? this.#unread.get(data) : undefined
    return answer && String(Object.keys(data!)) === String(answer.keys) ? answer.json : undefined
  }

  /** Parses the JSON when a field is first used, so that each request has a copy that its plugins may change. */
  #lazyData(answer: Answer): Data {
    const data: Data = Object.create(null)
    let parsed: Data | undefined
    const own = (): Data => {
      this.#unread.delete(data)
      parsed ??= JSON.parse(answer.json.toString()).data as Data
      return parsed
    }
    for (const key of answer.keys) {
      const set = (value: unknown) => void Reflect.set(own(), key, value)
      Object.defineProperty(data, key, { enumerable: true, configurable: true, get: () => own()[key], set })
    }
    this.#unread.set(data, answer)
    return data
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
