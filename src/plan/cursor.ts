// The stored format of cursors. docs/queries.md states it, and test/ keeps cursors of each version.
import { createCipheriv, createDecipheriv, createHash, createHmac } from 'node:crypto'
import { badInput } from '../errors.js'

export type CursorValues = readonly (string | null)[]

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
    private readonly key: () => Buffer,
  ) {}

  write(values: CursorValues): string {
    const payload = Buffer.from(JSON.stringify(values))
    const parts = this.sealed
      ? [Buffer.of(SEALED), ...this.#seal(payload)]
      : [Buffer.of(PLAIN), this.#checksum(payload), payload]
    return Buffer.concat(parts).toString('base64url')
  }

  read(cursor: string, argument: string): CursorValues {
    try {
      const bytes = Buffer.from(cursor, 'base64url')
      const payload = bytes.toString('base64url') === cursor ? this.#payloadOf(bytes) : undefined
      const values: unknown = payload && JSON.parse(payload.toString())
      if (Array.isArray(values) && values.every((value) => value === null || typeof value === 'string')) return values
    } catch {
      // Refused below.
    }
    throw refusal(argument)
  }

  #payloadOf(bytes: Buffer): Buffer | undefined {
    if (bytes[0] === SEALED) return this.#unseal(bytes.subarray(1))
    // Anyone can write a plain cursor, and could search for a hidden value with a series of them.
    if (bytes[0] !== PLAIN || this.sealed) return undefined
    const payload = bytes.subarray(1 + CHECKSUM_BYTES)
    return this.#checksum(payload).equals(bytes.subarray(1, 1 + CHECKSUM_BYTES)) ? payload : undefined
  }

  #checksum(payload: Buffer): Buffer {
    return createHash('sha256').update(this.order).update(payload).digest().subarray(0, CHECKSUM_BYTES)
  }

  /** The nonce comes from the content, so a row's cursor is the same each time. */
  #seal(payload: Buffer): Buffer[] {
    const key = this.key()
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

  #unseal(bytes: Buffer): Buffer {
    const nonce = bytes.subarray(0, NONCE_BYTES)
    const decipher = createDecipheriv('aes-256-gcm', this.key().subarray(0, 32), nonce, { authTagLength: TAG_BYTES })
    decipher.setAAD(Buffer.from(this.order)).setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES))
    return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()])
  }
}

export function refusal(argument: string): Error {
  return badInput(`${argument} is no cursor of this list in this order: it is damaged, or was made for another order.`)
}
