import type { ConnectionOptions } from 'node:tls'
import type pg from 'pg'
import { warn } from '../../../errors.js'
import type { ServerTarget } from '../../target.js'
import { KEEP_ALIVE_MS } from '../network/socket.js'
import { type TlsMode, tlsRequestOf } from '../network/tls-request.js'
import { UrlParameters } from '../network/url-parameters.js'

export interface PostgresAddress {
  readonly config: pg.ClientConfig
  readonly tlsMode: TlsMode
  readonly ssl: ConnectionOptions
  readonly requiresChannelBinding: boolean
  /** The URL says that a pooler is in front of the server. */
  readonly namesPooler: boolean
}

/** The parameters that pg reads from the URL itself. */
const PASSED_ON = [
  'host',
  'port',
  'user',
  'password',
  'options',
  'application_name',
  'fallback_application_name',
  'statement_timeout',
  'lock_timeout',
  'idle_in_transaction_session_timeout',
  'sslnegotiation',
]

export function postgresAddress({ url, text, label }: ServerTarget): PostgresAddress {
  const parameters = new UrlParameters(url.searchParams, label)
  const query = new URLSearchParams()
  for (const name of PASSED_ON) {
    const value = parameters.take(name)
    if (value) query.set(name, value)
  }
  // pg would replace the `ssl` option on seeing this parameter in the URL.
  const sslnegotiation = query.get('sslnegotiation') ?? undefined
  query.delete('sslnegotiation')

  const { mode, options } = tlsRequestOf(parameters, {
    withFiles: 'verify-full',
    mode: sslnegotiation === 'direct' ? 'verify-full' : process.env.PGSSLMODE,
    caFile: process.env.PGSSLROOTCERT,
  })
  const channelBinding = parameters.take('channel_binding') ?? 'disable'
  const requiresChannelBinding = !['disable', 'prefer'].includes(channelBinding)
  const namesPooler = parameters.flag('pgbouncer') ?? false

  const schema = parameters.take('schema')
  if (schema && schema !== 'public') {
    warn(
      `The URL's schema=${schema} has no effect. To search that schema first, add options=-c%20search_path%3D${schema}.`,
    )
  }
  // The modes always have libpq's meanings.
  if (parameters.peek('uselibpqcompat') === 'true') parameters.take('uselibpqcompat')
  parameters.warnOfUnread()

  return {
    config: {
      connectionString: `${text.split(/[?#]/)[0]}?${query}`,
      sslnegotiation,
      enableChannelBinding: channelBinding !== 'disable',
      keepAlive: true,
      keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
      fallback_application_name: 'joinery',
    } as pg.ClientConfig,
    tlsMode: requiresChannelBinding && mode === 'allow' ? 'no-verify' : mode,
    ssl: mode === 'verify-ca' && options.ca ? { ...options, checkServerIdentity: () => undefined } : options,
    requiresChannelBinding,
    namesPooler,
  }
}

/** Adds to the `options` of a connection string. pg takes those, or else PGOPTIONS, and never both. */
export function withOptions(connectionString: string, more: string): string {
  const [address, query] = connectionString.split('?') as [string, string]
  const parameters = new URLSearchParams(query)
  parameters.set('options', `${parameters.get('options') || (process.env.PGOPTIONS ?? '')} ${more}`.trim())
  return `${address}?${parameters.toString().replaceAll('+', '%20')}`
}
