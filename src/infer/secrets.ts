// Which columns hold credentials, judged by their names, their types and the name of their table.
// The patterns are tested against a name's words, joined by spaces.
import { type Column, isNumber, type Table } from '../catalog.js'
import { asciiWords, singular } from './names.js'

/** Found anywhere in a name, so that `accesstoken` counts. */
const SECRET_PART =
  /passwor[dt]|passwd|passphrase|passcode|passhash|secret(?!ar|ion)|token(?!i[sz])|credential|recoverycode|privkey|apikey/
/** "Password" in German, Dutch, French, Spanish, Portuguese, Polish, Swedish and Russian. */
const TRANSLATED = /\b(kennwort|wachtwoord|mot ?de ?passe|mdp|contrasena|senha|haslo|losenord|parol)\b/
const KEY_KINDS =
  'api|private|access|session|sess|signing|signature|sign|encryption|decryption|crypto?|cipher|hmac|secure|security|auth|' +
  'master|shared|client|consumer|app|application|license|licence|invite|invitation|webhook|ws|stream|server|rss|feed|' +
  'unsubscribe|reset|restore|recovery|activation|confirm|confirmation|verification|verify|remember|login|aes|rsa|mfa|' +
  'act|reply|enrolment|ssl|tls|dkim|deploy'
const CODE_KINDS =
  'auth|authorization|authorisation|verification|verify|confirm|confirmation|activation|reset|recovery|backup|scratch|' +
  'invite|invitation|login|access|security|device|unlock|sms|mfa|2fa|tfa|factor|one time|pin|remember|persist|protect'
const SECRET_WORDS = /\b(pwd?|salt|[th]?otp|jwt|(api|private|access|session|signing|encryption) ?keys?)\b/
const SECRET_TEXT = [
  new RegExp(`\\b(${KEY_KINDS}) ?keys?( (hash|digest|pem|data|value|enc|\\d+))?$`),
  new RegExp(`\\b(${CODE_KINDS}) ?(codes?|digest|hash|nonce|pin)( (hash|digest))?$`),
  /(?<!(by|com|over|under|sur|tres|boarding|season|day|gate|bus|ski|first|second|low|high|band|single|multi) ?)pass$/,
  /(?<!ba)salt$|pwd$|sslkey$|\b(psk|pre ?shared key|key pem|keystore|pkcs ?12|mnemonic|snmp community|community string)$/,
  /\b(security (answer|stamp)|(nt|ntlm|lm) ?hash|secure (json|data|settings)( data)?|p256 ?dh( key)?)$/,
  /^pass (crypted|temp|hash|hashed|enc|digest|key|word|md5|sha\d*)$|\b(pw|pin|key) ?(hash|digest)$|^hashed (key|code|pin)$/,
  /\b(encrypted|crypted|ciphertext)\b/,
  /^(activation|confirmation|otep|key auth)$/,
  /\b(mfa|2fa|tfa|factor|authenticator) (seed|key|data)$|\bseed phrase$/,
  /\b(code (verifier|challenge)|cvv2?|cvc|rands|phpsessid|jsessionid|sessid|sessdata|cookie|bearer|dsn|connection string)$/,
  /\b(session|sess) ?(id|data)$|^authorization( header)?$|\bauthentication (string|key|code)$/,
]
/** A bare word that is a secret only in a table that deals in them. */
const BEARER =
  /^((\w+ )?(key|hash|digest|nonce|seed|cookie)|(hashed )?codes?|sid|pin|value|data|payload|(a )?session|auth|verifier|validator)$/
const PUBLIC_KEY = /^(public|pub|foreign|primary|cache|sort|i18n|translation) key$/
const CREDENTIAL_TABLE = new RegExp(
  '\\b((second|two|multi) ?factor|2fa|mfa|tfa|[th]?otp|authenticator|webauthn|passkey|password|passwd|credential|secret|' +
    `token|nonce|jwk|oauth2?|oidc|webservice|push subscription|invite|invitation|magic link|(${KEY_KINDS}) key|(${CODE_KINDS}) code)\\b|` +
    '\\b(session|verification|confirmation|activation|reset|reminder|persistence|login|api|api client|keypair)$',
)
/** The kinds of credential table in which a row's own text key is what the bearer presents. */
const KEYED_BY_SECRET = /\b(auth|authorization) code$|\b(nonce|magic link)$/

/** Last words by which a column describes a secret without holding it: `token_url`, `password_policy`. */
const DESCRIPTIVE =
  /\b(at|url|uri|endpoint|method|type|ttl|life(span|time)|delay|expiry|expires?|expiration|expires in|duration|timeout|length|policy|alg|algo|algorithm|format|count|name|label|enabled|required|status|version|scopes?|date|time|symbol|provider|digits|period)$/
/** Such URLs have the secret in them. */
const SECRET_URL = /\b(secret|reset|otp|totp|private)\b.*\bur[li]$/
const URL_WITH_LOGIN = /^(database|db|jdbc|redis|amqp|smtp) ur[li]$|\b(slack|discord|teams) web ?hook ur[li]$/
const AMOUNT = /\b(id|count|total|used|limit|length|attempts|tokens)\b/
const FLAG = /^(is|has|use|uses|requires?|enable|force|must|allow|show|need|needs|max|min)\b/

const SETTINGS_TABLE =
  /\b(setting|config|configuration|preference|variable|env|const)\b|(user|site) ?meta$|\b(plugin store row|key value)$|\b(system|app|application|global|site|server) (property|parameter|param)$|^(property|parameter|(object ?)?cache|user property)$/
/** `product_options` and `poll_options` hold choices, not settings. */
const CHOICES =
  /\b(product|order|item|variant|attribute|field|poll|question|answer|survey|quiz|select|menu|choice)\b.* (option|configuration|variable)\b/
const SETTING_NAME = /^(\w+ )?(name|key|keyname|path|var|variable|param)$/
const SETTING_VALUE = /^(\w+ ?)?values?$|^(\w+ )?val$|^value \w+$/

/** A column that holds a secret, or a foreign key that copies one. */
export function isSecret(table: Table, column: Column): boolean {
  const keys = table.foreignKeys.filter((key) => key.columns.includes(column))
  if (keys.some((key) => holdsSecret(key.target, key.references[key.columns.indexOf(column)]!))) return true
  // A `session_id` that references an ordinary table is an ordinary key.
  return keys.length > 0 ? hasSecretWord(column, spaced(column.name)) : holdsSecret(table, column)
}

/** Whether a table keeps login sessions under the ids that their cookies carry. */
export function isSessionStore(table: Table): boolean {
  if (!/sessions?$/.test(asciiWords(table.name).join(''))) return false
  const has = (pattern: RegExp) => table.columns.some((column) => pattern.test(column.name))
  const tracksLogins = has(/expir|user_?agent|last_?(activity|access)|^ip(_?address)?$/i)
  // One that has no token of its own is known by its key.
  const isKeyedByCookie = tracksLogins && !has(/token$|token_?(hash|digest)$/i) && table.primaryKey.some(isOpaque)
  const [key] = table.primaryKey
  const holdsState =
    (key?.type.kind === 'text' || key?.type.kind === 'bytes') && has(/^(a_session|data|vars)$/i) && !has(/title|name/i)
  return isKeyedByCookie || holdsState || has(/^(payload|sess|session_?data)$/i)
}

function isOpaque({ type }: Column): boolean {
  return type.kind !== 'int'
}

function holdsSecret(table: Table, column: Column): boolean {
  const text = spaced(column.name)
  if (hasSecretWord(column, text)) return true
  const { kind } = column.type
  if (!['text', 'bytes', 'json', 'array', 'any', 'uuid', 'int', 'other'].includes(kind)) return false
  const subject = subjectOf(table)
  if (kind === 'int') {
    const isCode = /^(code|pin)$/.test(text) && CREDENTIAL_TABLE.test(subject)
    return isCode || /^(verification|confirmation|activation|reset|login|auth|sms) (code|pin)$/.test(text)
  }
  const isKey = table.primaryKey.length === 1 && table.primaryKey[0] === column
  if (isKey && (isSessionStore(table) || KEYED_BY_SECRET.test(subject))) return true
  if (DESCRIPTIVE.test(text)) return URL_WITH_LOGIN.test(text)
  // The sessions of a conference have titles, and analytics give theirs a UUID.
  if (/session ?id$/.test(text) && (kind === 'uuid' || (isKey && hasColumn(table, /^(title|name)$/)))) return false
  // In an address, this is India's postal code.
  if (/^pin ?code$/.test(text) && hasColumn(table, /\b(city|state|district)\b/)) return false
  if (SECRET_TEXT.some((pattern) => pattern.test(text))) return true
  if (isSettingValue(table, subject, text)) return true
  // Whoever knows a hook's key may post to it.
  if (text === 'key' && /\bweb ?hook$/.test(subject)) return true
  if (CREDENTIAL_TABLE.test(subject) && !(/session$/.test(subject) && hasColumn(table, /^title$/))) {
    return BEARER.test(text) && !PUBLIC_KEY.test(text)
  }
  // Beside a password, these are an account's reset code or remember-me key.
  return !isKey && /^(code|key|hash|pin|nonce)$/.test(text) && hasColumn(table, /^(password|passwd)( hash)?$/)
}

function hasSecretWord({ type }: Column, text: string): boolean {
  if (!SECRET_PART.test(text.replaceAll(' ', '')) && !SECRET_WORDS.test(text) && !TRANSLATED.test(text)) return false
  if (['bool', 'date', 'datetime', 'time', 'enum'].includes(type.kind)) return false
  if (DESCRIPTIVE.test(text) && !SECRET_URL.test(text)) return false
  return !isNumber(type) || !(AMOUNT.test(text) || FLAG.test(text) || type.bits === 8)
}

/** One row of a settings table may hold the mail server's password, so the whole column of values counts. */
function isSettingValue(table: Table, subject: string, text: string): boolean {
  const isData = /^(data|content|json)$/.test(text)
  if (!isData && !SETTING_VALUE.test(text)) return false
  if (CHOICES.test(subject)) return false
  const isNamed = hasColumn(table, SETTING_NAME)
  if (SETTINGS_TABLE.test(subject)) return !isData || isNamed
  return /\boption$/.test(subject) && isNamed
}

function hasColumn(table: Table, pattern: RegExp): boolean {
  return table.columns.some((column) => pattern.test(spaced(column.name)))
}

function spaced(name: string): string {
  return asciiWords(name).join(' ')
}

const subjects = new WeakMap<Table, string>()

/** The words of a table's name, each in the singular. */
function subjectOf(table: Table): string {
  if (!subjects.has(table)) {
    const parts = asciiWords(table.name).flatMap((word) => singular([word]))
    subjects.set(table, parts.join(' '))
  }
  return subjects.get(table)!
}
