// What Yoga gives a context factory, for the requests that do not pass through Yoga.

import type { IncomingMessage, ServerResponse } from 'node:http'
import { Request as LightRequest } from '@whatwg-node/fetch'
import { fromNearest } from '../util/installed.js'

let yogaLog: { value: unknown } | undefined

export class InitialContext {
  readonly waitUntil = waitUntil

  constructor(
    readonly request: Request,
    readonly params: object,
    readonly req: IncomingMessage,
    readonly res: ServerResponse,
  ) {}

  /** Yoga 6's logger, which is silent under `serve`. Yoga is loaded only for a context that reads it. */
  get log(): unknown {
    yogaLog ??= { value: fromNearest((require) => require('graphql-yoga').createYoga({ logging: false }).log) }
    return yogaLog.value
  }

  set log(value: unknown) {
    Object.defineProperty(this, 'log', { value, enumerable: true, writable: true, configurable: true })
  }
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
  return new InitialContext(new DirectRequest(`http://${host}${req.url}`, req, res, body), params, req, res)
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
