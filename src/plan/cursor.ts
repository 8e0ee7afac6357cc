// The stored format of cursors. docs/queries.md states it, and test/ keeps cursors of each version.
import { createCipheriv, createDecipheriv, createHash, createHmac } from 'node:crypto'
import { badInput } from '../errors.js'

export type CursorValues = readonly (string | null)[]

export interface Cursor {
  readonly values: CursorValues
  /** Set where anyone could have made it, so that its hidden values must not count. Gives the error for when it cannot do without. */
  readonly refuse?: () => Error
}

/** It throws where its secret does not exist. */
export type Key = () => Buffer

export interface CursorKeys {
  readonly current: Key
  /** These only open cursors. */
  readonly earlier: readonly Key[]
  /** Stored cursors may be under this key, and so may forged ones. */
  readonly guessable?: Key
  /** The operator wants stored plain cursors to open whole, also where they would now be sealed. */
  readonly trustsPlain?: boolean
  /** Called when a cursor is refused that the upgrade step would open. */
  onRefusal(): void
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
   * @param storedPlain whether plain cursors of this order may have been stored even so
   */
  constructor(
    private readonly order: string,
    private readonly sealed: boolean,
    private readonly keys: CursorKeys,
    private readonly storedPlain = false,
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
    const { current, earlier, guessable, onRefusal } = this.keys
    const refuse = () => {
      onRefusal()
      return badInput(
        `${argument} is an older cursor whose place cannot be found again. Start again from the first page.`,
      )
    }
    const unproven = (cursor: Cursor | undefined) => (cursor && this.sealed ? { ...cursor, refuse } : cursor)
    const body = bytes.subarray(1)
    // Anyone can write a plain cursor, and could search for a hidden value with a series of them.
    if (bytes[0] === PLAIN && (!this.sealed || this.storedPlain)) {
      const payload = body.subarray(CHECKSUM_BYTES)
      const cursor = this.#checksum(payload).equals(body.subarray(0, CHECKSUM_BYTES))
        ? parsed(() => payload)
        : undefined
      return this.keys.trustsPlain ? cursor : unproven(cursor)
    }
    if (bytes[0] !== SEALED) return undefined
    const under = (key: Key) => parsed(() => this.#unseal(body, key()))
    for (const key of [current, ...earlier]) {
      const cursor = under(key)
      if (cursor) return cursor
    }
    return guessable && unproven(under(guessable))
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
