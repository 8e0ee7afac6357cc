import type { IncomingMessage, ServerResponse } from 'node:http'
import { createYoga } from 'graphql-yoga'
import type { Core } from '../execute/core.js'
import { pluginOver } from './plugin.js'

export type Handler = (request: IncomingMessage, response: ServerResponse) => void

/** Answers `/graphql`, and whatever else the config's plugins serve. */
export function graphqlHandler(core: Core, { dev }: { dev: boolean }): Handler {
  const { config } = core
  const yoga = createYoga({
    plugins: [pluginOver(() => core), ...(config.plugins ?? [])],
    context: config.context,
    cors: config.cors ?? false,
    graphiql: false,
    landingPage: false,
    maskedErrors: !dev,
    maxRequestBodySize: core.runtime.limits.requestBytes,
  })
  return (request, response) => void yoga(request, response)
}
