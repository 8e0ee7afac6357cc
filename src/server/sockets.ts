// graphql-ws. Each operation of a socket passes through Yoga as a request of its own, so that every plugin sees it, also
// one that signs clients in or limits them before parsing.
import { IncomingMessage, type Server } from 'node:http'
import type { Duplex } from 'node:stream'
import { Request as LightRequest } from '@whatwg-node/fetch'
import { type ExecutionArgs, type ExecutionResult, GraphQLError, parse } from 'graphql'
import { useServer } from 'graphql-ws/use/ws'
import { WebSocketServer } from 'ws'
import { liveOf } from '../config/define.js'
import type { Config } from '../config/types.js'
import { isRecord } from '../util/is-record.js'
import { corsHeaders } from './cors.js'
import type { Endpoint } from './graphql.js'

/** The code of a server that goes away. A client then connects and subscribes again. */
const GOING_AWAY = 1001
/** graphql-ws wants an operation to execute, although Yoga has done that. */
const ANY_OPERATION = parse('{ __typename }')
/** Those of the upgrade request that do not hold for an operation. */
const HANDSHAKE_HEADERS = /^(connection|upgrade|sec-websocket-.*|content-.*|transfer-encoding|accept.encoding)$/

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

/** Returns a function that closes the open sockets. */
export function serveSockets(server: Server, current: () => Endpoint): () => void {
  const sockets = new WebSocketServer({ noServer: true, maxPayload: current().core.runtime.limits.requestBytes })
  const resultIn = ({ contextValue }: ExecutionArgs) => contextValue as ExecutionResult

  useServer(
    {
      execute: resultIn,
      subscribe: resultIn,
      async onSubscribe({ connectionParams, extra }, _id, payload) {
        const { core, yoga } = current()
        const headers = headersOf(extra.request, connectionParams ?? {}, core.config)
        const request = new LightRequest(urlOf(extra.request), {
          method: 'POST',
          headers,
          body: JSON.stringify(payload),
        })
        const result = await (await yoga()).resultOf(request, { req: extra.request })
        if ('status' in result)
          return [
            new GraphQLError(`The request was refused with the status ${result.status}.`, {
              extensions: { code: 'FORBIDDEN' },
            }),
          ]
        const errors = 'errors' in result && !('data' in result) ? result.errors : undefined
        return errors?.map(withoutStatus) ?? { schema: core.schema, document: ANY_OPERATION, contextValue: result }
      },
    },
    sockets,
  )

  async function upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    const { config } = current().core
    const isServed = config.live && request.url!.split('?', 1)[0] === '/graphql' && URL.canParse(urlOf(request))
    if (!isServed) return refuse(socket, '404 Not Found')
    if (!(await admits(config, request))) return refuse(socket, '403 Forbidden')
    sockets.handleUpgrade(request, socket, head, (client) => sockets.emit('connection', client, request))
  }
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => {})
    upgrade(request, socket, head).catch((error) => {
      console.error(error)
      socket.destroy()
    })
  })
  return () => {
    for (const client of sockets.clients) client.close(GOING_AWAY)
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
  if (!allowed?.['Access-Control-Allow-Credentials']) delete request.headers.cookie
  return allowed?.['Access-Control-Allow-Origin'] === origin
}

/** A client can put anything in `connectionParams`, so they never replace a header that a proxy may have set. */
function headersOf(
  upgrade: IncomingMessage,
  params: Readonly<Record<string, unknown>>,
  config: Config,
): Record<string, string> {
  const admitted = ['authorization', ...(liveOf(config)?.headers ?? [])].map((name) => name.toLowerCase())
  const given = Object.entries({ ...params, ...(isRecord(params.headers) ? params.headers : {}) })
    .map(([name, value]) => [name.toLowerCase(), value] as const)
    .filter(([name, value]) => admitted.includes(name) && typeof value === 'string')
  const own = Object.entries(upgrade.headers).filter(([name]) => !HANDSHAKE_HEADERS.test(name))
  return { ...Object.fromEntries([...given, ...own]), 'content-type': 'application/json', accept: 'text/event-stream' }
}

function withoutStatus({ message, nodes, path, extensions: { http, ...extensions } = {} }: GraphQLError): GraphQLError {
  return new GraphQLError(message, { nodes, path, extensions })
}
