import { GraphQLError } from 'graphql'
import { limitExceeded } from '../errors.js'
import { HEAP_SHARE, HeapClaim } from './heap.js'

export const CROWDED = "The server's memory is taken by other large responses, so this one could not be built."

/** About a second's work. */
const MAX_SCANNED_LINES = 10_000_000

/** Rough sizes on the heap, in bytes. Many small values take far more room there than in a response. */
export const HEAP = {
  cell: 16,
  list: 48,
  object: 32,
  fetchedObject: 400,
  fetchedField: 100,
  pendingLoad: 2_000,
  error: 2_000,
}

export function responseTooLarge(responseBytes: number): GraphQLError {
  return limitExceeded('responseBytes', responseBytes, 'The response')
}

/** Measures one response while it is built, so that too large a response is refused before it fills the heap. */
export class Budget {
  readonly claim = new HeapClaim()
  #spent = 0
  #scanned = 0
  /** How many errors have been given a location. */
  errors = 0
  /**
   * Set once the response is refused. The error has a path, so the executor makes no copy of it for each field that
   * meets it.
   */
  refusal?: GraphQLError

  constructor(private readonly responseBytes: number) {}

  /** Forgets what was built, for another try. */
  restart(): void {
    this.#spent = 0
    this.claim.clear()
  }

  /** Counts bytes of the response. */
  spend(bytes: number): void {
    this.#spent += bytes
    if (this.#spent > this.responseBytes) this.#refuse(responseTooLarge(this.responseBytes).message)
  }

  /** Counts the lines of the document that are read to give an error its location. */
  locate(lines: number): void {
    this.errors++
    this.#scanned += lines
    if (this.#scanned > MAX_SCANNED_LINES)
      this.#refuse('The response has more errors than a document of this length may have.')
  }

  /** Counts bytes of the heap. */
  hold(bytes: number): void {
    if (this.refusal) throw this.refusal
    if (!this.claim.grow(bytes)) this.#refuse(CROWDED)
    if (this.claim.bytes > HEAP_SHARE)
      this.#refuse(
        "The response has more values than this server's memory holds, whatever limits.responseBytes allows.",
      )
  }

  /** Counts what a statement's text will take once it is parsed. */
  holdParsed(text: string): void {
    this.hold(text.length * 2)
    // Counting pays only where the worst case is a danger.
    if (text.length * HEAP.list < HEAP_SHARE / 8) return
    let bytes = 0
    let isQuoted = false
    for (let i = 0; i < text.length; i++) {
      const character = text[i]
      if (character === '"') isQuoted = !isQuoted
      else if (character === '\\') i++
      else if (!isQuoted) bytes += character === ',' ? HEAP.cell : character === '[' ? HEAP.list : 0
    }
    this.hold(bytes)
  }

  #refuse(message: string): never {
    this.refusal ??= new GraphQLError(message, { extensions: { code: 'LIMIT_EXCEEDED' }, path: [] })
    throw this.refusal
  }
}
