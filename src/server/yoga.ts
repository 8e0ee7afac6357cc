import { type DocumentNode, GraphQLError } from 'graphql'
import { createYoga, maskError, type Plugin } from 'graphql-yoga'
import type { Core } from '../core.js'
import { cacheByText } from '../documents.js'
import type { Handler } from './direct.js'
import { pluginOver } from './plugin.js'

/** A browser posts a form to any origin without asking it first, cookies included. Only JSON makes it ask. */
const refuseForeignForms: Plugin = {
  onRequestParse({ request: { method, headers } }) {
    const origin = headers.get('origin')
    const isForm = /^\s*(application\/x-www-form-urlencoded|multipart\/form-data|text\/plain|$)/i.test(
      headers.get('content-type') ?? '',
    )
    if (method !== 'POST' || !isForm || origin === null || URL.parse(origin)?.host === headers.get('host')) return
    throw new GraphQLError("Another origin's page must post application/json.", {
      extensions: { code: 'FORBIDDEN', http: { status: 403 } },
    })
  },
}

function maskAndLog(error: unknown, message: string, isDev?: boolean): Error {
  const masked = maskError(error, message, isDev)
  if (masked !== error) console.error((error as GraphQLError).originalError ?? error)
  return masked
}

export function yogaHandler(core: Core, { dev }: { dev: boolean }): Handler {
  const { config } = core
  const yoga = createYoga({
    plugins: [refuseForeignForms, pluginOver(() => core), ...(config.plugins ?? [])],
    context: config.context,
    cors: config.cors ?? false,
    graphiql: false,
    landingPage: false,
    // Yoga 6 would log each request, and of a masked error only what the client already knows.
    logging: false,
    maskedErrors: !dev && { maskError: maskAndLog },
    maxRequestBodySize: core.runtime.limits.requestBytes,
    // Yoga's own caches bound the number of documents, but not their size.
    parserAndValidationCache: { documentCache: cacheByText<DocumentNode>(), errorCache: cacheByText<Error>() },
  })
  return (request, response) => void yoga(request, response)
}
