// What an API that nobody has reviewed should not show.
import type { Column, Table } from '../catalog.js'
import { asciiWords } from './names.js'

const MIGRATION_TABLES = [
  /^((schema|django|knex|kysely|prisma|drizzle|typeorm|mikroorm|gorp|sqlx|seaql|dieselschema|pg|db)?migrations?)(lock)?$/,
  /^(doctrine)?migrationversions$|^(alembic|goosedb|schema)version$|^databasechangelog(lock)?$/,
  /^(flywayschemahistory|efmigrationshistory|sequelizemeta|arinternalmetadata|typeormmetadata|phinxlog)$/,
  /^(atlasschemarevisions|refineryschemahistory)$/,
]
const SECRET_PART =
  /password|passwd|passphrase|passcode|passhash|secret(?!ar|ion)|token(?!i[sz])|credential|recoverycode/
const SECRET_WORDS = /\b(pwd?|salt|otp|totp|jwt|(api|private|access|session|signing|encryption) ?keys?)\b/
/** WordPress's `user_pass` and `user_activation_key`, Rails' `remember_digest`, Yii's `auth_key`. */
const SECRET_TEXT =
  /^((user|admin|login|db|smtp|ftp) )?pass$|\b(remember|reset|activation|verification|confirmation|auth) (key|digest|hash)$/
const AMOUNT = /\b(id|count|total|used|limit|length|attempts|tokens)\b/

/** Why a table is not served, if it is not. */
export function whyExcluded(table: Table): string | undefined {
  const name = asciiWords(table.name).join('')
  if (MIGRATION_TABLES.some((pattern) => pattern.test(name))) return "it is a migration tool's own table"
  const has = (pattern: RegExp) => table.columns.some((column) => pattern.test(column.name))
  // A session that expires and has no token of its own is known by its key.
  const isKeyedByCookie = has(/expir/i) && !has(/token/i) && table.primaryKey.some(({ type }) => type.kind !== 'int')
  const isStore = isKeyedByCookie || has(/^(payload|sess|session_?data)$/i)
  if (/sessions?$/.test(name) && isStore) return 'it looks like a session store, whose keys are secrets'
  // Here the secret is in a column with an innocent name, such as `key` or `value`.
  if (/(token|secret|password|passwordreset|credential|apikey)s?$/.test(name)) return 'it looks like a table of secrets'
  const secret = table.primaryKey.find((column) => isSecret(table, column))
  if (secret) return `its key ${secret.name} looks like a secret`
  return table.columns.every((column) => isSecret(table, column)) ? 'all its columns look like secrets' : undefined
}

/** A column that holds a secret, or a foreign key that copies one. */
export function isSecret(table: Table, column: Column): boolean {
  const copied = table.foreignKeys.flatMap((key) => key.references[key.columns.indexOf(column)] ?? [])
  return [column, ...copied].some(hasSecretName)
}

function hasSecretName({ name, type }: Column): boolean {
  const parts = asciiWords(name)
  const text = parts.join(' ')
  // `password_changed_at` and `token_count` only tell of a secret.
  if (['bool', 'date', 'datetime', 'time', 'enum'].includes(type.kind) || / at$/.test(text)) return false
  if (['int', 'decimal', 'float'].includes(type.kind) && AMOUNT.test(text)) return false
  return SECRET_PART.test(parts.join('')) || SECRET_WORDS.test(text) || (type.kind !== 'int' && SECRET_TEXT.test(text))
}
