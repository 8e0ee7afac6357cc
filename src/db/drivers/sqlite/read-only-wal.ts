// A reader of a file in WAL mode must create the -wal and -shm files where they are missing: sqlite.org/wal.html#readonly
import { accessSync, closeSync, constants, openSync, readSync, realpathSync } from 'node:fs'
import { dirname } from 'node:path'
import { attempt } from '../../../util/attempt.js'

/** The header's read version is 2 in WAL mode. */
const READ_VERSION_OFFSET = 19

export const READ_ONLY_WAL =
  'The file is in WAL mode, where even a reader must create -wal and -shm files beside it, and its folder is ' +
  'read-only. Make the folder writable, or run `PRAGMA journal_mode = DELETE` on the file where it can be written.'

/** Whether a read failed for that reason. SQLite itself says only that it cannot open or write the file. */
export function isReadOnlyWal(file: string, error: unknown): boolean {
  if (!/^SQLITE_(CANTOPEN|READONLY)/.test((error as { code?: string }).code ?? '')) return false
  return attempt(() => !isWritable(dirname(realpathSync(file))) && isInWalMode(file)) ?? false
}

function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK)
    return true
  } catch {
    return false
  }
}

function isInWalMode(file: string): boolean {
  const version = Buffer.alloc(1)
  const descriptor = openSync(file, 'r')
  try {
    readSync(descriptor, version, 0, 1, READ_VERSION_OFFSET)
    return version[0] === 2
  } finally {
    closeSync(descriptor)
  }
}
