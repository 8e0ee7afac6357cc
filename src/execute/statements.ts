import { LRUCache } from 'lru-cache'
import type { ReadRequest, Texts } from '../db/driver.js'
import type { Strategy } from '../plan/oversize/strategies.js'
import { type Plan, planKey } from '../plan/plan.js'
import { compilePlan, onlyListOf } from '../sql/compile.js'
import { type CompileTarget, maxBytesOf, type Statement } from '../sql/compiler.js'

const MAX_STATEMENTS = 1_000
const MAX_CHARACTERS = 16 * 2 ** 20

let lastName = 0

/** A statement that can be run with the values of any plan of its shape. */
export interface Compiled extends Pick<Statement, 'sql' | 'chains' | 'tables' | 'compared' | 'bind'> {
  request(values: readonly unknown[]): ReadRequest
  /** The cells of a root plan as one text, from the statement's results. */
  rootText(texts: Texts): string | null
}

/** The SQL of recent plans. */
export class Statements {
  readonly cache = new LRUCache<string, Compiled>({ max: MAX_STATEMENTS, maxSize: MAX_CHARACTERS })

  constructor(
    readonly target: CompileTarget,
    private readonly prepares: boolean,
  ) {}

  /** `values` is the number of the plan's values. */
  for(plan: Plan, strategy: Strategy, values = 0): Compiled {
    const { wideSorts, seedFromFullTable, prefetchChains } = strategy
    const key = `${planKey(plan)} ${wideSorts} ${seedFromFullTable} ${prefetchChains && values}`
    let compiled = this.cache.get(key)
    if (!compiled) {
      const statement = compilePlan(plan, this.target, strategy, values)
      compiled = this.#compiled(statement, onlyListOf(plan) !== undefined)
      this.cache.set(key, compiled, { size: key.length + statement.sql.length })
    }
    return compiled
  }

  #compiled({ uninterruptible, assumed, ...statement }: Statement, isByRow: boolean): Compiled {
    const { sql, bind } = statement
    const maxBytes = maxBytesOf(this.target.limits)
    const name = this.prepares ? `joinery_${++lastName}` : undefined
    const { preparesLazily, truncates: isCounted } = this.target.dialect
    let isWorthIt = !preparesLazily
    return {
      ...statement,
      rootText(texts) {
        if (!isByRow) return texts[0]!
        return texts.includes(null) ? null : `[${(isCounted ? [...texts, texts.length] : texts).join(',')}]`
      },
      request(values) {
        const request = {
          sql,
          parameters: bind(values),
          name: isWorthIt ? name : undefined,
          maxBytes,
          uninterruptible,
          assumed,
        }
        isWorthIt = true
        return request
      },
    }
  }
}
