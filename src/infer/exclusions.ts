// What an API that nobody has reviewed should not show.
import type { Table } from '../catalog.js'
import { asciiWords } from './names.js'
import { isSecret, isSessionStore } from './secrets.js'

const MIGRATION_TABLES = [
  /^((schema|django|knex|kysely|prisma|drizzle|typeorm|mikroorm|gorp|sqlx|seaql|dieselschema|pg|db)?migrations?)(lock)?$/,
  /^(doctrine)?migrationversions$|^(alembic|goosedb|schema)version$|^databasechangelog(lock)?$/,
  /^(flywayschemahistory|efmigrationshistory|sequelizemeta|arinternalmetadata|typeormmetadata|phinxlog)$/,
  /^(atlasschemarevisions|refineryschemahistory)$/,
]

/** Why a table is not served, if it is not. */
export function whyExcluded(table: Table): string | undefined {
  const name = asciiWords(table.name).join('')
  if (MIGRATION_TABLES.some((pattern) => pattern.test(name))) return "it is a migration tool's own table"
  if (isSessionStore(table)) return 'it looks like a session store, whose keys are secrets'
  // Here the secret is in a column with an innocent name, such as `key` or `value`.
  if (/(token|secret|password|passwordreset|credential|apikey)s?$/.test(name)) return 'it looks like a table of secrets'
  const secret = table.primaryKey.find((column) => isSecret(table, column))
  if (secret) return `its key ${secret.name} looks like a secret`
  return table.columns.every((column) => isSecret(table, column)) ? 'all its columns look like secrets' : undefined
}
