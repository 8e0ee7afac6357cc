import { readFileSync } from 'node:fs'
import { messageOf, SetupError } from '../errors.js'

/** Reads a file as people save it: UTF-8 or UTF-16, with or without a byte-order mark, with any line ends. */
export function readText(file: string): string {
  let bytes: Buffer
  try {
    bytes = readFileSync(file)
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    const reason = code === 'ENOENT' ? 'there is no such file' : code === 'EISDIR' ? 'it is a folder' : messageOf(error)
    throw new SetupError(`Cannot read ${file}: ${reason}.`)
  }
  try {
    const text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes)
    if (!text.includes('\0')) return text.replace(/\r\n?/g, '\n')
  } catch {
    // Reported below, like a text with NULs.
  }
  throw new SetupError(`Cannot read ${file}: it is neither UTF-8 nor UTF-16. Save it as UTF-8.`)
}

/** These files begin with ASCII, so a zero in the first two bytes marks UTF-16 as surely as a byte-order mark does. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be'
  return 'utf-8'
}
