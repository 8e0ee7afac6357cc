// Where the keys of sealed cursors come from. docs/production.md states it, since cursors are stored.
import { scryptSync } from 'node:crypto'
import { basename } from 'node:path'
import type { Config } from '../config/types.js'
import type { Database } from '../db/database.js'
import { toFailure } from '../db/failure.js'
import { parseTarget } from '../db/target.js'
import { warn } from '../errors.js'
import type { CursorKeys, Key } from '../plan/cursor.js'
import { foundSecret, keptSecret } from './kept-secret.js'

/** Keys are made when the first cursor needs them, by a function that is slow to guess through. */
export async function cursorKeysOf(config: Config, database: Database): Promise<CursorKeys> {
  const { cursorSecret } = config
  const { name, password } = addressOf(config, database)
  // Whether the name holds the password.
  const isStrong =
    password !== '' &&
    [`:${password}/`, `:${password}@`, `password=${password}`].some((form) => `${name}/`.includes(form))
  const isGuessable = !isStrong && typeof config.database === 'string'
  const step = `cursorSecret: [A_NEW_SECRET, ${cursorSecret || !isGuessable ? 'THE_PRESENT_SECRET' : JSON.stringify(name)}]`
  let isWarned = false
  const onRefusal = () => {
    if (!isWarned) warn(`A cursor of an earlier release was refused. If clients have stored such cursors, set ${step}.`)
    isWarned = true
  }

  async function automatic(mayMake: boolean): Promise<Key> {
    if (password) return keyOf(() => (isStrong ? name : `${name}:${password}`))
    const cluster = database.engine === 'postgres' ? await clusterOf(database) : undefined
    const file = isGuessable && database.engine === 'sqlite' ? database.label : undefined
    return keyOf(() => (cluster ? `${name}:${cluster}` : mayMake ? keptSecret(name, file) : foundSecret(name, file)))
  }

  if (cursorSecret === undefined) {
    return {
      current: await automatic(true),
      earlier: [],
      guessable: isGuessable ? keyOf(() => name) : undefined,
      onRefusal,
    }
  }
  const [current, ...earlier] = [cursorSecret].flat().map((secret) => keyOf(() => secret))
  const isList = typeof cursorSecret !== 'string'
  // Cursors may have been sealed between an upgrade and its step. A password is listed by hand, since it may be weak.
  if (isList && !isStrong) earlier.push(await automatic(false))
  return { current: current!, earlier, trustsPlain: isList && cursorSecret.length > 1, onRefusal }
}

function keyOf(secret: () => string): Key {
  let key: Buffer | undefined
  return () => {
    key ??= scryptSync(secret(), 'graphql-joinery cursors', 64)
    return key
  }
}

/** The name leaves out the host, since instances may reach one database by several. A Kysely instance tells nothing. */
function addressOf({ database: given }: Config, { engine }: Database): { name: string; password: string } {
  if (typeof given !== 'string') return { name: '', password: '' }
  // Stored cursors depend on this reading, also where it takes an unusual URL for a path.
  const plain = /^(postgres|mysql|mariadb)/.test(given) ? URL.parse(given) : null
  const name = plain ? `${plain.username}:${plain.password}${plain.pathname}` : basename(given.replace(/^sqlite:/, ''))
  const target = engine === 'sqlite' ? undefined : parseTarget(given)
  if (!target || target.family === 'sqlite') return { name, password: '' }
  return { name, password: target.url.password || (/[?&]password=([^&]*)/.exec(target.text)?.[1] ?? '') }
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
