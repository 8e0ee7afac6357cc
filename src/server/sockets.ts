// graphql-ws. Each operation of a socket passes through Yoga as a request of its own, so that every plugin sees it, also
// one that signs clients in or limits them before parsing.
import { IncomingMessage, type Server } from 'node:http'
import type { Duplex } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { Request as LightRequest } from '@whatwg-node/fetch'
import { type ExecutionArgs, type ExecutionResult, GraphQLError, parse } from 'graphql'
import type { SubscribePayload } from 'graphql-ws'
import { useServer } from 'graphql-ws/use/ws'
import { type WebSocket, WebSocketServer } from 'ws'
import { liveOf } from '../config/define.js'
import type { Config } from '../config/types.js'
import { codedError } from '../errors.js'
import { isRecord } from '../util/is-record.js'
import { corsHeaders } from './cors.js'
import type { Endpoint } from './graphql.js'

/** The code of a server that goes away. A client then connects and subscribes again. */
const GOING_AWAY = 1001
/** graphql-ws wants an operation to execute, although Yoga has done that. */
const ANY_OPERATION = parse('{ __typename }')
/** Those of the upgrade request that do not hold for an operation. */
const HANDSHAKE_HEADERS = /^(connection|upgrade|sec-websocket-.*|content-.*|transfer-encoding|accept.encoding)$/

type Params = Readonly<Record<string, unknown>>

const ASKS_UPGRADE = Symbol('asksUpgrade')

/** With a listener for upgrades, Node would give it Java's and curl's plain requests too, which offer HTTP/2. */
export class SocketAwareMessage extends IncomingMessage {
  declare [ASKS_UPGRADE]?: boolean

  get upgrade(): boolean {
    return this[ASKS_UPGRADE] === true && (this.method === 'CONNECT' || /^websocket$/i.test(this.headers.upgrade ?? ''))
  }

  set upgrade(value: boolean) {
    this[ASKS_UPGRADE] = value
  }
}

/**
 * Returns a function that closes the open sockets. That first answers their operations in flight, since a client would
 * send an unanswered mutation again.
 */
export function serveSockets(server: Server, current: () => Endpoint): () => Promise<void> {
  const sockets = new WebSocketServer({ noServer: true, maxPayload: current().core.runtime.limits.requestBytes })
  const inFlight = new Set<Promise<unknown>>()
  const closing = new WeakSet<WebSocket>()
  const resultIn = ({ contextValue }: ExecutionArgs) => contextValue as ExecutionResult

  async function start(upgrade: IncomingMessage, params: Params, payload: SubscribePayload) {
    const { core, yoga } = current()
    const body = JSON.stringify(payload)
    const headers = { ...headersOf(upgrade, params, core.config), 'content-length': String(Buffer.byteLength(body)) }
    const request = new LightRequest(urlOf(upgrade), { method: 'POST', headers, body })
    const result = await (await yoga()).resultOf(request, { req: upgrade })
    if ('status' in result)
      return [codedError('FORBIDDEN', `The request was refused with the status ${result.status}.`)]
    const errors = 'errors' in result && !('data' in result) ? result.errors : undefined
    return errors?.map(withoutInternals) ?? { schema: core.schema, document: ANY_OPERATION, contextValue: result }
  }

  useServer(
    {
      execute: resultIn,
      subscribe: resultIn,
      onSubscribe({ connectionParams = {}, extra: { request, socket } }, _id, payload) {
        // The client sends it again on its next socket.
        if (closing.has(socket)) return new Promise<never>(() => {})
        const started = start(request, connectionParams, payload).finally(() => inFlight.delete(started))
        inFlight.add(started)
        return started
      },
      onNext: (_context, _id, _payload, _args, { errors, ...rest }) => ({
        ...rest,
        errors: errors?.map((error) => withoutInternals(error).toJSON()),
      }),
    },
    sockets,
  )

  async function upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    const { config } = current().core
    const isServed = config.live && request.url!.split('?', 1)[0] === '/graphql' && URL.canParse(urlOf(request))
    if (!isServed) return refuse(socket, '404 Not Found')
    if (!(await admits(config, request))) return refuse(socket, '403 Forbidden')
    sockets.handleUpgrade(request, socket, head, (client) => {
      // Answers would pile up for a client that goes on sending and reads nothing.
      client.on('message', () => socket.writableNeedDrain && client.pause())
      socket.on('drain', () => client.resume())
      sockets.emit('connection', client, request)
    })
  }
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => {})
    upgrade(request, socket, head).catch((error) => {
      console.error(error)
      socket.destroy()
    })
  })
  return async () => {
    const clients = [...sockets.clients]
    for (const client of clients) closing.add(client)
    await Promise.allSettled(inFlight)
    await nextTurn()
    for (const client of clients) client.close(GOING_AWAY)
  }
}

function urlOf({ headers }: IncomingMessage): string {
  return `http://${headers.host ?? 'localhost'}/graphql`
}

function refuse(socket: Duplex, status: string): void {
  socket.end(`HTTP/1.1 ${status}\r\nconnection: close\r\ncontent-length: 0\r\n\r\n`, () => socket.destroy())
}

/** A browser opens a socket to any origin, with that origin's cookies, and asks for no CORS headers. */
async function admits(config: Config, request: IncomingMessage): Promise<boolean> {
  const { origin, host } = request.headers
  if (origin === undefined || URL.parse(origin)?.host === host) return true
  const allowed = await corsHeaders(
    config,
    new LightRequest(urlOf(request), { headers: request.headers as Record<string, string> }),
  )
  if (!allowed?.['Access-Control-Allow-Credentials']) {
    delete request.headers.cookie
    delete request.headers.authorization
  }
  return allowed?.['Access-Control-Allow-Origin'] === origin
}

/** A client can put anything in `connectionParams`, so they never replace a header that a proxy may have set. */
function headersOf(upgrade: IncomingMessage, params: Params, config: Config): Record<string, string> {
  const admitted = ['authorization', ...(liveOf(config)?.headers ?? [])].map((name) => name.toLowerCase())
  const given = Object.entries({ ...params, ...(isRecord(params.headers) ? params.headers : {}) })
    .map(([name, value]) => [name.toLowerCase(), value] as const)
    .filter(([name, value]) => admitted.includes(name) && typeof value === 'string')
  const own = Object.entries(upgrade.headers).filter(([name]) => !HANDSHAKE_HEADERS.test(name))
  return { ...Object.fromEntries([...given, ...own]), 'content-type': 'application/json', accept: 'text/event-stream' }
}

/** As Yoga sends an error over HTTP. */
function withoutInternals({ message, source, positions, path, extensions: all = {} }: GraphQLError): GraphQLError {
  const { http, unexpected, ...extensions } = all
  return new GraphQLError(message, { source, positions, path, extensions })
}
