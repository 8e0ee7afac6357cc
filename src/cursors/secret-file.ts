// A secret for a database that has none: made once, and kept in a file that the instances on one machine share.
import { createHash, randomBytes } from 'node:crypto'
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { dirname, join } from 'node:path'
import { warn } from '../errors.js'
import { attempt } from '../util/attempt.js'

const MIN_LENGTH = 16
const HIDDEN = 'A cursor holds a value that its reader may not select, and the config has no cursorSecret.'

const random = () => randomBytes(32).toString('base64url')

/**
 * Reads the secret, creating its file if need be. A SQLite database's secret is kept beside the database, where it
 * outlives a container. That secret is derived from the user's, so that copies of the database on one machine agree.
 */
export function keptSecret(name: string, sqliteFile?: string): string {
  const made: string[] = []
  const secret = secretFrom(name, sqliteFile, (file, make) => {
    if (!existsSync(file) && create(file, make())) made.push(file)
  })
  if (!secret) warn(`${HIDDEN} No file can be written to keep one, so such cursors work only in this process.`)
  else if (made.length > 0)
    warn(`${HIDDEN} One is now kept in ${made.at(-1)}. Instances without that file need cursorSecret.`)
  return secret ?? random()
}

/** Like `keptSecret`, but creates no file, and throws where there is no secret. */
export function foundSecret(name: string, sqliteFile?: string): string {
  const secret = secretFrom(name, sqliteFile, () => {})
  if (!secret) throw new Error('No secret is kept.')
  return secret
}

function secretFrom(
  name: string,
  sqliteFile: string | undefined,
  provide: (file: string, make: () => string) => void,
): string | undefined {
  const textOf = (place: () => string, make: () => string) =>
    attempt(() => {
      provide(place(), make)
      const text = readFileSync(place(), 'utf8').trim()
      return text.length >= MIN_LENGTH ? text : undefined
    })
  const ofUser = () => {
    const secret = textOf(userFile, random)
    return secret && createHash('sha256').update(`${name}:${secret}`).digest('base64url')
  }
  const beside = () => `${sqliteFile}-cursor-secret`
  return (sqliteFile && textOf(beside, () => ofUser() ?? random())) || ofUser()
}

function userFile(): string {
  const { XDG_STATE_HOME, LOCALAPPDATA } = process.env
  return join(XDG_STATE_HOME || LOCALAPPDATA || join(homedir(), '.local', 'state'), 'graphql-joinery', 'cursor-secret')
}

/** Creates the file by a hard link, which is atomic, and succeeds only for the first of several instances. */
function create(file: string, text: string): boolean {
  const draft = `${file}.${random()}`
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(draft, `${text}\n`, { mode: 0o600 })
  try {
    linkSync(draft, file)
    return true
  } catch {
    return false
  } finally {
    rmSync(draft)
  }
}
