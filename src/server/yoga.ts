import { type DocumentNode, GraphQLError } from 'graphql'
import { createYoga, maskError, type Plugin, type YogaInitialContext } from 'graphql-yoga'
import type { Core } from '../core.js'
import { cacheByText } from '../documents.js'
import { limitBody } from './body-limit.js'
import { corsOptions } from './cors.js'
import type { Handler, Resumed } from './direct.js'
import { pluginOver } from './plugin.js'

type ResultProcessorInput = Parameters<NonNullable<Plugin['onResultProcess']>>[0]['result']

/** A browser posts a form to any origin without a CORS preflight, cookies included. JSON needs a preflight. */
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

/** Yoga takes bad JSON in a GET or a form for an error of the server's. */
const nameParseErrors: Plugin = {
  onRequestParse({ requestParser, setRequestParser }) {
    if (!requestParser) return
    setRequestParser(async (request) => {
      try {
        return await requestParser(request)
      } catch (error) {
        if (!(error instanceof SyntaxError)) throw error
        throw new GraphQLError('variables and extensions must be JSON.', {
          extensions: { code: 'BAD_REQUEST', http: { status: 400 } },
        })
      }
    })
  },
}

function maskAndLog(error: unknown, message: string, isDev?: boolean): Error {
  const masked = maskError(error, message, isDev)
  if (masked !== error) console.error((error as GraphQLError).originalError ?? error)
  return masked
}

export interface YogaServer {
  readonly handle: Handler
  /** Gives what Yoga would send, before it becomes a response. A plugin that answers by itself gives a Response. */
  resultOf(request: Request, context: object): Promise<ResultProcessorInput | Response>
}

export function yogaServer(core: Core, { dev }: { dev: boolean }): YogaServer {
  const { config } = core
  const results = new WeakMap<Request, ResultProcessorInput | undefined>()
  const keepResult: Plugin = {
    onResultProcess({ request, setResultProcessor }) {
      if (!results.has(request)) return
      setResultProcessor((result, { Response }) => {
        results.set(request, result)
        return new Response(null, { status: 204 })
      }, '*/*')
    },
  }
  const yoga = createYoga<Record<string, unknown>>({
    plugins: [
      refuseForeignForms,
      nameParseErrors,
      pluginOver(() => core),
      ...(config.plugins ?? []),
      limitBody(core.runtime.limits.requestBytes),
      keepResult,
    ],
    context: (initial: YogaInitialContext) => {
      const resumed = (initial as { joineryResumed?: Resumed }).joineryResumed
      if (resumed && 'error' in resumed) throw resumed.error
      return resumed ? {} : (config.context?.(initial) ?? {})
    },
    cors: Boolean(config.cors) && ((request: Request) => corsOptions(config, request)),
    graphiql: false,
    landingPage: false,
    // Yoga 6 would log each request, and of a masked error only what the client already knows.
    logging: false,
    maskedErrors: !dev && { maskError: maskAndLog },
    maxRequestBodySize: false,
    // Yoga's own caches bound the number of documents, but not their size.
    parserAndValidationCache: { documentCache: cacheByText<DocumentNode>(), errorCache: cacheByText<Error>() },
  })
  const handle: Handler = (request, response, context = {}) => {
    // Yoga would answer with the stack trace of its URL parser.
    if (URL.canParse(`http://${request.headers.host ?? 'localhost'}${request.url}`))
      void yoga(request, response, context)
    else
      response
        .writeHead(400, { 'content-type': 'text/plain; charset=utf-8' })
        .end('The Host header or the path is malformed.\n')
  }
  return {
    handle,
    async resultOf(request, context) {
      results.set(request, undefined)
      const response = await yoga.handleRequest(request, context as never)
      return results.get(request) ?? response
    },
  }
}
