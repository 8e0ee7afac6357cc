// Decimal numbers as text, without passing through a float.

export interface Digits {
  readonly negative: boolean
  /** Without leading zeros, so empty for a number below one. */
  readonly integer: string
  readonly fraction: string
}

const NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i

export function parseDecimal(value: unknown): Digits | undefined {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'bigint') return undefined
  const [, sign, integer = '', fraction = '', exponent = '0'] = NUMBER.exec(String(value)) ?? []
  if (!integer && !fraction) return undefined
  const point = integer.length + Number(exponent)
  const digits = '0'.repeat(Math.max(0, -point)) + (integer + fraction).padEnd(point, '0')
  const at = Math.max(0, point)
  return { negative: sign === '-', integer: digits.slice(0, at).replace(/^0+/, ''), fraction: digits.slice(at) }
}

/** The digits of the fraction that count. */
export function significantFraction({ fraction }: Digits): string {
  return trimEnd(fraction, '0')
}

/** Without the trailing repeats of a character. A regular expression would take quadratic time. */
export function trimEnd(text: string, character: string): string {
  let end = text.length
  while (end > 0 && text[end - 1] === character) end--
  return text.slice(0, end)
}

/** With exactly `scale` digits after the point, rounded half away from zero; by default, with those it has. */
export function formatDecimal({ negative, integer, fraction }: Digits, scale = fraction.length): string {
  let digits = integer + fraction.slice(0, scale).padEnd(scale, '0')
  if ((fraction[scale] ?? '0') >= '5') digits = String(BigInt(digits) + 1n)
  digits = digits.padStart(scale + 1, '0')
  const text = scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits
  return negative && /[1-9]/.test(digits) ? `-${text}` : text
}

/** The shortest decimal that reads back as the same 4-byte float: 4.7 for 4.699999809265137. */
export function shortestFloat32(value: number): number {
  for (let digits = 1; digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits))
    if (Math.fround(short) === value) return short
  }
  return value
}

/** The exact sum. Undefined if one of the two is no number. */
export function addDecimals(a: unknown, b: unknown): string | undefined {
  const [left, right] = [parseDecimal(a), parseDecimal(b)]
  if (!left || !right) return undefined
  const scale = Math.max(significantFraction(left).length, significantFraction(right).length)
  const scaled = (digits: Digits) => BigInt(formatDecimal(digits, scale).replace('.', ''))
  const sum = scaled(left) + scaled(right)
  const digits = String(sum < 0n ? -sum : sum).padStart(scale + 1, '0')
  const point = digits.length - scale
  return formatDecimal({ negative: sum < 0n, integer: digits.slice(0, point), fraction: digits.slice(point) })
}
