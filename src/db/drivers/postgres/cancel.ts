import pg from 'pg'
import { CANCEL_MS } from '../network/socket.js'

/** What is used of pg's protocol connection. */
type Wire = pg.Connection & {
  readonly sslNegotiation: string
  connect(portOrPath: number | string, host?: string): void
  requestSsl(): void
  cancel(processID: number, secretKey: number): void
}

/**
 * The protocol's own cancel request, which needs no free connection. The request uses TLS if `config` does, since a
 * proxy may route by the TLS server name.
 */
export function cancel(config: pg.ClientConfig, key: { processID: number | null; secretKey: number }): Promise<void> {
  const { processID, secretKey } = key
  // Some proxies give out no key.
  if (processID === null) return Promise.resolve()
  const { host, port, ssl, connection } = new pg.Client(config)
  const encoded = connection as Wire
  return new Promise((resolve) => {
    const finish = () => {
      clearTimeout(timer)
      encoded.stream.destroy()
      resolve()
    }
    const timer = setTimeout(finish, CANCEL_MS)
    encoded.on('error', finish).on('end', finish)
    encoded.on(ssl ? 'sslconnect' : 'connect', () => encoded.cancel(processID, secretKey))
    if (ssl && encoded.sslNegotiation !== 'direct') encoded.on('connect', () => encoded.requestSsl())
    if (host.startsWith('/')) encoded.connect(`${host}/.s.PGSQL.${port}`)
    else encoded.connect(port, host)
  })
}
