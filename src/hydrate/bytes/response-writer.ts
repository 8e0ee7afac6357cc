// Writes the response's text straight from the database's: no value is built where the two spell it alike. The writer
// serves only answers without errors. At anything else it gives up, and the hydrator reads the same text again.
import {
  GraphQLBoolean,
  GraphQLID,
  GraphQLInt,
  type GraphQLList,
  type GraphQLOutputType,
  GraphQLString,
  getNullableType,
  isNonNullType,
} from 'graphql'
import type { Leaf, Shape } from '../../plan/shape.js'
import { serializerOf } from '../serialize.js'
import { JsonByteWriter, type Tally, UNFIT_TEXT, type WriteStep } from './json-byte-writer.js'

/** Gives the bytes of `{"data":...}` as the characters of a latin1 string, or undefined. */
export type ResponseWriter = (text: string, maxBytes: number) => string | undefined

/** The next cell of a row that a step will read. A text is read once, so cells must be used in their order. */
interface Position {
  next: number
  /** For each list that has been passed, by its cell: where its step leaves the number of its rows. */
  readonly lengths: Map<number, Tally>
}

class Unsupported extends Error {}

const writer = new JsonByteWriter()

/** Undefined for a shape that needs its cells in another order, or has values that are worked out from several. */
export function responseWriterOf(
  shape: Shape,
  type: GraphQLOutputType,
  width: number,
  counted: boolean,
): ResponseWriter | undefined {
  let write: WriteStep
  try {
    write = writer.sequence(['{"data":', ...row(shape, type, width, counted), '}'])
  } catch (error) {
    if (error instanceof Unsupported) return undefined
    throw error
  }
  return (text, maxBytes) => writer.run(text, maxBytes, write)
}

function row(shape: Shape, type: GraphQLOutputType, width: number, counted: boolean): (WriteStep | string)[] {
  const position = { next: 0, lengths: new Map() }
  const parts = partsOf(shape, type, position, counted)
  if (position.next !== width) throw new Unsupported()
  return parts
}

function partsOf(shape: Shape, type: GraphQLOutputType, position: Position, counted: boolean): (WriteStep | string)[] {
  const required = isNonNullType(type)
  if ('at' in shape && shape.at !== position.next++) throw new Unsupported()
  switch (shape.kind) {
    case 'constant':
      return [JSON.stringify(shape.value)]
    case 'leaf':
      return [leaf(shape, type, required)]
    case 'object': {
      const members = shape.outputs.flatMap(({ key, shape: inner, type: innerType }, i) => [
        `${i > 0 ? ',' : ''}${JSON.stringify(key)}:`,
        ...partsOf(inner, innerType, position, counted),
      ])
      return ['{', ...members, '}']
    }
    case 'optional': {
      const first = position.next
      const present = writer.sequence(partsOf(shape.shape, type, position, counted))
      return [writer.optional(present, position.next - first, required)]
    }
    case 'list': {
      const itemType = (getNullableType(type) as GraphQLList<GraphQLOutputType>).ofType
      const tally = { rows: 0 }
      position.lengths.set(shape.at, tally)
      return [
        writer.list(writer.sequence(row(shape.item, itemType, shape.stride.width, counted)), shape.max, counted, tally),
      ]
    }
    case 'length':
      return [writer.length(position.lengths.get(shape.list)!)]
    case 'first': {
      if (shape.width === undefined) throw new Unsupported()
      return [writer.first(writer.sequence(row(shape.item, type, shape.width, counted)), required, counted)]
    }
    default:
      throw new Unsupported()
  }
}

function leaf({ decode, field }: Leaf, type: GraphQLOutputType, required: boolean): WriteStep {
  const scalar = getNullableType(type)
  const stored = field?.read.type
  const serialize = serializerOf(type, field)
  const general = writer.converted(required, (cell) => {
    const value = decode ? decode(cell) : cell
    const served = serialize && value !== null ? serialize(value) : value
    if (served === null && required) throw UNFIT_TEXT
    return JSON.stringify(served)
  })
  if (field?.globalId) return general
  // Each of these copies the usual spelling, and leaves any other to `general`.
  const isText = (stored?.kind === 'text' && !stored.padded) || stored?.kind === 'uuid'
  if (scalar === GraphQLString || scalar === GraphQLID) {
    if (isText) return writer.string(general)
    if (stored?.kind === 'int') return writer.string(writer.integer(general, true))
  }
  if (scalar === GraphQLInt && (stored ? stored.kind === 'int' : !decode)) return writer.integer(general, false)
  return scalar === GraphQLBoolean && stored?.kind === 'bool' ? writer.boolean(general) : general
}
