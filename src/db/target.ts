import { existsSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { SetupError } from '../errors.js'
import { attempt } from '../util/attempt.js'
import { UrlParameters } from './drivers/network/url-parameters.js'

export type ServerTarget = { family: 'postgres' | 'mysql'; url: URL; text: string; label: string }
export type Target = { family: 'sqlite'; file: string; label: string } | ServerTarget

const FAMILIES: Record<string, 'postgres' | 'mysql'> = {
  postgres: 'postgres',
  postgresql: 'postgres',
  mysql: 'mysql',
  mariadb: 'mysql',
}
/** The other servers have a default database for each user. */
const NEEDS_DATABASE = ['mysql']
const WINDOWS_DRIVE = /^[a-z]:[\\/]/i
const FORMS = 'Use postgres://, mysql://, mariadb://, sqlite:PATH or the path of a SQLite file.'

/** Reads a database URL. `label` names the database in messages, and never holds a password. */
export function parseTarget(given: string, folders: readonly string[] = [process.cwd()]): Target {
  // `docker run --env-file` and `set` on Windows leave the quotes on a value.
  const text = given.trim().replace(/^(["'])(.*)\1$/, '$2')
  if (!text) throw new SetupError(`The database is empty: is its variable set? ${FORMS}`)
  const scheme = /^([a-z][\w+.-]+):/i.exec(text)?.[1]?.toLowerCase()
  if (scheme === 'sqlite') return sqliteUrlTarget(text.replace(/^sqlite:(\/\/)?/i, ''), folders)
  if (scheme === 'file') return sqliteUrlTarget(pathOf(text), folders)
  if (WINDOWS_DRIVE.test(text)) return sqliteTarget(text, folders)
  // Text that looks like part of a connection string may hold a password, so it is not repeated.
  if (!scheme && !/password=|:.*@/i.test(text)) return sqliteTarget(text, folders)
  if (!scheme || !/^[\w+.-]+:\/\//.test(text)) throw new SetupError(`The database is not a URL. ${FORMS}`)
  if (!Object.hasOwn(FAMILIES, scheme))
    throw new SetupError(`The database URL's scheme "${scheme}" is unknown. ${FORMS}`)

  const url = parseUrl(text)
  const family = FAMILIES[scheme]!
  if (NEEDS_DATABASE.includes(family) && url.pathname.length < 2) {
    throw new SetupError('The database URL names no database. Write it as mysql://user@host/database.')
  }
  const socket = ['host', 'socket', 'socketPath'].map((name) => url.searchParams.get(name)).find(Boolean)
  const label = `${scheme}://${socket ?? url.host}${url.pathname}`
  // Given a space, PostgreSQL's driver would encode the path URL again, and so change an encoded password.
  return { family, url, text: text.replaceAll(' ', '%20'), label }
}

function parseUrl(text: string): URL {
  if (/^[^/]*\/\/([^/?#]*@)?[^/?#@]*,[^@]*$/.test(text)) {
    throw new SetupError('The database URL names several hosts. Name the primary alone, and list others in `replicas`.')
  }
  // A socket URL may have a user and no host, which the URL standard refuses.
  const url = URL.parse(text.replace(/@\/(?!.*@)/, '@localhost/'))
  // An unescaped / ? or # ends the authority early, and leaves the password's tail and its @ further on.
  // What is then read as the host is a part of the password, so it must be neither contacted nor named.
  const isCut = url && (/@/.test(url.pathname + url.hash) || (url.pathname ? /^[^=]*@|@[^&]*\// : /@/).test(url.search))
  if (url && !isCut && attempt(() => [url.username, url.password].map(decodeURIComponent))) return url
  throw new SetupError(
    'The database URL is malformed. Check its host and port, and percent-encode special characters in the password ' +
      '(# is %23, / is %2F, ? is %3F, % is %25).',
  )
}

/** A file URL, or a path after `file:`, as SQLite's own tools and Prisma write it. */
function pathOf(text: string): string {
  try {
    return text.includes('://') ? fileURLToPath(text) + new URL(text).search : text.slice('file:'.length)
  } catch {
    throw new SetupError(`The database's file: URL is malformed. ${FORMS}`)
  }
}

/** What follows the scheme: a path, and perhaps parameters. */
function sqliteUrlTarget(rest: string, folders: readonly string[]): Target {
  const path = WINDOWS_DRIVE.test(rest.slice(1)) ? rest.replace(/^\//, '') : rest
  const start = path.indexOf('?')
  // A file's name may hold a question mark.
  if (start < 0 || folders.some((folder) => existsSync(resolve(folder, path)))) return sqliteTarget(path, folders)
  const target = sqliteTarget(path.slice(0, start), folders)
  new UrlParameters(new URLSearchParams(path.slice(start)), target.label).warnOfUnread()
  return target
}

function sqliteTarget(path: string, folders: readonly string[]): Target {
  if (path === '' || path === ':memory:') {
    throw new SetupError('A SQLite database must be a file. For one in memory, pass your own Kysely instance.')
  }
  const candidates = folders.map((folder) => resolve(folder, path))
  const file = candidates.find((candidate) => existsSync(candidate))
  if (!file) throw new SetupError(`The SQLite file ${candidates[0]} does not exist.`)
  if (!statSync(file).isFile()) throw new SetupError(`${file} is a folder, not a SQLite file.`)
  return { family: 'sqlite', file, label: file }
}
