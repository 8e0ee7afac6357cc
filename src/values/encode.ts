// Every value reaches the database as text, in one canonical form for each kind, and SQL casts it from there.
import { isIP } from 'node:net'
import type { Engine, SqlType } from '../catalog.js'
import { retypedColumn } from '../errors.js'
import { attempt } from '../util/attempt.js'
import { formatDecimal, parseDecimal, significantFraction } from './decimal.js'
import { parseDate, parseDateTime, parseTime } from './temporal.js'

const INTEGER = /^(0|-?[1-9]\d{0,19})$/
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i
const UNPAIRED_SURROGATE = /\p{Cs}/u

/** What a MySQL character set cannot hold. Comparing a column with such a text is an error there. */
const BEYOND_CHARSET: Record<string, RegExp> = {
  ascii: /\P{ASCII}/u,
  latin1: /[^\p{ASCII}\u00a0-\u00ff€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]/u,
  utf8: /[\u{10000}-\u{10ffff}]/u,
  utf8mb3: /[\u{10000}-\u{10ffff}]/u,
}

/** The encoded form of a value as it is served or given by a client. Undefined when it is no value of the type. */
export function encodeValue(value: unknown, type: SqlType, engine: Engine): string | undefined {
  if (type.kind === 'json') return encodeJson(value, engine)
  if (type.kind === 'bytes') {
    if (value instanceof Uint8Array) return Buffer.from(value).toString('hex')
    return typeof value === 'string' && isBase64(value) ? Buffer.from(value, 'base64').toString('hex') : undefined
  }
  if (value instanceof Date) {
    const iso = (value.toJSON() as string | null) ?? undefined
    return encodeValue(type.kind === 'date' ? iso?.slice(0, 10) : iso, type, engine)
  }
  if (!['string', 'number', 'bigint', 'boolean'].includes(typeof value)) return undefined
  // Such a number has already lost digits, so it may name another row.
  if (type.kind === 'int' && typeof value === 'number' && !Number.isSafeInteger(value)) return undefined
  const isFlag = typeof value === 'boolean' && type.kind !== 'text'
  return canonicalValue(isFlag ? String(Number(value)) : String(value), type, engine)
}

/** An integer of 32 bits is sent as a JSON number, which is not exact for what its column can hold once it is widened. */
export function hasLostDigits(cell: unknown): boolean {
  return typeof cell === 'number' && Math.abs(cell) > Number.MAX_SAFE_INTEGER
}

/** The encoded form of a cell that the database sent. */
export function encodeCell(cell: unknown, type: SqlType): string | null {
  if (cell === null) return null
  if (type.kind === 'int' && hasLostDigits(cell)) throw retypedColumn()
  return typeof cell === 'boolean' ? String(Number(cell)) : String(cell)
}

/** The canonical form of a text that claims to be an encoded value, or undefined when SQL could not cast it. */
export function canonicalValue(text: string, type: SqlType, engine: Engine): string | undefined {
  switch (type.kind) {
    case 'int':
    case 'bits':
      return INTEGER.test(text) && fitsInteger(text, 64, type.unsigned && type.bits === 64) ? text : undefined
    case 'decimal':
      return encodeDecimal(text, type, engine)
    case 'float':
      return parseDecimal(text) && Number.isFinite(Number(text)) ? encodeFloat(Number(text), type) : undefined
    case 'bool':
      return { true: '1', false: '0', 1: '1', 0: '0' }[text.length > 5 ? '' : text]
    case 'uuid':
      return UUID.test(text) ? text.toLowerCase() : undefined
    case 'enum':
      return type.labels!.includes(text) ? text : undefined
    case 'date':
      return parseDate(text) ?? parseDateTime(text)?.match(/^(.*)T00:00:00\.0+$/)?.[1]
    case 'datetime':
      return parseDateTime(text)
    case 'time':
      return parseTime(text)
    case 'bytes':
      return text.length % 2 === 0 && /^[0-9a-f]*$/i.test(text) ? text.toLowerCase() : undefined
    default:
      // MariaDB casts a malformed address to NULL.
      if (/^inet[46]$/.test(type.native) && isIP(text) !== Number(type.native[4])) return undefined
      return isStorable(text, engine) && !BEYOND_CHARSET[type.charset ?? '']?.test(text) ? text : undefined
  }
}

/** In the precision of the column, so that 4.7 finds the 4-byte float that is served as 4.7. */
function encodeFloat(value: number, { bits }: SqlType): string {
  return String(bits === 32 && Number.isFinite(Math.fround(value)) ? Math.fround(value) : value)
}

export function fitsInteger(text: string, bits: number, unsigned = false): boolean {
  if (bits === 64 && !unsigned && text.length < 19) return true
  const value = BigInt(text)
  return (unsigned ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value)) === value
}

/** The digits after the point that MySQL's widest decimal keeps beside this type's whole part. */
export function mysqlScale({ precision = 34, scale = 0 }: SqlType): number {
  return Math.max(scale, Math.min(30, 64 - (precision - scale)))
}

function encodeDecimal(text: string, type: SqlType, engine: Engine): string | undefined {
  const digits = parseDecimal(text)
  if (!digits) return undefined
  const scale = significantFraction(digits).length
  const [maxWhole, maxScale] = engine.boundedDecimals ? [65 - mysqlScale(type), mysqlScale(type)] : [1000, 1000]
  return digits.integer.length <= maxWhole && scale <= maxScale ? formatDecimal(digits, scale) : undefined
}

export function isStorable(text: string, engine: Pick<Engine, 'refusesNul'>): boolean {
  return !UNPAIRED_SURROGATE.test(text) && !(engine.refusesNul && text.includes('\0'))
}

function encodeJson(value: unknown, engine: Engine): string | undefined {
  let isValid = true
  const check = (key: string, item: unknown) => {
    const isOdd =
      typeof item === 'string' ? !isStorable(item, engine) : typeof item === 'number' && !Number.isFinite(item)
    if (isOdd || !isStorable(key, engine)) isValid = false
    return item
  }
  const text = attempt(() => JSON.stringify(value, check))
  return isValid ? text : undefined
}

export function isBase64(text: string): boolean {
  return text.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(text)
}
