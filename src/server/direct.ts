// Answers the most common request without Yoga: a JSON POST of a query that takes the fast path and has no errors. All
// else, and all that goes wrong here, is passed on to Yoga, so there is one source of errors and status codes.

import type { IncomingMessage, ServerResponse } from 'node:http'
import { Readable } from 'node:stream'
import type { Core } from '../core.js'
import type { Cancellation } from '../db/supervise.js'
import { Documents } from '../documents.js'
import { type BoundOperation, logIfBug, type OperationPlan } from '../execute/fast-path.js'
import { type Replay, RequestState } from '../execute/request-state.js'
import { responseWriterOf } from '../hydrate/bytes/response-writer.js'
import { checkVariables } from '../limits/operations.js'
import { policiesOf } from '../plan/access.js'
import { widthOf } from '../plan/plan.js'
import { isRecord } from '../util/is-record.js'
import { EXPLAIN_HEADER } from './plugin.js'
import { LONG_BODY, stringify } from './stringify.js'

/** `context` is added to Yoga's. */
export type Handler = (request: IncomingMessage, response: ServerResponse, context?: { joineryReplay?: Replay }) => void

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

/** Whatever can see a request, or change its answer, needs Yoga. */
export function canAnswerDirectly({ config, runtime }: Core): boolean {
  const { model } = runtime
  const asksContext =
    policiesOf(model).length > 0 || !model.argumentDefaults.isEmpty || config.queries || config.session
  return !config.plugins?.length && !config.context && !config.cors && !asksContext
}

export function directHandler(core: Core, yoga: Handler): Handler {
  const { runtime, schema, fastPath } = core
  const { limits } = runtime
  const documents = new Documents(core)

  function prepare(state: RequestState, body: Buffer): BoundOperation | undefined {
    const { query, variables, operationName, extensions, ...rest } = parsed(body)
    const isUsual =
      typeof query === 'string' &&
      typeof (operationName ?? '') === 'string' &&
      isRecord(variables ?? {}) &&
      isRecord(extensions ?? {})
    if (!isUsual || Object.keys(rest).length > 0 || (variables && checkVariables(variables, limits))) return undefined
    const checked = documents.check(query)
    if (checked.errors) return undefined
    // Without policies there is nothing to wait for.
    return (
      (fastPath.bind(state, {
        schema,
        document: checked.document,
        operationName,
        variableValues: variables,
      }) as BoundOperation | null) ?? undefined
    )
  }

  /** Returns false, with nothing sent, where Yoga must answer. */
  function send(
    response: ServerResponse,
    type: string,
    state: RequestState,
    planned: OperationPlan,
    text: string | null,
  ): boolean {
    planned.write ??=
      responseWriterOf(
        planned.shape,
        schema.getQueryType()!,
        widthOf(planned.block),
        runtime.dialect.truncates === true,
      ) ?? (() => undefined)
    const bytes = text === null ? undefined : planned.write(text, limits.responseBytes)
    const outcome = bytes === undefined ? fastPath.hydrate(state, planned, text) : undefined
    state.budget.claim.clear()
    const body = bytes ?? (outcome && 'data' in outcome ? stringify(outcome) : undefined)
    if (body === undefined) return false
    const encoding = bytes === undefined ? 'utf8' : 'latin1'
    response
      .writeHead(200, { 'content-type': type, 'content-length': Buffer.byteLength(body, encoding) })
      .end(body.length > LONG_BODY ? Buffer.from(body, encoding) : body, encoding)
    return true
  }

  async function answer(request: IncomingMessage, response: ServerResponse, type: string, body: Buffer): Promise<void> {
    let replay: Replay | undefined
    try {
      const state = new RequestState(runtime, undefined, { signal: new ClientDisconnectSignal(response) })
      const prepared = prepare(state, body)
      if (prepared?.request) {
        replay = { sql: prepared.request.sql, texts: state.read(prepared.request) }
        if (send(response, type, state, prepared.planned, prepared.planned.statement!.rootText(await replay.texts)))
          return
      }
    } catch (error) {
      // Yoga meets an error of the statement again, and reports it.
      logIfBug(error)
    }
    if (response.destroyed) return
    // Yoga reads a body that has been taken off the request from this property, as it does behind Express.
    yoga(Object.assign(request, { body: Readable.from([body]) }), response, { joineryReplay: replay })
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
