// The stored format of cursors. docs/queries.md states it, and test/ keeps cursors of each version.
import { createCipheriv, createDecipheriv, createHash, createHmac } from 'node:crypto'
import { badInput } from '../errors.js'

export type CursorValues = readonly (string | null)[]

export interface Cursor {
  readonly values: CursorValues
  /** Set where its key can be guessed, so that its hidden values must not count. Gives the error for when it cannot do without. */
  readonly refuse?: () => Error
}

export interface CursorKeys {
  readonly current: () => Buffer
  /** These only open cursors. */
  readonly earlier: readonly (() => Buffer)[]
  /** Stored cursors may be under this key, and so may forged ones. */
  readonly guessable?: { readonly key: () => Buffer; onRefusal(): void }
}

const PLAIN = 1
const SEALED = 2
const CHECKSUM_BYTES = 6
const NONCE_BYTES = 12
const TAG_BYTES = 16

/** Writes and reads the cursors of one order. */
export class Cursors {
  /**
   * @param order names the type and its sort keys; a cursor made for another name is refused
   * @param sealed whether the values must be hidden from the cursor's reader
   */
  constructor(
    private readonly order: string,
    private readonly sealed: boolean,
    private readonly keys: CursorKeys,
  ) {}

  write(values: CursorValues): string {
    const payload = Buffer.from(JSON.stringify(values))
    const parts = this.sealed
      ? [Buffer.of(SEALED), ...this.#seal(payload)]
      : [Buffer.of(PLAIN), this.#checksum(payload), payload]
    return Buffer.concat(parts).toString('base64url')
  }

  read(text: string, argument: string): Cursor {
    const bytes = Buffer.from(text, 'base64url')
    const cursor = bytes.toString('base64url') === text ? this.#cursorOf(bytes, argument) : undefined
    if (!cursor) throw refusal(argument)
    return cursor
  }

  #cursorOf(bytes: Buffer, argument: string): Cursor | undefined {
    const body = bytes.subarray(1)
    // Anyone can write a plain cursor, and could search for a hidden value with a series of them.
    if (bytes[0] === PLAIN && !this.sealed) {
      const payload = body.subarray(CHECKSUM_BYTES)
      return this.#checksum(payload).equals(body.subarray(0, CHECKSUM_BYTES)) ? parsed(() => payload) : undefined
    }
    if (bytes[0] !== SEALED) return undefined
    const { current, earlier, guessable } = this.keys
    for (const key of [current, ...earlier]) {
      const cursor = parsed(() => this.#unseal(body, key()))
      if (cursor) return cursor
    }
    const cursor = guessable && parsed(() => this.#unseal(body, guessable.key()))
    if (!cursor || !this.sealed) return cursor
    const refuse = () => {
      guessable.onRefusal()
      return badInput(
        `${argument} is an older cursor whose row cannot be found again. Start again from the first page.`,
      )
    }
    return { ...cursor, refuse }
  }

  #checksum(payload: Buffer): Buffer {
    return createHash('sha256').update(this.order).update(payload).digest().subarray(0, CHECKSUM_BYTES)
  }

  /** The nonce comes from the content, so a row's cursor is the same each time. */
  #seal(payload: Buffer): Buffer[] {
    const key = this.keys.current()
    // Padding keeps the length from telling how many digits a number has.
    const padded = Buffer.concat([payload, Buffer.alloc(-payload.length & 31, ' ')])
    const nonce = createHmac('sha256', key.subarray(32))
      .update(this.order)
      .update(padded)
      .digest()
      .subarray(0, NONCE_BYTES)
    const cipher = createCipheriv('aes-256-gcm', key.subarray(0, 32), nonce).setAAD(Buffer.from(this.order))
    const secret = Buffer.concat([cipher.update(padded), cipher.final()])
    return [nonce, cipher.getAuthTag(), secret]
  }

  #unseal(bytes: Buffer, key: Buffer): Buffer {
    const nonce = bytes.subarray(0, NONCE_BYTES)
    const decipher = createDecipheriv('aes-256-gcm', key.subarray(0, 32), nonce, { authTagLength: TAG_BYTES })
    decipher.setAAD(Buffer.from(this.order)).setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES))
    return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()])
  }
}

function parsed(payload: () => Buffer): Cursor | undefined {
  try {
    const values: unknown = JSON.parse(payload().toString())
    const isWhole = Array.isArray(values) && values.every((value) => value === null || typeof value === 'string')
    return isWhole ? { values } : undefined
  } catch {
    return undefined
  }
}

export function refusal(argument: string): Error {
  return badInput(`${argument} is no cursor of this list in this order: it is damaged, or was made for another order.`)
}
