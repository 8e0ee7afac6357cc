import { GraphQLScalarType, Kind, type ValueNode, valueFromASTUntyped } from 'graphql'
import { badInput, quoted } from '../errors.js'
import type { SCALARS } from '../model/model.js'
import { formatDecimal, parseDecimal } from './decimal.js'
import { formatTemporal } from './temporal.js'

export function isBase64(text: string): boolean {
  return text.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(text)
}

/** A scalar whose values are canonical strings, inside resolvers as in responses. */
function textScalar(name: string, description: string, canonical: (value: unknown) => string | undefined) {
  const coerce = (value: unknown): string => {
    const text = canonical(value)
    if (text === undefined) throw badInput(`${name} cannot represent ${quoted(value)}. ${description}`)
    return text
  }
  // A number in a literal is taken by its digits, which a float would round.
  const parseLiteral = (node: ValueNode) =>
    coerce(node.kind === Kind.INT || node.kind === Kind.FLOAT ? node.value : valueFromASTUntyped(node))
  return new GraphQLScalarType({ name, description, serialize: coerce, parseValue: coerce, parseLiteral })
}

function canonicalBigInt(value: unknown): string | undefined {
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return String(value)
  return typeof value === 'string' && /^-?\d{1,1000}$/.test(value) ? String(BigInt(value)) : undefined
}

function canonicalDecimal(value: unknown): string | undefined {
  const digits = parseDecimal(value)
  return digits && formatDecimal(digits)
}

function canonicalBytes(value: unknown): string | undefined {
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64')
  return typeof value === 'string' && isBase64(value) ? value : undefined
}

export const SCALAR_TYPES: Record<(typeof SCALARS)[number], GraphQLScalarType> = {
  BigInt: textScalar('BigInt', 'A whole number of any size, as a string of its digits.', canonicalBigInt),
  Decimal: textScalar('Decimal', 'An exact decimal number, as a string such as "7.50".', canonicalDecimal),
  DateTime: textScalar('DateTime', 'An instant to the microsecond, such as "2024-03-01T08:15:00Z".', (value) =>
    formatTemporal('DateTime', value),
  ),
  Date: textScalar('Date', 'A day, such as "2024-03-01".', (value) => formatTemporal('Date', value)),
  Time: textScalar('Time', 'A time of day to the microsecond, such as "08:15:00".', (value) =>
    formatTemporal('Time', value),
  ),
  Bytes: textScalar('Bytes', 'Binary data, in base64.', canonicalBytes),
  JSON: new GraphQLScalarType({ name: 'JSON', description: 'Any JSON value.' }),
}
