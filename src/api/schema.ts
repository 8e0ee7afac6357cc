import { addResolversToSchema } from '@graphql-tools/schema'
import {
  buildASTSchema,
  type DocumentNode,
  type GraphQLObjectType,
  type GraphQLSchema,
  isScalarType,
  validateSchema,
} from 'graphql'
import type { Config } from '../config/types.js'
import { messageOf, SetupError } from '../errors.js'
import type { Problems } from '../model/problems.js'
import { SCALARS } from '../values/scalars.js'
import type { Bindings } from './bindings.js'
import { outlineOf } from './sdl-outline.js'
import { subgraphBuilder } from './subgraph.js'

/** Builds the schema, once each binding has its resolver. */
export function executableSchema(
  document: DocumentNode,
  config: Config,
  bindings: Bindings,
  problems: Problems,
): GraphQLSchema {
  let schema: GraphQLSchema
  const build = config.federation ? subgraphBuilder() : buildSchema
  try {
    schema = withOwnResolvers(build(document), config)
  } catch (error) {
    throw new SetupError(`The SDL or its resolvers are not valid: ${messageOf(error)}`)
  }
  for (const [index, { type, name }] of bindings.all.entries()) {
    bindings.attach((schema.getType(type) as GraphQLObjectType).getFields()[name]!, index)
  }
  for (const error of validateSchema(schema))
    problems.add(error.nodes?.find((node) => node.loc) ?? ['schema'], error.message)
  return schema
}

function buildSchema(document: DocumentNode): GraphQLSchema {
  buildASTSchema(outlineOf(document))
  return buildASTSchema(document, { assumeValidSDL: true })
}

function withOwnResolvers(schema: GraphQLSchema, { resolvers = {} }: Config): GraphQLSchema {
  for (const [name, { graphql: scalar }] of Object.entries(SCALARS)) {
    const type = schema.getType(name)
    if (!scalar || !isScalarType(type) || Object.hasOwn(resolvers, name)) continue
    const { description, astNode, extensionASTNodes } = type
    Object.assign(type, scalar, { description: description ?? scalar.description, astNode, extensionASTNodes })
  }
  const used = Object.entries(resolvers).filter(([name]) => schema.getType(name))
  if (used.length === 0) return schema
  // An enum's values can change only in a copy of the schema, which costs too much to make without need.
  const updateResolversInPlace = used.every(([name]) => 'getFields' in schema.getType(name)!)
  return addResolversToSchema({ schema, resolvers: Object.fromEntries(used) as never, updateResolversInPlace })
}
