// The stored format of cursors. docs/reference/stored-formats.md states it, and test/ keeps cursors of each version.
import { createCipheriv, createDecipheriv, createHash, createHmac } from 'node:crypto'
import { badInput } from '../errors.js'
import { attempt } from '../util/attempt.js'

export type CursorValues = readonly (string | null)[]

/** Derives a key. Throws where the key's secret does not exist. */
export type CursorKey = () => Buffer

/** The first key seals cursors, and every key is tried to open one. */
export type CursorKeys = readonly CursorKey[]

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

  read(text: string, argument: string): CursorValues {
    const bytes = Buffer.from(text, 'base64url')
    const values = bytes.toString('base64url') === text ? this.#valuesOf(bytes[0], bytes.subarray(1)) : undefined
    if (!values) throw refusal(argument)
    return values
  }

  #valuesOf(version: number | undefined, body: Buffer): CursorValues | undefined {
    // Anyone can write a plain cursor, and could search for a hidden value with a series of them.
    if (version === PLAIN && !this.sealed) {
      const payload = body.subarray(CHECKSUM_BYTES)
      return this.#checksum(payload).equals(body.subarray(0, CHECKSUM_BYTES)) ? parsed(() => payload) : undefined
    }
    for (const key of version === SEALED ? this.keys : []) {
      const values = parsed(() => this.#unseal(body, key()))
      if (values) return values
    }
    return undefined
  }

  #checksum(payload: Buffer): Buffer {
    return createHash('sha256').update(this.order).update(payload).digest().subarray(0, CHECKSUM_BYTES)
  }

  /** The nonce comes from the content, so a row's cursor is the same each time. */
  #seal(payload: Buffer): Buffer[] {
    const key = this.keys[0]!()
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

function parsed(payload: () => Buffer): CursorValues | undefined {
  const values: unknown = attempt(() => JSON.parse(payload().toString()))
  const isValid = Array.isArray(values) && values.every((value) => value === null || typeof value === 'string')
  return isValid ? values : undefined
}

export function refusal(argument: string): Error {
  return badInput(`${argument} is no cursor of this list in this order: it is damaged, or was made for another order.`)
}
