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
  return decodeText(bytes, file)
}

export function decodeText(bytes: Buffer, file: string): string {
  const encoding = encodingOf(bytes)
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n')
  if (isValid(bytes, encoding) && !text.includes('\0')) return text
  // The file's code page cannot be told from the bytes.
  const line = text.split('\n').findIndex((part) => part.includes('\ufffd') || part.includes('\0')) + 1
  throw new SetupError(`Cannot read ${file}: line ${line} is not ${encoding.toUpperCase()}. Save the file as UTF-8.`)
}

function isValid(bytes: Buffer, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes)
    return true
  } catch {
    return false
  }
}

/** These files begin with ASCII, so a zero in the first two bytes marks UTF-16 as surely as a byte-order mark does. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be'
  return 'utf-8'
}
