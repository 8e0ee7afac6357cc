// The scalars: how each is declared, stored and read. Another scalar is one more entry of SCALARS.
import { GraphQLScalarType, Kind, specifiedScalarTypes, type ValueNode, valueFromASTUntyped } from 'graphql'
import { BIGINT, BOOLEAN, DOUBLE, JSON_DOCUMENT, type SqlType, TEXT } from '../catalog.js'
import { badInput, quoted } from '../errors.js'
import { formatDecimal, parseDecimal } from './decimal.js'
import * as decode from './decode.js'
import { isBase64 } from './encode.js'
import { formatTemporal, type Temporal } from './temporal.js'

interface ScalarDefinition {
  /** The SQL type of a value that has no column of its own, such as a computed one. */
  readonly type: SqlType
  /** Inference picks this scalar for a column of that type's kind. */
  readonly isDefault?: boolean
  /** Set for a scalar that Joinery adds to the schema. */
  readonly graphql?: GraphQLScalarType
  /** Turns a column's value into the scalar's, where the two differ. */
  decoder?(type: SqlType): decode.Decoder
  /** Decodes an item of a JSON list. */
  readonly item?: decode.Decoder
  /** The scalar has a sum and an average. */
  readonly numeric?: boolean
  /**
   * `number` if a JSON number is exact enough for it, and `digits` if a number must be read as text to keep its digits.
   */
  readonly precision?: 'number' | 'digits'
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

function temporal(name: Temporal, type: SqlType, description: string): ScalarDefinition {
  const item = decode.temporalDecoder(name)
  const graphql = textScalar(name, description, (value) => formatTemporal(name, value))
  return { type, isDefault: true, graphql, item, decoder: ({ kind }) => (kind === type.kind ? decode.same : item) }
}

const DEFINITIONS = {
  ID: { type: TEXT, decoder: decode.textDecoder, precision: 'digits' },
  String: { type: TEXT, decoder: decode.textDecoder },
  Int: { type: BIGINT, decoder: decode.intDecoder, numeric: true, precision: 'number' },
  Float: { type: DOUBLE, isDefault: true, decoder: decode.floatDecoder, numeric: true, precision: 'number' },
  Boolean: { type: BOOLEAN, isDefault: true },
  BigInt: {
    type: BIGINT,
    graphql: textScalar('BigInt', 'A whole number of any size, as a string of its digits.', canonicalBigInt),
    decoder: decode.bigIntDecoder,
    numeric: true,
    precision: 'digits',
  },
  Decimal: {
    type: { kind: 'decimal', native: 'numeric' },
    isDefault: true,
    graphql: textScalar('Decimal', 'An exact decimal number, as a string such as "7.50".', canonicalDecimal),
    decoder: ({ kind }) => (kind === 'decimal' ? decode.same : decode.decimalDecoder({})),
    numeric: true,
    precision: 'digits',
  },
  DateTime: temporal(
    'DateTime',
    { kind: 'datetime', native: 'timestamp', scale: 6 },
    'An instant to the microsecond, such as "2024-03-01T08:15:00Z".',
  ),
  Date: temporal('Date', { kind: 'date', native: 'date' }, 'A day, such as "2024-03-01".'),
  Time: temporal(
    'Time',
    { kind: 'time', native: 'time', scale: 6 },
    'A time of day to the microsecond, such as "08:15:00".',
  ),
  JSON: {
    type: JSON_DOCUMENT,
    isDefault: true,
    graphql: new GraphQLScalarType({ name: 'JSON', description: 'Any JSON value.' }),
  },
  Bytes: {
    type: { kind: 'bytes', native: 'bytea' },
    isDefault: true,
    graphql: textScalar('Bytes', 'Binary data, in base64.', canonicalBytes),
  },
  // These stand for the user's own enums, scalars, and object types that are read from a JSON column.
  Enum: { type: TEXT, decoder: decode.customDecoder },
  Custom: { type: TEXT, decoder: decode.customDecoder },
  Object: { type: JSON_DOCUMENT },
} satisfies Record<string, ScalarDefinition>

export type Scalar = keyof typeof DEFINITIONS
export const SCALARS: Readonly<Record<Scalar, ScalarDefinition>> = DEFINITIONS
export const SCALAR_NAMES = Object.keys(SCALARS) as Scalar[]
/** The scalars that need no declaration in the SDL, beside those of GraphQL itself. */
export const ADDED_SCALARS: readonly string[] = SCALAR_NAMES.filter((name) => SCALARS[name].graphql)
export const KNOWN_SCALARS: readonly string[] = [...ADDED_SCALARS, ...specifiedScalarTypes.map(({ name }) => name)]

/** Whether a JSON number is exact enough for the scalar, so that SQL need not quote a 64-bit integer. */
export function takesNumber(scalar: Scalar): boolean {
  return SCALARS[scalar].precision === 'number'
}

export function decoderFor(type: SqlType, scalar: Scalar, isList = false): decode.Decoder {
  const { decoder, item = decode.same, precision } = SCALARS[scalar]
  const options = { keepsDigits: precision === 'digits', isJson: scalar === 'JSON' }
  if (isList) return decode.listDecoder(type, type.element ? decoderFor(type.element, scalar) : item, options)
  const [stored, served] = [decode.storedDecoder(type), decoder?.(type) ?? decode.same]
  return served === decode.same ? stored : stored === decode.same ? served : (cell) => served(stored(cell))
}
