// Whether a column can hold a value exactly. The engines would round, cut or pad many values that do not fit, without
// an error.
import type { SqlType } from '../catalog.js'
import { parseDecimal, shortestFloat32, significantFraction } from './decimal.js'
import { fitsInteger } from './encode.js'

/** The digits that survive a trip through a double, which is how SQLite keeps a decimal. */
const DOUBLE_DIGITS = 15

/** Why an encoded value does not fit, as the end of a sentence that starts with "it". Undefined when it does. */
export function misfit(encoded: string, type: SqlType): string | undefined {
  switch (type.kind) {
    case 'int':
    case 'bits': {
      const isYear = type.native === 'year' && type.bits === 16
      const fits = isYear
        ? encoded === '0' || (+encoded >= 1901 && +encoded <= 2155)
        : fitsInteger(encoded, type.bits!, type.unsigned || type.kind === 'bits')
      return fits ? undefined : 'is out of range'
    }
    case 'decimal':
      return decimalMisfit(encoded, type)
    case 'float': {
      if (type.bits === 32 && !Number.isFinite(Math.fround(Number(encoded)))) return 'is out of range'
      const served = type.bits === 32 ? shortestFloat32(Number(encoded)) : encoded
      return type.scale === undefined
        ? undefined
        : fractionMisfit(significantFraction(parseDecimal(served)!), type.scale)
    }
    case 'datetime':
    case 'time':
      return fractionMisfit(encoded.slice(-6).replace(/0+$/, ''), type.scale ?? 6)
    case 'bytes':
      if (type.padded && encoded.length !== type.length! * 2) return `must have exactly ${type.length} bytes`
      return encoded.length > (type.length ?? encoded.length) * 2 ? `is longer than ${type.length} bytes` : undefined
    case 'text':
      if (type.padded && encoded.endsWith(' ')) return 'ends with a space, which the column does not keep'
      if (type.labels && encoded !== '' && encoded.split(',').some((label) => !type.labels!.includes(label)))
        return 'holds an unknown member'
      return encoded.length > (type.length ?? encoded.length) && [...encoded].length > type.length!
        ? `is longer than ${type.length} characters`
        : undefined
    default:
      return undefined
  }
}

/** A time without the digits that its column has no room for. The engines differ in whether they round those. */
export function cutToPrecision(encoded: string, { kind, scale = 6 }: SqlType): string {
  return kind === 'datetime' || kind === 'time'
    ? encoded.slice(0, encoded.length - 6 + scale).padEnd(encoded.length, '0')
    : encoded
}

function fractionMisfit(fraction: string, scale: number): string | undefined {
  return fraction.length > Math.max(scale, 0) ? `has more than ${Math.max(scale, 0)} digits after the point` : undefined
}

function decimalMisfit(encoded: string, { precision, scale, approximate }: SqlType): string | undefined {
  const digits = parseDecimal(encoded)!
  const fraction = significantFraction(digits)
  if (precision !== undefined && digits.integer.length > precision - scale!)
    return `has more than ${precision - scale!} digits before the point`
  if (scale !== undefined && scale < 0 && !digits.integer.padStart(-scale, '0').endsWith('0'.repeat(-scale)))
    return 'would be rounded'
  const isInteger = fraction === '' && fitsInteger(encoded, 64)
  if (approximate && !isInteger && (digits.integer + fraction).replace(/^0+|0+$/g, '').length > DOUBLE_DIGITS) {
    return `has more than the ${DOUBLE_DIGITS} digits that SQLite keeps`
  }
  return scale === undefined ? undefined : fractionMisfit(fraction, scale)
}
