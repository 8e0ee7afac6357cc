import {
  type DocumentNode,
  GraphQLError,
  NoSchemaIntrospectionCustomRule,
  parse,
  specifiedRules,
  validate,
} from 'graphql'
import { LRUCache } from 'lru-cache'
import type { Core } from './core.js'
import { parseWithin, validateWithin } from './limits/operations.js'

const MAX_DOCUMENTS = 500
/** In characters. A syntax tree takes about a hundred times the room of its text. */
const MAX_SOURCE_LENGTH = 2 ** 19

export function cacheByText<T extends object>(): LRUCache<string, T> {
  return new LRUCache({ max: MAX_DOCUMENTS, maxSize: MAX_SOURCE_LENGTH, sizeCalculation: (_, text) => text.length + 1 })
}

export type Checked = { document: DocumentNode; errors?: undefined } | { errors: readonly GraphQLError[] }

/** Parses, limits and validates the text of operations, and remembers recent ones. */
export class Documents {
  readonly #valid = cacheByText<DocumentNode>()
  readonly #given = new WeakSet<DocumentNode>()

  constructor(private readonly core: Core) {}

  check(query: string | DocumentNode): Checked {
    const known = typeof query === 'string' ? this.#valid.get(query) : this.#given.has(query) && query
    if (known) return { document: known }
    const { config, runtime, schema } = this.core
    let document: DocumentNode
    try {
      document =
        typeof query === 'string' ? parseWithin(runtime.limits, query, (options) => parse(query, options)) : query
    } catch (error) {
      if (error instanceof GraphQLError) return { errors: [error] }
      throw error
    }
    const rules = config.introspection === false ? [...specifiedRules, NoSchemaIntrospectionCustomRule] : specifiedRules
    const errors = validateWithin(runtime.limits, document, () => validate(schema, document, rules))
    if (errors.length > 0) return { errors }
    if (typeof query === 'string') this.#valid.set(query, document)
    else this.#given.add(query)
    return { document }
  }
}
