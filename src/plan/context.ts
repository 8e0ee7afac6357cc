import type { Engine, SqlType } from '../catalog.js'
import type { Limits } from '../config/types.js'
import { limitExceeded } from '../errors.js'
import { maxParts } from '../limits/operations.js'
import { encodeValue } from '../values/encode.js'
import type { Access } from './access.js'
import type { Prefilter } from './oversize/prefilter.js'
import type { Presort } from './oversize/presort.js'
import { ONE_STATEMENT } from './oversize/strategies.js'
import type { Param } from './plan.js'

/** A variable's value that the plan does not depend on, so that the next request may bring another. */
export class Operand {
  constructor(
    readonly index: number,
    readonly value: unknown,
  ) {}
}

/** Where an Operand is bound, and the type that later requests' values for it must fit. */
export interface OperandUse {
  readonly index: number
  readonly param: Param
  readonly type: SqlType
}

/** The state of planning one statement, as far as filters, orders and paths need it. */
export class PlanContext {
  /** What the plan's params stand for: encoded values, lists of them, or lists of tuples of them. */
  readonly values: unknown[] = []
  readonly operands: OperandUse[] = []
  /** False once the plan's form depends on the value of an Operand. */
  reusable = true
  /** Under the strategy `prefetch`: the filters and orders that must be answered before the plan runs. */
  readonly prefetches: (Prefilter | Presort)[] = []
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

  /** Encodes a value or an Operand for a type, and binds it. Undefined for a value that does not fit the type. */
  bind(given: unknown, type: SqlType): Param | undefined {
    const isOperand = given instanceof Operand
    const bind = encodeValue(isOperand ? given.value : given, type, this.engine)
    if (bind === undefined) {
      this.reusable &&= !isOperand
      return undefined
    }
    const param = this.param(bind)
    if (isOperand) this.operands.push({ index: given.index, param, type })
    return param
  }

  /** Binds a value as it is: an encoded value, a list of them or a pattern. */
  param(value: unknown): Param {
    const partsOf = (one: unknown) => 1 + (String(one).length >> 7)
    this.count(Array.isArray(value) ? value.reduce((sum, one) => sum + partsOf(one), 0) : partsOf(value))
    return this.values.push(value) - 1
  }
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
