// Dates and times as text. Nothing here passes through the process's time zone, or loses microseconds.

const DATE = /^(\d{4})-(\d\d)-(\d\d)$/
const TIME = /^(\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?$/
const DATE_TIME = /^(\d{4}-\d\d-\d\d)(?:[Tt ]([\d:.]+) ?([Zz]|[+-]\d\d(?::?\d\d)?)?)?$/
const DAYS = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]

/** `2024-03-01`, or undefined for a day that does not exist. */
export function parseDate(text: string): string | undefined {
  const [, year, month, day] = (DATE.exec(text) ?? []).map(Number)
  if (!year || !month || !day || !(day <= DAYS[month - 1]!)) return undefined
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0)
  return month === 2 && day === 29 && !isLeap ? undefined : text
}

/** `08:15:00.000000`, or undefined, also for a time finer than a microsecond. */
export function parseTime(text: string): string | undefined {
  const [, hours, minutes, seconds = '00', fraction = ''] = TIME.exec(text) ?? []
  if (!hours || hours > '23' || minutes! > '59' || seconds > '59' || /[1-9]/.test(fraction.slice(6))) return undefined
  return `${hours}:${minutes}:${seconds}.${fraction.slice(0, 6).padEnd(6, '0')}`
}

/** `2024-03-01T08:15:00.000000` in UTC, or undefined. A text without a zone is read as UTC. */
export function parseDateTime(text: string): string | undefined {
  const [, day = '', clock = '00:00', zone = 'Z'] = DATE_TIME.exec(text) ?? []
  const time = parseTime(clock)
  if (!time || !parseDate(day)) return undefined
  if (zone.length === 1) return `${day}T${time}`
  const offset = `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}`
  const instant = new Date(`${day}T${time.slice(0, 8)}${offset}`).toJSON() as string | null
  return instant && parseDate(instant.slice(0, 10)) ? instant.slice(0, 19) + time.slice(8) : undefined
}

/** Cuts the six digits of a fraction to 0, 3 or 6: the shortest that is exact. */
export function shortenFraction(text: string): string {
  if (text.endsWith('.000000')) return text.slice(0, -7)
  return text.endsWith('000') ? text.slice(0, -3) : text
}

export type Temporal = 'Date' | 'Time' | 'DateTime'

/** The served form of a value, or undefined when it is none of this kind. */
export function formatTemporal(kind: Temporal, value: unknown): string | undefined {
  if (value instanceof Date) {
    const iso = (value.toJSON() as string | null) ?? ''
    return formatTemporal(kind, kind === 'Date' ? iso.slice(0, 10) : kind === 'Time' ? iso.slice(11, -1) : iso)
  }
  if (typeof value !== 'string') return undefined
  if (kind === 'Date') return parseDate(value)
  const parsed = kind === 'Time' ? parseTime(value) : parseDateTime(value)
  return parsed && shortenFraction(parsed) + (kind === 'Time' ? '' : 'Z')
}
