// The byte-level steps of response-writer.ts. Each step reads whole cells from the input, with the comma after them.

export type WriteStep = () => void

export interface Tally {
  rows: number
}

/** Thrown where the text does not give an answer that is free of errors. The hydrator then takes over. */
export const UNFIT_TEXT = new Error('The text does not fit its shape.')

const [QUOTE, COMMA, MINUS, ZERO, ONE, NINE, OPEN, BACKSLASH, CLOSE, F, N, T] = [...'",-019[\\]fnt'].map((c) =>
  c.charCodeAt(0),
) as number[] as [number, number, number, number, number, number, number, number, number, number, number, number]
const SPACE = 0x20

/** Buffers up to this size are kept from one response to the next. */
const KEPT_BYTES = 4 * 2 ** 20
const FIRST_BYTES = 64 * 2 ** 10

/** A run is synchronous from start to end, so one writer serves the whole process. */
export class JsonByteWriter {
  #input = Buffer.allocUnsafeSlow(FIRST_BYTES)
  #output = Buffer.allocUnsafeSlow(FIRST_BYTES)
  #at = 0
  #end = 0
  #length = 0
  #maxBytes = 0
  readonly #null = this.#literal('null')

  run(text: string, maxBytes: number, write: WriteStep): string | undefined {
    this.#end = Buffer.byteLength(text)
    if (this.#end >= this.#input.length) this.#input = Buffer.allocUnsafeSlow(this.#end + FIRST_BYTES)
    this.#input.write(text)
    // No step reads on past a zero byte, which is valid nowhere in JSON.
    this.#input[this.#end] = 0
    this.#at = 0
    this.#length = 0
    this.#maxBytes = maxBytes
    try {
      write()
      return this.#at === this.#end && this.#length <= maxBytes
        ? this.#output.toString('latin1', 0, this.#length)
        : undefined
    } catch (error) {
      if (error === UNFIT_TEXT) return undefined
      throw error
    } finally {
      if (this.#input.length > KEPT_BYTES) this.#input = Buffer.allocUnsafeSlow(FIRST_BYTES)
      if (this.#output.length > KEPT_BYTES) this.#output = Buffer.allocUnsafeSlow(FIRST_BYTES)
    }
  }

  /** Runs steps in order. Strings are written as they are, and adjacent strings are joined first. */
  sequence(parts: readonly (WriteStep | string)[]): WriteStep {
    const steps: WriteStep[] = []
    const texts = ['']
    for (const part of parts) {
      if (typeof part === 'string') texts[steps.length] += part
      else texts[steps.push(part)] = ''
    }
    const before = texts.map((text) => Buffer.from(text))
    return () => {
      for (let i = 0; i < steps.length; i++) {
        this.#put(before[i]!)
        steps[i]!()
      }
      this.#put(before[steps.length]!)
    }
  }

  string(otherwise: WriteStep): WriteStep {
    return () => {
      const input = this.#input
      let at = this.#at
      if (input[at] !== QUOTE) return otherwise()
      // The output always has room for the rest of the input.
      const output = this.#output
      let length = this.#length
      output[length++] = QUOTE
      for (let byte = input[++at]!; byte !== QUOTE; byte = input[++at]!) {
        if (byte === BACKSLASH) {
          output[length++] = byte
          byte = input[++at]!
        }
        if (byte < SPACE) throw UNFIT_TEXT
        output[length++] = byte
      }
      output[length] = QUOTE
      this.#length = length + 1
      this.#endCell(at + 1)
    }
  }

  /** Nine digits always fit an Int. */
  integer(otherwise: WriteStep, quoted: boolean): WriteStep {
    return () => {
      const input = this.#input
      const start = this.#at
      const digits = input[start] === MINUS ? start + 1 : start
      let end = digits
      while (input[end]! >= ZERO && input[end]! <= NINE) end++
      const after = input[end]
      const isPlain = end > digits && end - digits <= 9 && (input[digits] !== ZERO || end === start + 1)
      if (!isPlain || (after !== COMMA && after !== CLOSE && end !== this.#end)) return otherwise()
      if (quoted) this.#reserve(2)
      const output = this.#output
      let length = this.#length
      if (quoted) output[length++] = QUOTE
      for (let at = start; at < end; at++) output[length++] = input[at]!
      if (quoted) output[length++] = QUOTE
      this.#length = length
      this.#endCell(end)
    }
  }

  boolean(otherwise: WriteStep): WriteStep {
    const [yes, no] = [this.#literal('true'), this.#literal('false')]
    return () => {
      const byte = this.#input[this.#at]
      const size = byte === T ? 4 : byte === F ? 5 : byte === ONE || byte === ZERO ? 1 : 0
      if (size === 0) return otherwise()
      this.#endCell(this.#at + size)
      ;(byte === T || byte === ONE ? yes : no)()
    }
  }

  /** Parses one cell, and writes the JSON that `convert` makes of it. */
  converted(required: boolean, convert: (cell: unknown) => string): WriteStep {
    return () => {
      if (this.#takeNull(required)) return
      const start = this.#at
      const cell = this.#input.toString('utf8', start, this.#skipCell())
      let json: string
      try {
        json = convert(JSON.parse(cell))
      } catch {
        // The value does not fit its field, which the executor will report.
        throw UNFIT_TEXT
      }
      this.#reserve(Buffer.byteLength(json))
      this.#length += this.#output.write(json, this.#length)
    }
  }

  /** Reads the cell that tells whether a joined row exists, and the `cells` of that row. */
  optional(present: WriteStep, cells: number, required: boolean): WriteStep {
    return () => {
      if (this.#takeNull(required)) for (let i = 0; i < cells; i++) this.#skipCell()
      else {
        this.#skipCell()
        present()
      }
    }
  }

  list(item: WriteStep, max: number, counted: boolean, tally: Tally): WriteStep {
    const [open, comma, close] = ['[', ',', ']'].map((text) => Buffer.from(text)) as [Buffer, Buffer, Buffer]
    return () => {
      this.#expect(OPEN)
      this.#put(open)
      let count = 0
      for (; !this.#closes(count, counted); count++) {
        if (count === max) throw UNFIT_TEXT
        if (count > 0) this.#put(comma)
        item()
      }
      tally.rows = count
      this.#put(close)
    }
  }

  length(tally: Tally): WriteStep {
    return () => {
      const digits = String(tally.rows)
      this.#reserve(digits.length)
      for (let i = 0; i < digits.length; i++) this.#output[this.#length++] = digits.charCodeAt(i)
    }
  }

  first(item: WriteStep, required: boolean, counted: boolean): WriteStep {
    return () => {
      this.#expect(OPEN)
      if (this.#closes(0, counted)) {
        if (required) throw UNFIT_TEXT
        return this.#null()
      }
      item()
      if (!this.#closes(1, counted)) throw UNFIT_TEXT
    }
  }

  /** Takes the end of a list if it comes next. A counted list ends with its number of rows, which must be `count`. */
  #closes(count: number, counted: boolean): boolean {
    const input = this.#input
    let at = this.#at
    let stated = 0
    if (counted) for (; input[at]! >= ZERO && input[at]! <= NINE; at++) stated = stated * 10 + input[at]! - ZERO
    if (input[at] !== CLOSE) return false
    if (counted && (at === this.#at || stated !== count)) throw UNFIT_TEXT
    this.#endCell(at + 1)
    return true
  }

  #takeNull(required: boolean): boolean {
    if (this.#input[this.#at] !== N) return false
    if (required || this.#input.toString('latin1', this.#at, this.#at + 4) !== 'null') throw UNFIT_TEXT
    this.#endCell(this.#at + 4)
    this.#null()
    return true
  }

  /** Passes over a cell that is no list, and returns where it ends. */
  #skipCell(): number {
    const input = this.#input
    let at = this.#at
    if (input[at] === QUOTE) {
      for (at++; input[at] !== QUOTE; at += input[at] === BACKSLASH ? 2 : 1) if (at >= this.#end) throw UNFIT_TEXT
      at++
    } else while (at < this.#end && input[at] !== COMMA && input[at] !== CLOSE && input[at] !== OPEN) at++
    if (at === this.#at) throw UNFIT_TEXT
    this.#endCell(at)
    return at
  }

  #endCell(at: number): void {
    const byte = this.#input[at]
    if (at > this.#end || (byte !== COMMA && byte !== CLOSE && at !== this.#end)) throw UNFIT_TEXT
    this.#at = byte === COMMA ? at + 1 : at
  }

  #expect(byte: number): void {
    if (this.#input[this.#at++] !== byte) throw UNFIT_TEXT
  }

  #literal(text: string): WriteStep {
    const bytes = Buffer.from(text)
    return () => this.#put(bytes)
  }

  #put(bytes: Buffer): void {
    const size = bytes.length
    this.#reserve(size)
    const output = this.#output
    const length = this.#length
    for (let i = 0; i < size; i++) output[length + i] = bytes[i]!
    this.#length = length + size
  }

  /** Makes room for `size` bytes and for the rest of the input, so that copying a cell needs no check. */
  #reserve(size: number): void {
    const needed = this.#length + size + this.#end - this.#at
    if (needed <= this.#output.length) return
    if (this.#length > this.#maxBytes) throw UNFIT_TEXT
    const larger = Buffer.allocUnsafeSlow(Math.ceil(needed * 1.5))
    this.#output.copy(larger, 0, 0, this.#length)
    this.#output = larger
  }
}
