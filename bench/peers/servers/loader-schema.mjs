import { createSchema } from 'graphql-yoga'
import { onPostgres } from '../../baseline/drivers/postgres.mjs'
import { loaderResolvers } from '../../baseline/loaders.mjs'
import { plainTypeDefs } from '../../data/schema.mjs'
import { pool } from './host.mjs'

export const schemaWith = (visible) =>
  createSchema({ typeDefs: plainTypeDefs, resolvers: loaderResolvers(onPostgres(pool), visible) })
