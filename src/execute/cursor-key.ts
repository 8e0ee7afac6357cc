// Where the keys of sealed cursors come from. docs/production.md states it, since cursors are stored.
import { scryptSync } from 'node:crypto'
import { basename } from 'node:path'
import type { Config } from '../config/types.js'
import type { Database } from '../db/database.js'
import { toFailure } from '../db/failure.js'
import { warn } from '../errors.js'
import type { CursorKeys } from '../plan/cursor.js'
import { keptSecret } from './kept-secret.js'

/** Keys are made when the first cursor needs them, by a function that is slow to guess through. */
export async function cursorKeysOf({ cursorSecret, database: url }: Config, database: Database): Promise<CursorKeys> {
  if (cursorSecret !== undefined) {
    const [current, ...earlier] = [cursorSecret].flat().map((secret) => keyOf(() => secret))
    return { current: current!, earlier }
  }
  // A Kysely instance tells nothing of its database.
  const isUrl = typeof url === 'string'
  const { name, hasPassword } = nameOf(isUrl ? url : '')
  if (hasPassword) return { current: keyOf(() => name), earlier: [] }

  const cluster = database.engine === 'postgres' ? await clusterOf(database) : undefined
  const file = isUrl && database.engine === 'sqlite' ? database.label : undefined
  const current = keyOf(() => (cluster ? `${name}:${cluster}` : keptSecret(name, file)))
  return { current, earlier: [], guessable: isUrl ? guessableFrom(name) : undefined }
}

function guessableFrom(name: string): CursorKeys['guessable'] {
  const step = `If clients have stored such cursors, set cursorSecret: [A_NEW_SECRET, ${JSON.stringify(name)}].`
  let isWarned = false
  return {
    key: keyOf(() => name),
    onRefusal() {
      if (!isWarned) warn(`A cursor under a key that can be guessed was refused. ${step}`)
      isWarned = true
    },
  }
}

function keyOf(secret: () => string): () => Buffer {
  let key: Buffer | undefined
  return () => {
    key ??= scryptSync(secret(), 'graphql-joinery cursors', 64)
    return key
  }
}

/** The host is left out, since instances may reach one database by several. */
function nameOf(database: string): { name: string; hasPassword: boolean } {
  const url = /^(postgres|mysql|mariadb)/.test(database) ? URL.parse(database) : null
  const name = url ? `${url.username}:${url.password}${url.pathname}` : basename(database.replace(/^sqlite:/, ''))
  return { name, hasPassword: Boolean(url?.password) }
}

/** PostgreSQL's system identifier. It holds the microsecond at which the cluster was made, and is the same on standbys. */
function clusterOf(database: Database): Promise<string | undefined> {
  return database.setUp((link) =>
    link.query('select system_identifier::text as id from pg_control_system()', []).then(
      ({ rows }) => rows[0]!.id as string,
      // The function may be revoked, or missing from a server that only speaks PostgreSQL's protocol.
      (error) => (toFailure(error).reason === 'other' ? undefined : Promise.reject(error)),
    ),
  )
}
