// Lets one plan serve many requests. A value that is only compared with a column is planned as an Operand, and can be
// replaced. Every other value is part of the plan's key.
import { isRaw, type RawExpression } from '../../config/raw.js'
import { Operand } from '../operand.js'
import { COMPARING, OPERATORS, sizeOf } from '../rows/operators.js'
import { expressionOf, RowUse, userSql } from '../user-sql.js'

/** What a value stands for: an operand, the list of `in`, a filter or a part of one, or anything else. */
export type Use = 'operand' | 'list' | 'filter' | 'other'

/** What follows a name in a filter, where that is no filter. */
export const USES = new Map<string, Use>([
  ...[...OPERATORS, 'orderBy'].map((name) => [name, 'other'] as const),
  ...COMPARING.map((name) => [name, 'operand'] as const),
  ['in', 'list'],
  ['notIn', 'list'],
])

const isScalar = (value: unknown) =>
  typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint' || value instanceof Date

const isShortList = (value: unknown): value is unknown[] =>
  Array.isArray(value) && value.length > 0 && Number.isFinite(sizeOf(value.length)) && [...value].every(isScalar)

/** The operands and the key of one request. */
export class Abstraction {
  #key = ''
  #isPlain = true

  constructor(readonly operands: unknown[] = []) {}

  /**
   * The key of what was taken since the last call. It is equal for values that differ only in their operands, and
   * undefined where a value cannot be told by its text.
   */
  endKey(): string | undefined {
    const key = this.#isPlain ? this.#key : undefined
    this.#key = ''
    this.#isPlain = true
    return key
  }

  variables(coerced: Readonly<Record<string, unknown>>, uses: ReadonlyMap<string, Use>): Record<string, unknown> {
    const variables = Object.create(null)
    for (const name in coerced) {
      this.#key += `${name}=`
      variables[name] = this.take(coerced[name], uses.get(name) ?? 'other')
    }
    return variables
  }

  /** A copy of the value, with an Operand in the place of each operand. */
  take(value: unknown, use: Use): unknown {
    if (use === 'operand' && isScalar(value)) return this.#operand(value, '?,')
    if (use === 'list' && isShortList(value)) return this.#operand(value, `?${sizeOf(value.length)},`)
    if (typeof value !== 'object' || value === null) {
      this.#isPlain &&=
        value === undefined || ['string', 'boolean', 'object'].includes(typeof value) || Number.isFinite(value)
      this.#key += this.#isPlain ? `${JSON.stringify(value)},` : ''
      return value
    }
    if (Array.isArray(value)) {
      this.#key += '['
      const items = Array.from(value, (item) => this.take(item, use === 'filter' ? use : 'other'))
      this.#key += ']'
      return items
    }
    if (![null, Object.prototype].includes(Object.getPrototypeOf(value))) {
      this.#isPlain = false
      return value
    }
    const copy = Object.create(null)
    this.#key += '{'
    for (const [name, item] of Object.entries(value)) {
      // Each `whereRaw` has a name of its own, which means nothing.
      this.#key += isRaw(name) ? '$' : JSON.stringify(name)
      const isExpression = typeof item === 'function' && (isRaw(name) || name === 'build')
      copy[name] = isExpression
        ? this.expression(item as RawExpression)
        : this.take(item, use === 'filter' ? (USES.get(name) ?? use) : 'other')
    }
    this.#key += '}'
    return copy
  }

  /** The user's SQL, whose text is in the key and whose values are operands. */
  expression(build: RawExpression): RawExpression {
    const { template, slots } = userSql(build)
    this.#key += `(${JSON.stringify(template.id)}`
    const taken = slots.map((slot) => {
      if (!(slot instanceof RowUse)) return this.take(slot, Array.isArray(slot) ? 'list' : 'operand')
      this.#key += 'row'
      return new RowUse(this.take(slot.use, 'filter') as RowUse['use'])
    })
    this.#key += ')'
    return expressionOf({ template, slots: taken })
  }

  #operand(value: unknown, key: string): Operand {
    this.#key += key
    return new Operand(this.operands.push(value) - 1, value)
  }
}
