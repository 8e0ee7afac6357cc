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
  return { request: new DirectRequest(`http://${host}${req.url}`, req, res, body), params, req, res, waitUntil }
}

class DirectRequest extends LightRequest {
  readonly #response: ServerResponse
  #controller?: AbortController

  constructor(url: string, { headers }: IncomingMessage, response: ServerResponse, body: Buffer) {
    super(url, { method: 'POST', headers: headers as Record<string, string>, body: body as BodyInit })
    this.#response = response
  }

  /** An AbortSignal costs more than the rest of a small request, and few contexts read it. */
  override get signal(): AbortSignal {
    if (!this.#controller) {
      const [controller, response] = [new AbortController(), this.#response]
      const abortIfUnanswered = () => response.writableFinished || controller.abort()
      if (response.destroyed) abortIfUnanswered()
      else response.once('close', abortIfUnanswered)
      this.#controller = controller
    }
    return this.#controller.signal
  }
}
