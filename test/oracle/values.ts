// How the oracle reads, serves, compares and measures values.
import { keyOf, scalarOf, snake } from './describe.js'

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value)

/** A column, or a path into one such as `options->theme`. Whatever is missing is null. */
export function at(row, path) {
  return path.split('->').reduce((value, name) => (isObject(value) ? (value[name] ?? null) : null), row)
}

export function stored(type, row, field) {
  return type.computed?.[field] ? type.computed[field][1](row) : at(row, type.columns?.[field] ?? snake(field))
}

/** `7` and `"7"` are one key; null, booleans, objects and arrays are none. */
export function sameKey(a, b) {
  const isKey = (value) => ['number', 'bigint', 'string'].includes(typeof value)
  return isKey(a) && isKey(b) && String(a) === String(b)
}

const microseconds = (time) => {
  const [seconds, fraction = ''] = time.replace(' ', 'T').replace('Z', '').split('.')
  return `${seconds}.${fraction.padEnd(6, '0')}`
}

export function served(scalar, value) {
  if (value === null) return null
  if (scalar === 'ID' || scalar === 'BigInt') return String(value)
  return scalar === 'DateTime' ? `${microseconds(value).replace(/\.0{6}$|000$/, '')}Z` : value
}

/** A stored value or an operand, in a form that `<` orders as the column does. The only text ID is called `code`. */
export function comparable(type, field, value) {
  if (value === null) return null
  const scalar = type.fields[field] && scalarOf(type, field)
  if (scalar === 'BigInt' || (scalar === 'ID' && field !== 'code')) return BigInt(value)
  if (scalar === 'Decimal' || scalar === 'Boolean') return Number(value)
  return scalar === 'DateTime' ? microseconds(value) : value
}

export const compare = (a, b) => (a < b ? -1 : a > b ? 1 : 0)

export function compareIn(direction, a, b) {
  if (a === null || b === null) return ((a === null) - (b === null)) * (direction.endsWith('NULLS_FIRST') ? -1 : 1)
  return direction.startsWith('DESC') ? compare(b, a) : compare(a, b)
}

/** Element by element; a list comes before those that it is the start of. */
export function compareLists(a, b) {
  for (let i = 0; i < Math.min(a.length, b.length); i++) if (compare(a[i], b[i])) return compare(a[i], b[i])
  return a.length - b.length
}

export const keyValues = (type, row) => keyOf(type).map((column) => row[column])

function like(text, pattern, flags = '') {
  const source = pattern.replace(/\\.|./gsu, (part) =>
    part === '%' ? '.*' : part === '_' ? '.' : `\\u{${part.codePointAt(part.length - 1).toString(16)}}`,
  )
  return new RegExp(`^${source}$`, `su${flags}`).test(text)
}

/** The operators that take one value and never match null. The others are in `passes`. */
const OPERATORS = {
  eq: (value, operand) => compare(value, operand) === 0,
  gt: (value, operand) => value > operand,
  gte: (value, operand) => value >= operand,
  lt: (value, operand) => value < operand,
  lte: (value, operand) => value <= operand,
  like,
  ilike: (value, operand) => like(value, operand, 'i'),
  contains: (value, operand) => value.includes(operand),
  startsWith: (value, operand) => value.startsWith(operand),
  endsWith: (value, operand) => value.endsWith(operand),
}

/** Whether a value passes all of `{ operator: operand }`. `convert` makes an operand comparable. */
export function passes(value, operators, convert = (operand) => operand) {
  const holds = (name, operand) => {
    if (name === 'isNull') return (value === null) === operand
    if (name === 'neq') return !holds('eq', operand)
    if (name === 'notIn') return !holds('in', operand)
    if (name === 'in') return operand.some((item) => holds('eq', item))
    return value !== null && OPERATORS[name](value, convert(operand))
  }
  return Object.entries(operators).every(([name, operand]) => holds(name, operand))
}

/** The `sum`, `avg`, `min` or `max` of a field, in the form of a stored value. */
export function measure(type, rows, fn, field) {
  const values = rows.map((row) => stored(type, row, field)).filter((value) => value !== null)
  if (values.length === 0) return null
  if (fn === 'min' || fn === 'max') {
    values.sort((a, b) => compare(comparable(type, field, a), comparable(type, field, b)))
    return values.at(fn === 'min' ? 0 : -1)
  }
  const scalar = scalarOf(type, field)
  if (scalar === 'Decimal') {
    const cents = values.reduce((sum, value) => sum + Math.round(value * 100), 0)
    return fn === 'sum' ? (cents / 100).toFixed(2) : cents / (values.length * 100)
  }
  const total = values.map(scalar === 'Float' ? Number : BigInt).reduce((sum, value) => sum + value)
  return fn === 'sum' ? total : Number(total) / values.length
}
