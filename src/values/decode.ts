// From a cell of the database's JSON to the value that a resolver would return.
import { GraphQLBoolean, GraphQLFloat, GraphQLInt, type GraphQLScalarType } from 'graphql'
import type { SqlType } from '../catalog.js'
import { codedError, messageOf, quoted, retypedColumn } from '../errors.js'
import { formatDecimal, parseDecimal, shortestFloat32, significantFraction, trimEnd } from './decimal.js'
import { hasLostDigits } from './encode.js'
import { formatTemporal, type Temporal } from './temporal.js'

/** Takes a cell that is not null. Throws when the stored value is none of its type. */
export type Decoder = (cell: unknown) => unknown

export const same: Decoder = (cell) => cell

/** `item` decodes one element. With `keepsDigits`, the numbers of a JSON list reach it as texts. */
export function listDecoder(type: SqlType, item: Decoder, { keepsDigits = false, isJson = false }): Decoder {
  const each = (value: unknown): unknown => {
    if (Array.isArray(value) && (type.element || !isJson)) return value.map(each)
    return value === null ? null : item(value)
  }
  return (cell) => {
    const list = parseJson(keepsDigits && !type.element ? quoteNumbers(cell as string) : cell)
    if (Array.isArray(list)) return list.map(each)
    return type.element ? unfit('A list', list) : list
  }
}

/** Keeps the digits of numbers that `JSON.parse` would round. */
function quoteNumbers(json: string): string {
  return json.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) => (token[0] === '"' ? token : `"${token}"`))
}

export function storedDecoder(type: SqlType): Decoder {
  switch (type.kind) {
    case 'bool':
      return (cell) =>
        typeof cell === 'boolean' || typeof cell === 'number' ? Boolean(cell) : retyped(GraphQLBoolean, cell)
    case 'decimal':
      return decimalDecoder(type)
    case 'float':
      return type.bits === 32 ? (cell) => (typeof cell === 'number' ? shortestFloat32(cell) : cell) : same
    case 'date':
      return temporalDecoder('Date')
    case 'datetime':
      return temporalDecoder('DateTime')
    case 'time':
      return temporalDecoder('Time')
    case 'bytes':
      // The elements of a PostgreSQL array keep their prefix.
      return (cell) => Buffer.from((cell as string).replace('\\x', ''), 'hex').toString('base64')
    case 'json':
      return parseJson
    case 'text':
      return type.padded ? (cell) => trimEnd(cell as string, ' ') : same
    default:
      return same
  }
}

// The decoders that follow take what `storedDecoder` gives to the value of a scalar.

export function textDecoder({ kind }: SqlType): Decoder {
  return kind === 'text' ? same : kind === 'int' ? integerText : String
}

export function bigIntDecoder(type: SqlType): Decoder {
  return type.kind === 'int'
    ? (cell) => (isInteger(cell) ? integerText(cell) : unfit('BigInt', cell))
    : textDecoder(type)
}

export function intDecoder({ kind, bits, unsigned }: SqlType): Decoder {
  if (kind !== 'int') return toNumber
  if (bits! > 32 || unsigned) return (cell) => (isInteger(cell) ? cell : retyped(GraphQLInt, cell))
  return (cell) => (cell === ((cell as number) | 0) ? cell : retyped(GraphQLInt, cell))
}

export function floatDecoder({ kind }: SqlType): Decoder {
  return kind === 'int' || kind === 'float' ? numeric : toNumber
}

/** For an enum or a scalar of the user's: an integer is a number, whatever the width of its column, while that is exact. */
export function customDecoder({ kind }: SqlType): Decoder {
  if (kind !== 'int' && kind !== 'bits') return same
  return (cell) => (Number.isSafeInteger(Number(cell)) ? Number(cell) : integerText(cell))
}

function isInteger(cell: unknown): boolean {
  return typeof cell === 'string' ? /^-?\d+(\.0*)?$/.test(cell) : Number.isInteger(cell)
}

function integerText(cell: unknown): string {
  if (hasLostDigits(cell) || typeof cell === 'object') throw retypedColumn()
  return String(cell)
}

function numeric(cell: unknown): unknown {
  const value = toNumber(cell)
  return typeof value === 'number' ? value : retyped(GraphQLFloat, cell)
}

/** The error of graphql-js, with a code. A column may have been retyped since start-up, and one of SQLite's holds anything. */
function retyped(type: GraphQLScalarType, cell: unknown): never {
  try {
    type.serialize(cell)
  } catch (error) {
    throw codedError('INTERNAL_SERVER_ERROR', messageOf(error))
  }
  return unfit(type.name, cell)
}

function toNumber(value: unknown): unknown {
  return typeof value === 'string' && parseDecimal(value) ? Number(value) : value
}

/** Where the engine keeps a decimal exact, digits past the scale are those of a column that was widened, and stay. */
export function decimalDecoder({ scale, approximate }: Pick<SqlType, 'scale' | 'approximate'>): Decoder {
  return (cell) => {
    const digits = parseDecimal(cell) ?? unfit('Decimal', cell)
    if (scale === undefined) return formatDecimal(digits)
    return formatDecimal(digits, Math.max(scale, approximate ? 0 : significantFraction(digits).length))
  }
}

export function temporalDecoder(kind: Temporal): Decoder {
  return (cell) => formatTemporal(kind, cell) ?? unfit(kind, cell)
}

function parseJson(cell: unknown): unknown {
  try {
    return JSON.parse(cell as string)
  } catch {
    return unfit('JSON', cell)
  }
}

function unfit(scalar: string, cell: unknown): never {
  throw codedError('INTERNAL_SERVER_ERROR', `${scalar} cannot represent the stored value ${quoted(cell)}.`)
}
