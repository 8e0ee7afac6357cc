// Answers the most common requests without Yoga: a JSON POST of a query that takes the fast path, or of a generated
// mutation. All else, and any error, is passed on to Yoga, so there is one source of errors and status codes.

import type { IncomingMessage, ServerResponse } from 'node:http'
import { Readable } from 'node:stream'
import {
  type DocumentNode,
  type ExecutionArgs,
  execute as executeWithGraphql,
  GraphQLError,
  getOperationAST,
  locatedError,
  visit,
} from 'graphql'
import type { Core } from '../core.js'
import type { Cancellation } from '../db/supervise.js'
import { Documents } from '../documents.js'
import { joineryFor } from '../execute/context.js'
import { checkedArguments, throughExecutor } from '../execute/execute.js'
import { logIfBug, type Outcome, type Written } from '../execute/fast-path.js'
import { RequestState } from '../execute/request-state.js'
import { isRecord } from '../util/is-record.js'
import { memoizeByObject } from '../util/memoize.js'
import { corsHeaders } from './cors.js'
import { type InitialContext, initialContext } from './initial-context.js'
import { EXPLAIN_HEADER } from './plugin.js'
import { LONG_BODY, stringify } from './stringify.js'

/** How far a request has come here, so that Yoga repeats none of it. `error` is what the context factory threw. */
export interface Resumed {
  readonly args?: ExecutionArgs
  readonly state?: RequestState
  readonly outcome?: Outcome | Written
  readonly error?: unknown
}

/** `context` is added to Yoga's. */
export type Handler = (
  request: IncomingMessage,
  response: ServerResponse,
  context?: { joineryResumed?: Resumed },
) => void

const JSON_TYPE = 'application/json; charset=utf-8'
const GRAPHQL_TYPE = 'application/graphql-response+json; charset=utf-8'

/** The `accept` headers of the usual clients, and what Yoga answers them with. */
const MEDIA_TYPES = new Map([
  [undefined, JSON_TYPE],
  ['*/*', JSON_TYPE],
  ['application/json', JSON_TYPE],
  ['application/json, text/plain, */*', JSON_TYPE],
  ['application/graphql-response+json', GRAPHQL_TYPE],
  ['application/graphql-response+json, application/json', GRAPHQL_TYPE],
  ['application/graphql-response+json,application/json;q=0.9', GRAPHQL_TYPE],
])

/** A plugin can see a request, or change its answer, only in Yoga. */
export function canAnswerDirectly({ config }: Core): boolean {
  return !config.plugins?.length
}

export function directHandler(core: Core, yoga: Handler): Handler {
  const { config, runtime, schema, fastPath } = core
  const { limits } = runtime
  const documents = new Documents(core)

  const resolved = new Set(runtime.bindings.all.flatMap(({ kind, name }) => (kind === 'resolver' ? name : [])))
  // Yoga's executor takes values from a resolver that graphql-js's does not, such as an async iterable for a list.
  const ownResolversIn = memoizeByObject((document: DocumentNode) => {
    const names: string[] = []
    visit(document, { Field: ({ name }) => void (resolved.has(name.value) && names.push(name.value)) })
    return names
  })

  /** Undefined for anything but a valid operation that may be answered here. */
  function argumentsOf(params: ReturnType<typeof parsed>): ExecutionArgs | undefined {
    const { query, variables, operationName, extensions, ...rest } = params
    const isUsual =
      typeof query === 'string' &&
      typeof (operationName ?? '') === 'string' &&
      isRecord(variables ?? {}) &&
      isRecord(extensions ?? {})
    if (!isUsual || Object.keys(rest).length > 0) return undefined
    const checked = documents.check(query)
    if (checked.errors) return undefined
    const type = getOperationAST(checked.document, operationName)?.operation
    if (type !== 'query' && (type !== 'mutation' || ownResolversIn(checked.document).length > 0)) return undefined
    const args = checkedArguments(runtime, {
      schema,
      document: checked.document,
      operationName,
      variableValues: variables,
    })
    return args instanceof GraphQLError ? undefined : args
  }

  async function run(state: RequestState, args: ExecutionArgs): Promise<Resumed['outcome']> {
    if (getOperationAST(args.document, args.operationName)!.operation === 'query')
      return fastPath.execute(state, args, true)
    // Whatever goes wrong, Yoga must not write again.
    const result = await throughExecutor(state, args, executeWithGraphql, undefined).catch((error) => ({
      data: null,
      errors: [locatedError(error, undefined)],
    }))
    // Without `data` nothing has run: the variables are not valid, and Yoga says so with its status.
    return 'data' in result ? (result as Outcome) : undefined
  }

  /** Returns what Yoga must go on from, or undefined once the answer is sent. */
  async function execute(context: InitialContext, type: string, given: ExecutionArgs): Promise<Resumed | undefined> {
    const { request, req, res } = context
    try {
      if (config.context) Object.assign(context, await config.context(context))
    } catch (error) {
      return { error }
    }
    const args = { ...given, contextValue: Object.assign(context, { joinery: joineryFor(runtime, context) }) }
    const state = new RequestState(runtime, context, { signal: new ClientDisconnectSignal(res) })
    const outcome = await state.budget.claim.during(() => run(state, args))
    if (!outcome || 'cause' in outcome || 'errors' in outcome) return { args, state, outcome }
    try {
      const [body, encoding] =
        'bytes' in outcome ? [outcome.bytes, 'latin1' as const] : [stringify(outcome), 'utf8' as const]
      const cors = config.cors && req.headers.origin !== undefined ? await corsHeaders(config, request) : undefined
      res
        .writeHead(200, { 'content-type': type, 'content-length': Buffer.byteLength(body, encoding), ...cors })
        .end(body.length > LONG_BODY ? Buffer.from(body, encoding) : body, encoding)
      return undefined
    } catch {
      // A resolver's value has no JSON, or the CORS function threw. Yoga meets the same error, and reports it.
      return { args, state, outcome }
    }
  }

  async function answer(request: IncomingMessage, response: ServerResponse, type: string, body: Buffer): Promise<void> {
    let resumed: Resumed | undefined
    try {
      const params = parsed(body)
      const args = argumentsOf(params)
      const context = args && initialContext(request, response, body, params)
      if (context) {
        resumed = await execute(context, type, args)
        if (!resumed) return
      }
    } catch (error) {
      logIfBug(error)
    }
    if (response.destroyed) return
    // Yoga reads a body that has been taken off the request from this property, as it does behind Express.
    yoga(Object.assign(request, { body: Readable.from([body]) }), response, { joineryResumed: resumed })
  }

  return (request, response) => {
    const { headers } = request
    const type = MEDIA_TYPES.get(headers.accept)
    const isJson = headers['content-type'] === 'application/json' || headers['content-type'] === JSON_TYPE
    const length = Number(headers['content-length'])
    const isUsual =
      request.method === 'POST' &&
      request.url === '/graphql' &&
      !headers[EXPLAIN_HEADER] &&
      !headers['content-encoding']
    if (!isUsual || !type || !isJson || !(length > 0 && length <= limits.requestBytes)) return yoga(request, response)
    const chunks: Buffer[] = []
    request.on('data', (chunk) => chunks.push(chunk))
    request.on('end', () => answer(request, response, type, chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks)))
  }
}

/** Malformed JSON counts as a request without a query, which Yoga refuses. */
// biome-ignore lint/suspicious/noExplicitAny: the caller checks each member
function parsed(body: Buffer): Record<string, any> {
  try {
    return JSON.parse(body.toString()) ?? {}
  } catch {
    return {}
  }
}

/** Signals the client's disconnection, at less cost than an AbortController. */
class ClientDisconnectSignal implements Cancellation {
  constructor(private readonly response: ServerResponse) {}

  get aborted(): boolean {
    return this.response.destroyed
  }

  addEventListener(_type: 'abort', listener: () => void): void {
    this.response.on('close', listener)
  }

  removeEventListener(_type: 'abort', listener: () => void): void {
    this.response.off('close', listener)
  }
}
