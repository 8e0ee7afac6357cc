import { readFileSync } from 'node:fs'
import type mysql from 'mysql2'
import { MAX_PREPARED } from '../../driver.js'
import type { ServerTarget } from '../../target.js'
import { KEEP_ALIVE_MS } from '../network/socket.js'
import { type TlsMode, tlsRequestOf } from '../network/tls-request.js'
import { UrlParameters } from '../network/url-parameters.js'

export interface MysqlAddress {
  readonly tlsMode: TlsMode
  readonly plain: mysql.ConnectionOptions
  readonly secure: mysql.ConnectionOptions
}

export function mysqlAddress({ url, label }: ServerTarget): MysqlAddress {
  const parameters = new UrlParameters(url.searchParams, label)
  const { tlsMode, ssl } = tlsOf(parameters)
  const socketPath = parameters.take('socket', 'socketPath')
  const keyFile = parameters.take('serverPublicKeyPath', 'serverRSAPublicKeyFile')
  const enableCleartextPlugin = parameters.flag('enableCleartextPlugin', 'allowCleartextPasswords')
  const plain: mysql.ConnectionOptions = {
    host: url.hostname.replace(/^\[|\]$/g, '') || 'localhost',
    port: Number(url.port || 3306),
    socketPath,
    user: decodeURIComponent(url.username) || parameters.take('user'),
    password: decodeURIComponent(url.password) || parameters.take('password'),
    database: decodeURIComponent(url.pathname.slice(1)),
    // Without TLS, caching_sha2_password needs the server's RSA key for a user's first login after each restart.
    allowPublicKeyRetrieval: parameters.flag('allowPublicKeyRetrieval') ?? true,
    serverPublicKey: keyFile && readFileSync(keyFile),
    enableCleartextPlugin: Boolean(socketPath && enableCleartextPlugin),
    charset: 'utf8mb4',
    timezone: 'Z',
    supportBigNumbers: true,
    maxPreparedStatements: MAX_PREPARED,
    keepAliveInitialDelay: KEEP_ALIVE_MS,
    // The pool and `cancel` have their own timeouts for connecting.
    connectTimeout: 0,
  }
  if (parameters.peek('charset') === plain.charset) parameters.take('charset')
  parameters.warnOfUnread()
  // A URL that trusts no key from the network must not hand its password to an unverified TLS server instead.
  const isWary = keyFile !== undefined || !plain.allowPublicKeyRetrieval
  return {
    tlsMode: isWary && tlsMode === 'allow' ? 'disable' : tlsMode,
    plain,
    secure: { ...plain, ssl, enableCleartextPlugin },
  }
}

function tlsOf(parameters: UrlParameters): { tlsMode: TlsMode; ssl: mysql.ConnectionOptions['ssl'] } {
  // mysql2's own forms: its options as JSON, and the name of its one profile.
  if (/^(\{|Amazon RDS$)/.test(parameters.peek('sslmode', 'ssl') ?? '')) {
    const given = parameters.take('sslmode', 'ssl')!
    return { tlsMode: 'require', ssl: given.startsWith('{') ? JSON.parse(given) : given }
  }
  const { mode, options } = tlsRequestOf(parameters, { withFiles: 'verify-ca' })
  return { tlsMode: mode, ssl: { ...options, verifyIdentity: mode === 'verify-full' } }
}
