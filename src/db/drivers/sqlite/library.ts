// better-sqlite3 is an optional dependency with a native binding, so it may be absent, or present and unbuilt.
import type Sqlite from 'better-sqlite3'
import { messageOf } from '../../../errors.js'
import { MARK_EXTERNAL, packageRequire } from '../../../util/installed.js'

export type SqliteLibrary = typeof Sqlite

const NOT_INSTALLED =
  'SQLite needs the package better-sqlite3, which is not installed. It is optional, so an install leaves it out where ' +
  'it fails to compile. Run `npm install better-sqlite3`, which shows why.'
const NOT_BUILT =
  'better-sqlite3 has no native binding for this Node. With pnpm, run `pnpm approve-builds` and choose ' +
  'better-sqlite3. With npm, run `npm rebuild better-sqlite3`.'

/** Rejects with what to do about a library that does not load. */
export async function loadSqlite(): Promise<SqliteLibrary> {
  try {
    // Bundlers let an import fail inside `try`, so a program for another engine builds without the package.
    return withBinding((await import('better-sqlite3')).default)
  } catch (error) {
    return installedSqlite(error)
  }
}

/** A bundled copy cannot find its binding, while the installed one can. */
function installedSqlite(importError: unknown): SqliteLibrary {
  const require = packageRequire()
  if (!require) throw new Error(`better-sqlite3 does not load (${firstLine(importError)}). ${MARK_EXTERNAL}`)
  try {
    return withBinding(require('better-sqlite3'))
  } catch (error) {
    const isAbsent = /^Cannot find module 'better-sqlite3'/.test(messageOf(error))
    throw new Error(isAbsent ? NOT_INSTALLED : `${NOT_BUILT} (${firstLine(error)})`)
  }
}

/** The binding is loaded with the first connection. */
function withBinding(Library: SqliteLibrary): SqliteLibrary {
  new Library(':memory:').close()
  return Library
}

function firstLine(error: unknown): string {
  return messageOf(error)
    .split('\n')[0]!
    .replace(/\.?( Tried:)?$/, '')
}
