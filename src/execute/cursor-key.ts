import { randomBytes, scryptSync } from 'node:crypto'
import { basename } from 'node:path'
import type { Config } from '../config/types.js'

/**
 * The key of sealed cursors, made when the first is needed. Without `cursorSecret` it comes from the database's name and
 * credentials, which all instances share, by a function that is slow to guess through. A Kysely instance tells none.
 */
export function cursorKeyOf({ cursorSecret, database }: Config): () => Buffer {
  let key: Buffer | undefined
  return () => {
    const secret = key
      ? undefined
      : (cursorSecret ?? (typeof database === 'string' ? withoutHost(database) : undefined))
    key ??= secret === undefined ? randomBytes(64) : scryptSync(secret, 'graphql-joinery cursors', 64)
    return key
  }
}

/** The host is left out, since instances may reach one database by several. */
function withoutHost(database: string): string {
  const url = /^(postgres|mysql|mariadb)/.test(database) ? URL.parse(database) : null
  return url ? `${url.username}:${url.password}${url.pathname}` : basename(database.replace(/^sqlite:/, ''))
}
