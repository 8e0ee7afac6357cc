import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo, Socket } from 'node:net'
import type { Core } from '../core.js'
import { messageOf, SetupError } from '../errors.js'
import { graphiqlHandler } from './graphiql/handler.js'
import { endpointOf } from './graphql.js'

export interface ServeOptions {
  readonly host: string
  readonly port: number
  /** Errors are not masked. */
  readonly dev: boolean
}

export interface RunningServer {
  readonly url: string
  /** Serves new requests from another gateway, and closes the old one once its requests have ended. */
  replace(core: Core): void
  /** Takes no more connections, lets the requests in flight finish, and closes the gateway. */
  close(): Promise<void>
}

/** What a request in flight gets at shutdown, beyond the time of one statement. */
const SHUTDOWN_GRACE_MS = 5_000

export async function serve(first: Core, options: ServeOptions): Promise<RunningServer> {
  let core = first
  let graphql = endpointOf(core, options)
  let graphiql = graphiqlHandler(core)
  let closing: Promise<void> | undefined

  async function ready(response: ServerResponse): Promise<void> {
    const isReady = !closing && (await core.runtime.database.ready())
    plain(response, isReady ? 200 : 503, isReady ? 'ready' : 'not ready')
  }

  function route(request: IncomingMessage, response: ServerResponse): void {
    const url = request.url ?? '/'
    const path = url === '/graphql' ? url : url.split('?', 1)[0]
    if (path === '/health') plain(response, 200, 'ok')
    else if (path === '/ready') void ready(response)
    else if (path === '/') response.writeHead(302, { location: '/graphql' }).end()
    else if (!graphiql(request, response)) graphql.handle(request, response)
  }

  // Under --dev an edit may turn `live` on.
  const webSockets = core.config.live || options.dev ? await import('./sockets.js') : undefined
  // Longer than load balancers keep an idle connection, so that none is closed just as a balancer reuses it.
  const server = createServer(
    { keepAliveTimeout: 65_000, IncomingMessage: webSockets?.SocketAwareMessage as typeof IncomingMessage },
    route,
  )
  const closeWebSockets = webSockets?.serveSockets(server, () => graphql)
  const sockets = new Set<Socket>()
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))))
  try {
    await once(server.listen(options.port, options.host), 'listening')
  } catch (error) {
    throw new SetupError(whyNotListening(error as NodeJS.ErrnoException, options))
  }
  const { port } = server.address() as AddressInfo

  /** Sockets go first: a client subscribes again after its socket has closed, but not after its stream has ended. */
  async function endStreams({ runtime }: Core): Promise<void> {
    await closeWebSockets?.()
    runtime.live?.close()
  }

  async function shutDown(): Promise<void> {
    void endStreams(core)
    // A connection that is kept alive stays open after its last request, so idle ones are closed as they appear.
    const sweep = setInterval(() => {
      server.closeIdleConnections()
      // Node does not count as idle a connection that has never been used, which a browser opens in advance.
      for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy()
    }, 25)
    const deadline = setTimeout(() => {
      for (const socket of sockets) socket.destroy()
    }, core.runtime.limits.timeoutMs + SHUTDOWN_GRACE_MS)
    await once(server.close(), 'close')
    clearInterval(sweep)
    clearTimeout(deadline)
    await core.close()
  }

  return {
    url: `http://${options.host.includes(':') ? `[${options.host}]` : options.host}:${port}/graphql`,
    replace(next) {
      const { database, limits } = core.runtime
      void endStreams(core)
      graphql = endpointOf(next, options)
      graphiql = graphiqlHandler(next)
      core = next
      setTimeout(() => database.close(), limits.timeoutMs).unref()
    },
    close: () => (closing ??= shutDown()),
  }
}

function plain(response: ServerResponse, status: number, text: string): void {
  response
    .writeHead(status, { 'content-type': 'text/plain; charset=utf-8', 'cache-control': 'no-store' })
    .end(`${text}\n`)
}

function whyNotListening(error: NodeJS.ErrnoException, { host, port }: ServeOptions): string {
  if (error.code === 'EADDRINUSE') return `Port ${port} on ${host} is in use. Choose another with --port.`
  if (error.code === 'EACCES') return `This user may not listen on port ${port}. Choose another with --port.`
  return `Cannot listen on ${host}:${port}: ${messageOf(error)}`
}
