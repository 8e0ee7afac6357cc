import pg from 'pg'
import { CANCEL_MS, waitAtMost } from '../network/socket.js'

/** What is used of pg's protocol connection. */
type ProtocolConnection = pg.Connection & {
  readonly sslNegotiation: string
  connect(portOrPath: number | string, host?: string): void
  requestSsl(): void
  cancel(processID: number, secretKey: number): void
}

/**
 * The protocol's own cancel request, which needs no free connection. The request uses TLS if `config` does, since a
 * proxy may route by the TLS server name.
 */
export async function cancel(
  config: pg.ClientConfig,
  key: { processID: number | null; secretKey: number },
): Promise<void> {
  const { processID, secretKey } = key
  // Some proxies give out no key.
  if (processID === null) return
  const { host, port, ssl, connection } = new pg.Client(config)
  const protocol = connection as ProtocolConnection
  const ended = new Promise((resolve) => protocol.on('error', resolve).on('end', resolve))
  protocol.on(ssl ? 'sslconnect' : 'connect', () => protocol.cancel(processID, secretKey))
  if (ssl && protocol.sslNegotiation !== 'direct') protocol.on('connect', () => protocol.requestSsl())
  if (host.startsWith('/')) protocol.connect(`${host}/.s.PGSQL.${port}`)
  else protocol.connect(port, host)
  await waitAtMost(CANCEL_MS, ended)
  protocol.stream.destroy()
}
