import { randomBytes, scryptSync } from 'node:crypto'
import { basename } from 'node:path'
import type { Config } from '../config/types.js'
import { warn } from '../errors.js'

const GUESSABLE =
  'A cursor holds a value that its reader may not select, and its key comes from a database address without a password, ' +
  'which can be guessed. Set cursorSecret in the config.'

/**
 * The key of sealed cursors, made when the first is needed. Without `cursorSecret` it comes from the database's name and
 * credentials, which all instances share, by a function that is slow to guess through. A Kysely instance tells none.
 */
export function cursorKeyOf(config: Config): () => Buffer {
  let key: Buffer | undefined
  return () => {
    if (key) return key
    const secret = secretOf(config)
    key = secret === undefined ? randomBytes(64) : scryptSync(secret, 'graphql-joinery cursors', 64)
    return key
  }
}

/** The host is left out, since instances may reach one database by several. */
function secretOf({ cursorSecret, database }: Config): string | undefined {
  if (cursorSecret !== undefined || typeof database !== 'string') return cursorSecret
  const url = /^(postgres|mysql|mariadb)/.test(database) ? URL.parse(database) : null
  if (!url?.password) warn(GUESSABLE)
  return url ? `${url.username}:${url.password}${url.pathname}` : basename(database.replace(/^sqlite:/, ''))
}
