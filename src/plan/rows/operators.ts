// The operators of a filter on one field.

import { isExpression } from 'kysely'
import type { SqlType } from '../../catalog.js'
import { badInput, limitExceeded, quoted } from '../../errors.js'
import type { Field, Value } from '../../model/model.js'
import { Mistake } from '../../model/problems.js'
import { isRecord } from '../../util/is-record.js'
import { didYouMean } from '../../util/suggest.js'
import { encodeValue, isStorable } from '../../values/encode.js'
import { keyOfGlobalId, NO_KEY } from '../../values/global-id.js'
import { type FilterOrigin, inside, type PlanContext } from '../context.js'
import { mapOperand, Operand, plainValue } from '../operand.js'
import type { Comparison, Filter, JsonPattern, Term } from '../plan.js'
import { combine, FALSE, isNull, not, TRUE, typeOfTerm } from '../terms.js'

const COMPARISONS: Record<string, Comparison> = { gt: '>', gte: '>=', lt: '<', lte: '<=' }
const PATTERNS = ['like', 'ilike', 'contains', 'startsWith', 'endsWith']
/**
 * The operators that take one value of the field's type. A variable's value reaches them wrapped in an Operand, so that
 * its plan can be reused (see variables.ts). They must pass it to `p.bind` without reading it.
 */
export const COMPARING = ['eq', 'neq', ...Object.keys(COMPARISONS)]
/** Every operator. `Operator` in config/declared.ts repeats these names for the config's types. */
export const OPERATORS = [...COMPARING, 'in', 'notIn', 'isNull', 'hasKey', 'overlaps', ...PATTERNS]

/** Lists up to these lengths share a statement. */
const LIST_SIZES = [1, 4, 16, 64, 256]

/** SQLite takes a pattern of 50,000 bytes, and a character that may have any case takes up to 14 of them. */
const LONG_PATTERN = 3_500

export function entriesOf(input: unknown, { at }: FilterOrigin): [string, unknown][] {
  if (!isRecord(input)) throw badInput(`${at} must be an object, not ${quoted(input)}.`)
  requireData(input, at)
  const entries = Object.entries(input)
  for (const [name, operand] of entries) refuseNull(operand, `${at}.${name}`)
  return entries
}

/** A Promise, a Date or a `sql` fragment has no entries, so as a filter it would match every row. */
export function requireData(input: object, at: string): void {
  const prototype = Object.getPrototypeOf(input)
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return
  if (isExpression(input)) throw new Mistake(`${at} must be a plain object, not a sql fragment.`)
  if ('then' in input || Object.keys(input).length === 0)
    throw new Mistake(`${at} must be a plain object, not a ${input.constructor.name}.`)
}

/** Refuses an object or a function as an operand. It would equal no row, so `neq` and `not` would match every row. */
function requireScalars(operand: unknown, at: string): void {
  for (const item of [plainValue(operand)].flat()) {
    const isObject = typeof item === 'function' || (typeof item === 'object' && item !== null)
    if (isObject && !(item instanceof Date || item instanceof Uint8Array))
      throw new Mistake(`${at} must be a value, not ${isExpression(item) ? 'a sql fragment' : 'an object'}.`)
  }
}

export function refuseNull(operand: unknown, at: string): void {
  if (operand === null || operand === undefined) {
    throw badInput(`${at} is ${operand}. Use isNull to find missing values, or leave the condition out.`)
  }
}

/** All the operators on one term, such as `{ gt: 1, lt: 5 }`. */
export function operatorsFilter(
  p: PlanContext,
  term: Term,
  input: unknown,
  origin: FilterOrigin,
  field?: Field,
): Filter {
  const filters = entriesOf(input, origin).map(([name, given]) => {
    // A client's enum arrives as its stored value; the config spells it by name.
    const names = origin.trusted ? field?.enumValues : undefined
    const stored = (item: unknown) => (names && Object.hasOwn(names, String(item)) ? names[String(item)] : item)
    const operand = names && name !== 'isNull' ? mapOperand(given, stored) : given
    const isGlobal = field?.globalId && !origin.trusted && name !== 'isNull'
    return operatorFilter(p, term, name, isGlobal ? plainKeys(field, operand) : operand, inside(origin, name))
  })
  return combine('and', filters)
}

/** The keys in a client's global id, or in a list of them. */
export function plainKeys({ globalId }: Field, ids: unknown): unknown {
  return mapOperand(ids, (id) => keyOfGlobalId(globalId!, id))
}

/**
 * One operator. The term is a field, a count or an aggregate. The operand of a trusted filter comes from the config, so
 * GraphQL has not checked its type.
 */
function operatorFilter(p: PlanContext, term: Term, name: string, operand: unknown, origin: FilterOrigin): Filter {
  const type = typeOfTerm(term)
  if (name === 'isNull') {
    if (typeof operand !== 'boolean') throw badInput(`${origin.at} must be true or false.`)
    return operand ? isNull(term) : not(isNull(term))
  }
  if (type.kind === 'json' && term.kind === 'value') {
    if (name === 'contains' || name === 'hasKey') return jsonFilter(p, term.value, name, operand, origin)
    if (name === 'overlaps') return overlapsFilter(p, term.value, [operand].flat(), origin)
    throw new Mistake(`${origin.at}: JSON has the operators contains, overlaps, hasKey and isNull.`)
  }
  if (origin.trusted) requireScalars(operand, origin.at)
  if (name === 'eq' || name === 'neq') return negatedIf(name === 'neq', equalTo(p, term, operand))
  if (name === 'in' || name === 'notIn') return negatedIf(name === 'notIn', oneOf(p, term, operand, origin.at))
  if (Object.hasOwn(COMPARISONS, name)) {
    const param = p.bind(operand, type)
    if (plainValue(operand) === NO_KEY) return FALSE
    if (param === undefined)
      throw badInput(`${origin.at}: ${quoted(plainValue(operand))} cannot be compared with this field.`)
    return { kind: 'compare', term, op: COMPARISONS[name]!, operand: param }
  }
  if (PATTERNS.includes(name) && term.kind === 'value') return patternFilter(p, term.value, name, operand, origin)
  throw new Mistake(`${origin.at} is no operator.${didYouMean(name, OPERATORS)}`)
}

function negatedIf(negated: boolean, filter: Filter): Filter {
  return negated ? not(filter) : filter
}

/** A value that the column cannot hold equals no row. */
export function equalTo(p: PlanContext, term: Term, operand: unknown): Filter {
  const param = p.bind(operand, typeOfTerm(term))
  return param === undefined ? FALSE : { kind: 'compare', term, op: '=', operand: param }
}

export function oneOf(p: PlanContext, term: Term, given: unknown, at: string): Filter {
  const { engine, limits } = p
  const type = typeOfTerm(term)
  const encode = (list: unknown) => {
    const values = [list].flat()
    if (values.length > limits.listSize) throw limitExceeded('listSize', limits.listSize, `The list of ${at}`)
    const distinct = new Set<string>()
    for (const value of values) {
      refuseNull(value, `A value of ${at}`)
      const encoded = encodeValue(value, type, engine)
      if (encoded !== undefined && !isTooLong(encoded, type)) distinct.add(encoded)
    }
    return distinct.size > 0 ? [...distinct] : undefined
  }
  const operands = p.bindAs(given, encode)
  if (operands === undefined) return FALSE
  // The next request's list may have fewer repeats than this one.
  const { length } = (given instanceof Operand ? given.value : p.values[operands]) as unknown[]
  return { kind: 'in', term, operands, size: sizeOf(length) }
}

export function sizeOf(length: number): number {
  return LIST_SIZES.find((limit) => length <= limit) ?? Number.POSITIVE_INFINITY
}

/** MySQL would cut such a value to the column's length, and then find it. */
export function isTooLong(encoded: string, { charset, length }: SqlType): boolean {
  const isLimited = charset !== undefined && length !== undefined && encoded.length > length
  return isLimited && [...encoded.trimEnd()].length > length
}

function patternFilter(p: PlanContext, value: Value, name: string, operand: unknown, { at }: FilterOrigin): Filter {
  const text = String(operand)
  // No engine's LIKE sees past a NUL reliably.
  if (!isStorable(text, { refusesNul: true })) throw badInput(`${at} holds a NUL or half of a surrogate pair.`)
  const literal = (part: string) => part.replace(/[!%_]/g, '!$&')
  const pattern = name.endsWith('like')
    ? text.replace(/\\(.)|!/gs, (match, escaped?: string) => literal(escaped ?? match))
    : `${name === 'startsWith' ? '' : '%'}${literal(text)}${name === 'endsWith' ? '' : '%'}`
  return {
    kind: 'like',
    value,
    pattern: p.param(pattern),
    ignoreCase: name === 'ilike',
    long: pattern.length > LONG_PATTERN,
  }
}

function jsonFilter(
  p: PlanContext,
  value: Value,
  test: 'contains' | 'hasKey',
  operand: unknown,
  origin: FilterOrigin,
): Filter {
  if (test === 'contains' && value.kind === 'converted' && value.of.type.element) {
    const { element } = value.of.type
    const encodedRow = (Array.isArray(operand) ? operand : [operand]).map((item) =>
      encodeValue(item, element, p.engine),
    )
    return encodedRow.includes(undefined) ? FALSE : { kind: 'holds', value: value.of, operands: p.param(encodedRow) }
  }
  if (test === 'hasKey' && String(operand).includes('\0')) throw badInput(`${origin.at} holds a NUL.`)
  const pattern = test === 'contains' ? patternOf(p, operand, origin, 0) : undefined
  const json = encodeValue(operand, value.type, p.engine)
  if (json === undefined) return FALSE
  const native = p.param(test === 'contains' ? json : String(operand))
  if (p.engine.jsonContainment) return { kind: 'json', value, test, native }
  if (!pattern)
    return { kind: 'json', value, test, native, pattern: { kind: 'object', members: [[native, undefined]] } }
  const filter: Filter = { kind: 'json', value, test, native, pattern }
  // As on PostgreSQL, an array at the top also contains each of its scalars.
  const inArray: Filter =
    pattern.kind === 'scalar' ? { ...filter, pattern: { kind: 'array', items: [pattern] } } : FALSE
  return combine('or', [filter, inArray])
}

function overlapsFilter(p: PlanContext, value: Value, items: readonly unknown[], origin: FilterOrigin): Filter {
  for (const item of items) refuseNull(item, `A value of ${origin.at}`)
  return combine(
    'or',
    items.map((item) => jsonFilter(p, value, 'contains', [item], origin)),
  )
}

function patternOf(p: PlanContext, operand: unknown, origin: FilterOrigin, depth: number): JsonPattern {
  if (depth > p.limits.depth) throw limitExceeded('depth', p.limits.depth, `The nesting of ${origin.at}`)
  const part = (item: unknown) => patternOf(p, item, origin, depth + 1)
  if (Array.isArray(operand)) return { kind: 'array', items: operand.map(part) }
  if (!isRecord(operand) || operand instanceof Date) return { kind: 'scalar', json: p.param(JSON.stringify(operand)) }
  requireData(operand, origin.at)
  return { kind: 'object', members: Object.entries(operand).map(([key, item]) => [p.param(key), part(item)]) }
}

/** A value that must be exactly a text of the model's. */
export function sameAs(p: PlanContext, value: Value, text: string): Filter {
  const encoded = encodeValue(text, value.type, p.engine)
  return encoded === undefined ? FALSE : { kind: 'same', value, operand: p.param(encoded) }
}

/** Fewer alternatives than this are planned as well as a list would be. */
const MIN_FOLDED = 16

/** `or`, with each large group of alternatives that only compare the same values for equality as one list. */
export function anyOf(p: PlanContext, alternatives: readonly Filter[]): Filter {
  if (alternatives.length < MIN_FOLDED) return combine('or', alternatives)
  // A list is made of the values themselves.
  p.reusable &&= p.operands.length === 0
  const groups = new Map<string, { values: Value[]; tuples: string[][]; filters: Filter[] }>()
  const rest: Filter[] = []
  for (const filter of alternatives) {
    const parts = filter.kind === 'and' ? filter.of : [filter]
    const pairs = parts.flatMap((part) =>
      part.kind === 'compare' && part.op === '=' && part.term.kind === 'value'
        ? [{ value: part.term.value, encoded: p.values[part.operand] as string }]
        : [],
    )
    if (pairs.length < parts.length || pairs.some(({ value, encoded }) => isTooLong(encoded, value.type))) {
      rest.push(filter)
      continue
    }
    const key = pairs.map(({ value }) => value.id).join()
    const group = groups.get(key) ?? { values: pairs.map(({ value }) => value), tuples: [], filters: [] }
    groups.set(key, group)
    group.tuples.push(pairs.map(({ encoded }) => encoded))
    group.filters.push(filter)
  }
  const folded = [...groups.values()].flatMap(({ values, tuples, filters }) =>
    filters.length < MIN_FOLDED ? filters : [among(p, values, tuples)],
  )
  return combine('or', [...folded, ...rest])
}

export function among(p: PlanContext, values: readonly Value[], tuples: readonly (readonly string[])[]): Filter {
  if (tuples.length === 0) return FALSE
  if (tuples.length > 1) {
    // These values come from the database, or have been counted as parts of a filter already.
    if (values.length > 1) return { kind: 'among', values, tuples: p.values.push(tuples) - 1 }
    const operands = p.values.push(tuples.map(([encoded]) => encoded)) - 1
    return { kind: 'in', term: { kind: 'value', value: values[0]! }, operands, size: sizeOf(tuples.length) }
  }
  const equal = (value: Value, i: number): Filter => ({
    kind: 'compare',
    term: { kind: 'value', value },
    op: '=',
    operand: p.param(tuples[0]![i]),
  })
  return values.length > 0 ? combine('and', values.map(equal)) : TRUE
}
