import type { Engine, SqlType } from '../catalog.js'
import type { Limits } from '../config/types.js'
import { limitExceeded } from '../errors.js'
import { maxParts } from '../limits/operations.js'
import type { Entity } from '../model/model.js'
import { encodeValue } from '../values/encode.js'
import type { Access } from './access.js'
import { Operand, type OperandUse, plainValue } from './operand.js'
import type { Prefilter } from './oversize/prefilter.js'
import type { Presort } from './oversize/presort.js'
import { ONE_STATEMENT } from './oversize/strategies.js'
import type { Filter, Param } from './plan.js'

/** The state of planning one statement, as far as filters, orders and paths need it. */
export class PlanContext {
  /** What the plan's params stand for: encoded values, lists of them, or lists of tuples of them. */
  readonly values: unknown[] = []
  readonly operands: OperandUse[] = []
  /** False once the plan's form depends on the value of an Operand. */
  reusable = true
  /** Under the strategy `prefetch`: the filters and orders that must be answered before the plan runs. */
  readonly prefetches: (Prefilter | Presort)[] = []
  readonly #policies = new Map<Entity, { filter: Filter; parts: number }>()
  #parts = 0

  constructor(
    readonly engine: Engine,
    readonly limits: Limits,
    readonly access: Access,
    readonly strategy = ONE_STATEMENT,
  ) {}

  /**
   * Counts a part of a filter. A variable can be used by every field, so the size of a request does not bound the
   * number of parts.
   */
  count(parts: number): void {
    this.#parts += parts
    const { listSize } = this.limits
    if (this.#parts > maxParts(this.limits))
      throw limitExceeded('listSize', listSize, 'The size of all filters together')
  }

  /** All uses of a type's policy share one filter and its params, so that the compiler can tell where it holds already. */
  once(entity: Entity, plan: () => Filter): Filter {
    const known = this.#policies.get(entity)
    if (known) {
      this.count(known.parts)
      return known.filter
    }
    const before = this.#parts
    const filter = plan()
    this.#policies.set(entity, { filter, parts: this.#parts - before })
    return filter
  }

  /** Encodes a value or an Operand for a type, and binds it. Undefined for a value that does not fit the type. */
  bind(given: unknown, type: SqlType): Param | undefined {
    const { engine } = this
    return this.bindAs(given, (value) => encodeValue(value, type, engine))
  }

  /** Binds what `encode` makes of a value, unless that is undefined. A cached plan calls `encode` for each request. */
  bindAs(given: unknown, encode: (value: unknown) => unknown): Param | undefined {
    const isOperand = given instanceof Operand
    const encoded = encode(plainValue(given))
    if (encoded === undefined) {
      this.reusable &&= !isOperand
      return undefined
    }
    const param = this.param(encoded)
    if (isOperand) this.operands.push({ index: given.index, param, encode: (next) => encode(given.convert(next)) })
    return param
  }

  /** Binds a value as it is: an encoded value, a list of them or a pattern. */
  param(value: unknown): Param {
    this.count(partsOf(value))
    return this.values.push(value) - 1
  }
}

/** What a param counts towards the size of all filters. */
export function partsOf(value: unknown): number {
  const ofOne = (one: unknown) => 1 + (String(one).length >> 7)
  return Array.isArray(value) ? value.reduce((sum, one) => sum + ofOne(one), 0) : ofOne(value)
}

/** Who wrote a filter or an order, and where in it we are. */
export interface FilterOrigin {
  /** Whether the config wrote it. The config may name any column or relation, and no field policy applies to it. */
  readonly trusted: boolean
  /** Inside a policy, other types' policies do not apply. */
  readonly policy: boolean
  /** For messages, such as `where.author.name`. */
  readonly at: string
  readonly depth: number
}

export function client(at: string): FilterOrigin {
  return { trusted: false, policy: false, at, depth: 0 }
}

export function configured(at: string, within?: FilterOrigin): FilterOrigin {
  return { trusted: true, policy: within?.policy ?? false, at, depth: within?.trusted ? within.depth + 1 : 0 }
}

export function inside(origin: FilterOrigin, name: string, deeper = 0): FilterOrigin {
  return { trusted: origin.trusted, policy: origin.policy, at: `${origin.at}.${name}`, depth: origin.depth + deeper }
}
