// What a URL asks of TLS, in the spellings of libpq, the mysql client, JDBC, Go, Python and Prisma.
import { readFileSync } from 'node:fs'
import { warn } from '../../../errors.js'
import { normalized, type UrlParameters } from './url-parameters.js'

/** `allow` is plaintext unless the server demands TLS. `require` is `verify-ca` given a CA, and else `no-verify`. */
export type TlsMode = 'disable' | 'allow' | 'no-verify' | 'require' | 'verify-ca' | 'verify-full'

interface TlsRequest {
  readonly mode: Exclude<TlsMode, 'require'>
  /** Options of `tls.connect`. */
  readonly options: { rejectUnauthorized: boolean } & Partial<
    Record<'ca' | 'crl' | 'cert' | 'key' | 'passphrase', string>
  >
}

interface TlsDefaults {
  /** For a URL that names a certificate file and no mode. */
  readonly withFiles: TlsMode
  /** For a URL that says nothing of TLS. */
  readonly mode?: string
  readonly caFile?: string
}

const SPELLINGS: [RegExp, TlsMode][] = [
  [/^(disabled?|false|0|off)$/, 'disable'],
  [/^allow$/, 'allow'],
  [/^(prefer(red)?|noverify|skipverify|trust)$/, 'no-verify'],
  [/^required?$/, 'require'],
  [/^verifyca$/, 'verify-ca'],
  [/^(verify(full|identity)|true|1|on)$/, 'verify-full'],
]

export function tlsRequestOf(parameters: UrlParameters, defaults: TlsDefaults): TlsRequest {
  const key = parameters.take('sslkey')
  const cert = key && parameters.take('sslcert')
  // Without a key, `sslcert` is Prisma's name for the CA.
  const ownCa = parameters.take('sslrootcert', 'sslca', 'serverSslCert', ...(key ? [] : ['sslcert']))
  const crl = parameters.take('sslcrl')
  const passphrase = key && parameters.take('sslpassword')
  const hasFiles = ownCa || key || crl || parameters.peek('sslcapath', 'sslidentity')
  const ca = ownCa ?? defaults.caFile

  const stated = statedMode(parameters)
  const check = statedCheck(parameters)
  let mode = stated ?? check ?? (hasFiles ? defaults.withFiles : modeOf(defaults.mode || 'allow', parameters))
  if (mode === 'disable') return { mode, options: { rejectUnauthorized: false } }
  if (check && mode !== 'verify-full' && (check !== 'no-verify' || mode === 'require')) mode = check
  if (mode === 'require') mode = ca ? 'verify-ca' : 'no-verify'
  // A public CA signs for anyone, so its signature proves nothing without the host name.
  if (ca === 'system' && mode !== 'allow') mode = 'verify-full'

  const rejectUnauthorized = mode.startsWith('verify')
  const trusted = rejectUnauthorized && { ca: ca === 'system' ? undefined : read(ca), crl: read(crl) }
  return { mode, options: { rejectUnauthorized, ...trusted, cert: read(cert), key: read(key), passphrase } }
}

function statedMode(parameters: UrlParameters): TlsMode | undefined {
  const given = parameters.take('sslmode', 'ssl', 'tls')
  if (given) return modeOf(given, parameters)
  const [requires, uses] = [parameters.flag('requireSSL'), parameters.flag('useSSL')]
  if (requires || uses) return 'require'
  return uses === false ? 'disable' : undefined
}

/** Some clients ask for verification apart from the mode. */
function statedCheck(parameters: UrlParameters): TlsMode | undefined {
  const accept = parameters.take('sslaccept')
  const checksName = parameters.flag('ssl_verify_identity', 'ssl-verify-server-cert', 'ssl_check_hostname')
  const checksCa = parameters.flag('ssl_verify_cert', 'verifyServerCertificate')
  if (checksName || (accept && accept !== 'accept_invalid_certs')) return 'verify-full'
  if (checksCa) return 'verify-ca'
  return accept ? 'no-verify' : undefined
}

function modeOf(given: string, { label }: UrlParameters): TlsMode {
  const mode = SPELLINGS.find(([spelling]) => spelling.test(normalized(given)))?.[1]
  if (mode) return mode
  warn(`The TLS mode of ${label} is unknown, and is taken as verify-full. Others are disable, require and verify-ca.`)
  return 'verify-full'
}

const read = (file: string | undefined) => (file ? readFileSync(file, 'utf8') : undefined)
