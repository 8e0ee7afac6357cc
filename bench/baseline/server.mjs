import { makeExecutableSchema } from '@graphql-tools/schema'
import { execute, parse, validate } from 'graphql'
import { plainTypeDefs } from '../data/schema.mjs'
import { connect } from './connect.mjs'

/** The sample schema on graphql-js's executor, called like a gateway. It parses and validates each query once. */
export function createBaseline(url, resolversOn) {
  const db = connect(url)
  const schema = makeExecutableSchema({ typeDefs: plainTypeDefs, resolvers: resolversOn(db) })
  const documents = new Map()
  return {
    execute({ query, variables, operationName, context }) {
      let document = documents.get(query)
      if (!document) {
        document = parse(query)
        const errors = validate(schema, document)
        if (errors.length > 0) return { errors }
        documents.set(query, document)
      }
      return execute({ schema, document, operationName, variableValues: variables, contextValue: { ...context } })
    },
    close: () => db.close(),
  }
}
