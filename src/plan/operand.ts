import type { Param } from './plan.js'

type Convert = (value: unknown) => unknown

/**
 * A value that the plan does not depend on, so that the next request may bring another: a variable's, or one in a
 * policy's filter.
 */
export class Operand {
  constructor(
    readonly index: number,
    readonly value: unknown,
    /** Makes `value` out of what a request brings. */
    readonly convert: Convert = (given) => given,
  ) {}
}

/** Where an Operand is bound. `encode` gives undefined for a value that needs another plan. */
export interface OperandUse {
  readonly index: number
  readonly param: Param
  readonly encode: Convert
}

export function plainValue(given: unknown): unknown {
  return given instanceof Operand ? given.value : given
}

/** Converts a value, or each item of a list, now and for later requests. */
export function mapOperand(given: unknown, convertItem: Convert): unknown {
  const convert: Convert = (value) => (Array.isArray(value) ? value.map(convertItem) : convertItem(value))
  if (!(given instanceof Operand)) return convert(given)
  return new Operand(given.index, convert(given.value), (next) => convert(given.convert(next)))
}
