// SQLite has no type for dates. A new date is stored as its column's other values are, since the application reads them
// all.
import { sql } from 'kysely'
import { BIGINT, type Column, DOUBLE, type Table, TEXT } from '../catalog.js'
import { tableName } from '../sql/table.js'
import type { Assignments, Stored } from '../sql/writes.js'
import { shortenFraction } from '../values/temporal.js'
import type { Transaction } from './transaction.js'

/** Takes an instant as `2024-03-01T08:15:00.000000`. Undefined where the form would be read back as another instant. */
type DateForm = (instant: string) => Stored | undefined

/** A stored number is read as a Julian day below the first, and as Unix time in milliseconds above the second. */
const [MAX_JULIAN_DAY, MAX_SECONDS] = [5_373_485, 1e11]
const UNIX_EPOCH_DAY = 2_440_587.5
const STORED_TEXT = /^\d{4}-\d\d-\d\d(?:([T ])\d\d:\d\d(?::\d\d(?:\.(\d+))?)?( ?)(Z|[+-]\d\d:\d\d)?)?$/

const forms = new WeakMap<Column, DateForm>()

export async function withStoredDates(tx: Transaction, table: Table, values: Assignments): Promise<Assignments> {
  const stored = new Map(values)
  for (const [column, { type, encoded }] of values) {
    if (typeof encoded !== 'string' || (type.kind !== 'date' && type.kind !== 'datetime')) continue
    const instant = type.kind === 'date' ? `${encoded}T00:00:00.000000` : encoded
    const value = (await formOf(tx, table, column))?.(instant)
    if (value) stored.set(column, value)
    else if (type.kind === 'datetime' && column.type.kind === 'int') stored.set(column, unixTime(instant, 1000))
  }
  return stored
}

/** A column without values goes by the table's other date columns of its declared type. */
async function formOf(tx: Transaction, table: Table, column: Column): Promise<DateForm | undefined> {
  const isDeclaredDate = column.type.kind === 'date' || column.type.kind === 'datetime'
  const peers = table.columns.filter(
    (other) => isDeclaredDate && other !== column && other.declared === column.declared,
  )
  for (const candidate of [column, ...peers]) {
    const form = forms.get(candidate) ?? (await sampleForm(tx, table, candidate))
    if (!form) continue
    forms.set(candidate, form)
    return form
  }
  return undefined
}

async function sampleForm(tx: Transaction, table: Table, { name }: Column): Promise<DateForm | undefined> {
  const value = sql.id(name)
  const isDate = sql`iif(typeof(${value}) = 'text', ${value} glob '[1-9][0-9][0-9][0-9]-*', ${value} <> 0)`
  const sample = sql`select ${value} as v from ${tableName(table)} where ${isDate} limit 100`
  // The largest number tells seconds from milliseconds best.
  const { rows } = await tx.execute(
    () =>
      sql`select typeof(v) as type, cast(v as text) as text from (${sample}) order by type = 'text', iif(type = 'text', length(v), abs(v)) desc limit 1`,
  )
  const [found] = rows as { type: string; text: string }[]
  if (!found) return undefined
  return found.type === 'text' ? textForm(found.text) : numberForm(Math.abs(Number(found.text)), found.type === 'real')
}

const millisecondsOf = (instant: string) => Date.parse(`${instant.slice(0, 23)}Z`)

function unixTime(instant: string, unitMs: number): Stored {
  return { type: BIGINT, encoded: String(Math.floor(millisecondsOf(instant) / unitMs)) }
}

function numberForm(sample: number, isReal: boolean): DateForm {
  const real = (value: number): Stored => ({ type: DOUBLE, encoded: String(value) })
  if (sample > MAX_SECONDS)
    return (instant) => (Math.abs(millisecondsOf(instant)) > MAX_SECONDS ? unixTime(instant, 1) : undefined)
  if (!isReal) return (instant) => unixTime(instant, 1000)
  if (sample < MAX_JULIAN_DAY) return (instant) => real(millisecondsOf(instant) / 86_400_000 + UNIX_EPOCH_DAY)
  return (instant) => real(millisecondsOf(instant) / 1000)
}

/** With the sample's separator and zone, and at least as many digits after the point. */
function textForm(sample: string): DateForm | undefined {
  const [matched, separator, digits = '', gap = '', zone = ''] = STORED_TEXT.exec(sample) ?? []
  if (!matched) return undefined
  return (instant) => {
    if (!separator && instant.endsWith('T00:00:00.000000')) return { type: TEXT, encoded: instant.slice(0, 10) }
    const [seconds, fraction = ''] = shortenFraction(instant)
      .replace('T', separator ?? ' ')
      .split('.')
    const padded = fraction.padEnd(digits.length, '0')
    return { type: TEXT, encoded: `${seconds}${padded && `.${padded}`}${gap}${zone.length > 1 ? '+00:00' : zone}` }
  }
}
