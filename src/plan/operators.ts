// The operators of a filter on one field.
import { isExpression } from 'kysely'
import { badInput, limitExceeded, quoted } from '../errors.js'
import type { SqlType } from '../model/catalog.js'
import type { Field, Value } from '../model/model.js'
import { Mistake } from '../model/problems.js'
import { didYouMean } from '../suggest.js'
import { isRecord } from '../util/is-record.js'
import { isStorable, toWire } from '../values/wire.js'
import type { Comparison, Filter, JsonPattern, Term } from './plan.js'
import { type Author, inside, type Planning } from './planning.js'
import { FALSE, isNull, junction, not, TRUE, typeOfTerm } from './terms.js'

const COMPARISONS: Record<string, Comparison> = { gt: '>', gte: '>=', lt: '<', lte: '<=' }
const PATTERNS = ['like', 'ilike', 'contains', 'startsWith', 'endsWith']
/** The operators that take one value of the field's type. */
export const COMPARING = ['eq', 'neq', ...Object.keys(COMPARISONS)]
export const OPERATORS = [...COMPARING, 'in', 'notIn', 'isNull', 'hasKey', ...PATTERNS]

/** Lists up to these lengths share a statement. */
const LIST_SIZES = [1, 4, 16, 64, 256]

/** SQLite takes a pattern of 50,000 bytes, and a character that may have any case takes up to 14 of them. */
const LONG_PATTERN = 3_500

export function entriesOf(input: unknown, { at }: Author): [string, unknown][] {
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

/** Such an operand would equal no row, so `neq` and `not` would match every row. */
function requireScalars(operand: unknown, at: string): void {
  for (const item of [operand].flat()) {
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

export function operatorsFilter(p: Planning, term: Term, input: unknown, author: Author, field?: Field): Filter {
  const filters = entriesOf(input, author).map(([name, given]) => {
    // A client's enum arrives as its stored value; the config spells it by name.
    const names = author.trusted ? field?.enumValues : undefined
    const stored = (item: unknown) => (names && Object.hasOwn(names, String(item)) ? names[String(item)] : item)
    const operand = names && name !== 'isNull' ? (Array.isArray(given) ? given.map(stored) : stored(given)) : given
    return operatorFilter(p, term, name, operand, inside(author, name))
  })
  return junction('and', filters)
}

function operatorFilter(p: Planning, term: Term, name: string, operand: unknown, author: Author): Filter {
  const type = typeOfTerm(term)
  if (name === 'isNull') {
    if (typeof operand !== 'boolean') throw badInput(`${author.at} must be true or false.`)
    return operand ? isNull(term) : not(isNull(term))
  }
  if (type.kind === 'json' && term.kind === 'value') {
    if (name === 'contains' || name === 'hasKey') return jsonFilter(p, term.value, name, operand, author)
    throw new Mistake(`${author.at}: JSON has the operators contains, hasKey and isNull.`)
  }
  if (author.trusted) requireScalars(operand, author.at)
  if (name === 'eq' || name === 'neq') return negatedIf(name === 'neq', equalTo(p, term, operand))
  if (name === 'in' || name === 'notIn') return negatedIf(name === 'notIn', oneOf(p, term, [operand].flat(), author.at))
  if (Object.hasOwn(COMPARISONS, name)) {
    const param = p.wire(operand, type)
    if (param === undefined) throw badInput(`${author.at}: ${quoted(operand)} cannot be compared with this field.`)
    return { kind: 'compare', term, op: COMPARISONS[name]!, operand: param }
  }
  if (PATTERNS.includes(name) && term.kind === 'value') return patternFilter(p, term.value, name, operand, author)
  throw new Mistake(`${author.at} is no operator.${didYouMean(name, OPERATORS)}`)
}

function negatedIf(negated: boolean, filter: Filter): Filter {
  return negated ? not(filter) : filter
}

/** A value that the column cannot hold equals no row. */
export function equalTo(p: Planning, term: Term, operand: unknown): Filter {
  const param = p.wire(operand, typeOfTerm(term))
  return param === undefined ? FALSE : { kind: 'compare', term, op: '=', operand: param }
}

export function oneOf(p: Planning, term: Term, operands: readonly unknown[], at: string): Filter {
  const { listSize } = p.limits
  if (operands.length > listSize) throw limitExceeded('listSize', listSize, `The list of ${at}`)
  const type = typeOfTerm(term)
  const wires = new Set<string>()
  for (const operand of operands) {
    refuseNull(operand, `A value of ${at}`)
    const wire = toWire(operand, type, p.engine)
    if (wire !== undefined && !isTooLong(wire, type)) wires.add(wire)
  }
  if (wires.size === 0) return FALSE
  return { kind: 'in', term, operands: p.param([...wires]), size: sizeOf(wires.size) }
}

function sizeOf(length: number): number {
  return LIST_SIZES.find((limit) => length <= limit) ?? Number.POSITIVE_INFINITY
}

/** MySQL would cut such a value to the column's length, and then find it. */
function isTooLong(wire: string, { charset, length }: SqlType): boolean {
  const isLimited = charset !== undefined && length !== undefined && wire.length > length
  return isLimited && [...wire.trimEnd()].length > length
}

function patternFilter(p: Planning, value: Value, name: string, operand: unknown, { at }: Author): Filter {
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

function jsonFilter(p: Planning, value: Value, test: 'contains' | 'hasKey', operand: unknown, author: Author): Filter {
  if (test === 'contains' && value.kind === 'converted' && value.of.type.element) {
    const { element } = value.of.type
    const wires = (Array.isArray(operand) ? operand : [operand]).map((item) => toWire(item, element, p.engine))
    return wires.includes(undefined) ? FALSE : { kind: 'holds', value: value.of, operands: p.param(wires) }
  }
  if (test === 'hasKey' && String(operand).includes('\0')) throw badInput(`${author.at} holds a NUL.`)
  const pattern = test === 'contains' ? patternOf(p, operand, author, 0) : undefined
  const json = toWire(operand, value.type, p.engine)
  if (json === undefined) return FALSE
  const native = p.param(test === 'contains' ? json : String(operand))
  if (p.engine.jsonContainment) return { kind: 'json', value, test, native }
  if (!pattern)
    return { kind: 'json', value, test, native, pattern: { kind: 'object', members: [[native, undefined]] } }
  const filter: Filter = { kind: 'json', value, test, native, pattern }
  // As on PostgreSQL, an array at the top also contains each of its scalars.
  const inArray: Filter =
    pattern.kind === 'scalar' ? { ...filter, pattern: { kind: 'array', items: [pattern] } } : FALSE
  return junction('or', [filter, inArray])
}

function patternOf(p: Planning, operand: unknown, author: Author, depth: number): JsonPattern {
  if (depth > p.limits.depth) throw limitExceeded('depth', p.limits.depth, `The nesting of ${author.at}`)
  const part = (item: unknown) => patternOf(p, item, author, depth + 1)
  if (Array.isArray(operand)) return { kind: 'array', items: operand.map(part) }
  if (!isRecord(operand) || operand instanceof Date) return { kind: 'scalar', json: p.param(JSON.stringify(operand)) }
  requireData(operand, author.at)
  return { kind: 'object', members: Object.entries(operand).map(([key, item]) => [p.param(key), part(item)]) }
}

/** A value that must be exactly a text of the model's. */
export function sameAs(p: Planning, value: Value, text: string): Filter {
  const wire = toWire(text, value.type, p.engine)
  return wire === undefined ? FALSE : { kind: 'same', value, operand: p.param(wire) }
}

/** Fewer alternatives than this are planned as well as a list would be. */
const MIN_FOLDED = 16

/** `or`, with each large group of alternatives that only compare the same values for equality as one list. */
export function anyOf(p: Planning, alternatives: readonly Filter[]): Filter {
  if (alternatives.length < MIN_FOLDED) return junction('or', alternatives)
  // A list is made of the values themselves.
  p.reusable &&= p.operands.length === 0
  const groups = new Map<string, { values: Value[]; tuples: string[][]; filters: Filter[] }>()
  const rest: Filter[] = []
  for (const filter of alternatives) {
    const parts = filter.kind === 'and' ? filter.of : [filter]
    const pairs = parts.flatMap((part) =>
      part.kind === 'compare' && part.op === '=' && part.term.kind === 'value'
        ? [{ value: part.term.value, wire: p.values[part.operand] as string }]
        : [],
    )
    if (pairs.length < parts.length || pairs.some(({ value, wire }) => isTooLong(wire, value.type))) {
      rest.push(filter)
      continue
    }
    const key = pairs.map(({ value }) => value.id).join()
    const group = groups.get(key) ?? { values: pairs.map(({ value }) => value), tuples: [], filters: [] }
    groups.set(key, group)
    group.tuples.push(pairs.map(({ wire }) => wire))
    group.filters.push(filter)
  }
  const folded = [...groups.values()].flatMap(({ values, tuples, filters }) =>
    filters.length < MIN_FOLDED ? filters : [among(p, values, tuples)],
  )
  return junction('or', [...folded, ...rest])
}

export function among(p: Planning, values: readonly Value[], tuples: readonly (readonly string[])[]): Filter {
  if (tuples.length === 0) return FALSE
  if (tuples.length > 1) {
    // These come from the database, or have been counted as parts of a filter already.
    if (values.length > 1) return { kind: 'among', values, tuples: p.values.push(tuples) - 1 }
    const operands = p.values.push(tuples.map(([wire]) => wire)) - 1
    return { kind: 'in', term: { kind: 'value', value: values[0]! }, operands, size: sizeOf(tuples.length) }
  }
  const equal = (value: Value, i: number): Filter => ({
    kind: 'compare',
    term: { kind: 'value', value },
    op: '=',
    operand: p.param(tuples[0]![i]),
  })
  return values.length > 0 ? junction('and', values.map(equal)) : TRUE
}
