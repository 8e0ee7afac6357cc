// Where the keys of sealed cursors come from. docs/reference/stored-formats.md states it, since cursors are stored.

import { scryptSync } from 'node:crypto'
import { basename } from 'node:path'
import { searchFolders } from '../config/define.js'
import type { Config } from '../config/types.js'
import { toFailure } from '../db/classify.js'
import type { Database } from '../db/database.js'
import { parseTarget } from '../db/target.js'
import type { CursorKey, CursorKeys } from './format.js'
import { foundSecret, keptSecret } from './secret-file.js'

/** Keys are derived when the first cursor needs them, with scrypt, which makes guessing a secret slow. */
export async function cursorKeysOf(config: Config, database: Database): Promise<CursorKeys> {
  const { cursorSecret } = config
  if (typeof cursorSecret === 'string') return [lazyKey(() => cursorSecret)]
  // A list also opens the cursors that were sealed before there was a cursorSecret.
  const listed = (cursorSecret ?? []).map((secret) => lazyKey(() => secret))
  return [...listed, await automaticKey(config, database, listed.length > 0 ? foundSecret : keptSecret)]
}

async function automaticKey(config: Config, database: Database, secretInFile: typeof keptSecret): Promise<CursorKey> {
  const { name, password, file } = addressOf(config)
  const holdsPassword = [`:${password}/`, `:${password}@`, `password=${password}`].some((form) =>
    `${name}/`.includes(form),
  )
  if (password) return lazyKey(() => (holdsPassword ? name : `${name}:${password}`))
  const cluster = await clusterOf(database)
  return lazyKey(() => (cluster ? `${name}:${cluster}` : secretInFile(name, file)))
}

function lazyKey(secret: () => string): CursorKey {
  let key: Buffer | undefined
  return () => {
    key ??= scryptSync(secret(), 'graphql-joinery cursors', 64)
    return key
  }
}

/**
 * The name leaves out the host, since instances may reach one database by several hosts. A Kysely instance has no
 * address.
 */
function addressOf(config: Config): { name: string; password: string; file?: string } {
  const { database: given } = config
  if (typeof given !== 'string') return { name: '', password: '' }
  // Stored cursors depend on this reading, also where it takes an unusual URL for a path.
  const plain = /^(postgres|mysql|mariadb)/.test(given) ? URL.parse(given) : null
  const name = plain ? `${plain.username}:${plain.password}${plain.pathname}` : basename(given.replace(/^sqlite:/, ''))
  const target = parseTarget(given, searchFolders(config))
  if ('file' in target) return { name, password: '', file: target.file }
  return { name, password: target.url.password || (/[?&]password=([^&]*)/.exec(target.text)?.[1] ?? '') }
}

async function clusterOf(database: Database): Promise<string | undefined> {
  const { clusterId } = database.protocol
  if (!clusterId) return undefined
  return database.setUp((connection) =>
    connection.query(clusterId, []).then(
      ({ rows }) => rows[0]!.id as string,
      // The function may be revoked, or missing from a server that only speaks PostgreSQL's protocol.
      (error) => (['other', 'forbidden'].includes(toFailure(error).reason) ? undefined : Promise.reject(error)),
    ),
  )
}
