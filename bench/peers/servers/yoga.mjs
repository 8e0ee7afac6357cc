import { createServer } from 'node:http'
import { createYoga } from 'graphql-yoga'
import { listen } from './host.mjs'

/** Yoga without the extras that cost time on each request. */
export function serveWithYoga(schema, plugins = [], context) {
  listen(createServer(createYoga({ schema, plugins, context, cors: false, graphiql: false, landingPage: false })))
}
