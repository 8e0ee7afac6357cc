import {
  GraphQLBoolean,
  GraphQLFloat,
  GraphQLID,
  GraphQLInt,
  type GraphQLLeafType,
  type GraphQLOutputType,
  GraphQLString,
  isListType,
  isNonNullType,
} from 'graphql'
import type { Field } from '../model/model.js'
import { toGlobalId } from '../values/global-id.js'
import { SCALARS, type Scalar } from '../values/scalars.js'

type Serialize = (value: unknown) => unknown

/**
 * Thrown where the executor would report an error. The executor then takes over, so that the report is exactly its own.
 */
export const UNFIT = new Error('The value does not fit its field.')

/** Serialises a value that is not null, as the executor would. Undefined when there is nothing to do. */
export function serializerOf(type: GraphQLOutputType, field?: Field): Serialize | undefined {
  const node = field?.globalId
  if (node) return (key) => toGlobalId(node, key)
  if (isNonNullType(type)) return serializerOf(type.ofType, field)
  if (!isListType(type)) return leafSerializer(type as GraphQLLeafType, field)
  const item = serializerOf(type.ofType)
  const required = isNonNullType(type.ofType)
  return (list) => {
    if (!Array.isArray(list) || (required && list.includes(null))) throw UNFIT
    return item ? list.map((value) => (value === null ? null : item(value))) : list
  }
}

function leafSerializer(type: GraphQLLeafType, field?: Field): Serialize | undefined {
  const serialize: Serialize = (value) => {
    const result = type.serialize(value)
    if (result === null || result === undefined) throw UNFIT
    return result
  }
  if (type === GraphQLString || type === GraphQLID)
    return (value) => (typeof value === 'string' ? value : serialize(value))
  if (type === GraphQLInt)
    return (value) => (typeof value === 'number' && (value | 0) === value ? value : serialize(value))
  if (type === GraphQLFloat) return (value) => (Number.isFinite(value) ? value : serialize(value))
  if (type === GraphQLBoolean) return (value) => (typeof value === 'boolean' ? value : serialize(value))
  // A field's decoder already gives the form of Joinery's own scalars. BigInt alone may sit on a column of other values.
  const own = SCALARS[type.name as Scalar]?.graphql
  const isDecoded = type.name === 'JSON' || (field !== undefined && type.name !== 'BigInt')
  return isDecoded && own?.serialize === type.serialize ? undefined : serialize
}
