// What Yoga gives a context factory, for the requests that do not pass through Yoga.
import type { IncomingMessage, ServerResponse } from 'node:http'
import { Request as LightRequest } from '@whatwg-node/fetch'

export interface InitialContext {
  readonly request: Request
  readonly params: object
  readonly req: IncomingMessage
  readonly res: ServerResponse
  waitUntil(promise: unknown): void
}

/** The usual forms of the header. Yoga decides about any other. */
const HOST = /^([\w.-]+|\[[\da-f:]+\])(:\d{1,4}|:[1-5]\d{4}|:6[0-4]\d{3})?$/i

function waitUntil(promise: unknown): void {
  Promise.resolve(promise).catch((error) => console.error(error))
}

/** Undefined where the request has no plain URL. */
export function initialContext(
  req: IncomingMessage,
  res: ServerResponse,
  body: Buffer,
  params: object,
): InitialContext | undefined {
  const { host = 'localhost' } = req.headers
  if (!HOST.test(host)) return undefined
  const headers = req.headers as Record<string, string>
  const request = new LightRequest(`http://${host}${req.url}`, { method: 'POST', headers, body: body as BodyInit })
  // An AbortSignal costs more than the rest of a small request, and few contexts read it.
  Object.defineProperty(request, 'signal', { get: lazySignal(res), configurable: true })
  return { request, params, req, res, waitUntil }
}

function lazySignal(response: ServerResponse): () => AbortSignal {
  let controller: AbortController | undefined
  const abortIfUnanswered = () => response.writableFinished || controller!.abort()
  return () => {
    if (!controller) {
      controller = new AbortController()
      if (response.destroyed) abortIfUnanswered()
      else response.once('close', abortIfUnanswered)
    }
    return controller.signal
  }
}
