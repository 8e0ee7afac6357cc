// What inference needs to know beyond the catalog, most of it from the stored rows. All of its I/O is here.

import type { Catalog, Column, Engine, Table } from '../catalog.js'
import type { Query } from '../db/catalog/assemble.js'
import { readCheckedLabels } from '../db/catalog/checked-labels.js'
import { readCounters } from '../db/catalog/counters.js'
import { formsSql } from '../db/catalog/forms.js'
import { quoteName, quoteTable } from '../db/catalog/quote.js'
import { readUnlisted, type Unlisted } from '../db/catalog/unlisted.js'
import type { Database } from '../db/database.js'
import { messageOf } from '../errors.js'
import { defaultKey } from '../model/entities.js'
import { loose } from '../model/names.js'
import { whyExcluded } from './exclusions.js'
import { morphPairs } from './morph-pairs.js'
import { isInScope, type Scope } from './scope.js'

const SAMPLE_ROWS = 10_000
const VIEW_SAMPLE_MS = 2_000
const MAX_MORPH_VALUES = 200

/** What a stored value looks like. A number that could be a Unix time or a Julian day is an `instant` as well. */
export type Form =
  | `${'int' | 'wide' | 'real'}${'' | ' instant'}`
  | 'blob'
  | 'date'
  | 'datetime'
  | 'time'
  | 'json'
  | 'boolean'
  /** A number other than 0 and 1 in a column that is declared as a flag. */
  | 'level'
  | 'text'
  | 'nested array'

export interface Survey {
  readonly unlisted: readonly Unlisted[]
  /** The database's own reason, for each table or view that it refuses to read. */
  readonly unreadable: ReadonlyMap<Table, string>
  readonly labels: ReadonlyMap<Column, readonly string[]>
  /** The forms among a column's first values, where its declared type does not settle them. */
  readonly forms: ReadonlyMap<Column, readonly Form[]>
  /** The values of each `*_type` column. */
  readonly morphValues: ReadonlyMap<Column, readonly string[]>
  /** The views whose `id` repeats. */
  readonly keyless: ReadonlySet<Table>
  /** The `deleted_at` columns that hold a zero or an empty text, which marks a row as live. */
  readonly zeroed: ReadonlySet<Column>
  /** The columns that are declared to number themselves. */
  readonly counters: ReadonlySet<Column>
  /** The views whose sampling was cut short. */
  readonly slow: ReadonlySet<Table>
}

export async function takeSurvey(database: Database, catalog: Catalog, scope: Scope = {}): Promise<Survey> {
  const { engine } = catalog
  const queryUntil =
    (deadline?: number): Query =>
    async <Row>(sql: string) => {
      const timeoutMs = deadline && Math.max(1, Math.ceil(deadline - performance.now()))
      // SQLite can be stopped inside a view only in a child process, which is where its sessions run.
      const purpose = deadline && engine.name === 'sqlite' ? 'session' : 'read'
      return (await database.setUp((connection) => connection.query(sql, []), timeoutMs, purpose)).rows as Row[]
    }
  const unreadable = new Map<Table, string>()
  const forms = new Map<Column, Form[]>()
  const morphValues = new Map<Column, string[]>()
  const keyless = new Set<Table>()
  const zeroed = new Set<Column>()
  const slow = new Set<Table>()

  for (const table of catalog.tables) {
    if (table.columns.length === 0 || !isInScope(catalog, table, scope) || whyExcluded(table)) continue
    const from = quoteTable(engine, table)
    // The start of SQLite's child process is no part of the view's time.
    if (table.view && engine.name === 'sqlite') await database.setUp(async () => {}, undefined, 'session')
    const deadline = table.view ? performance.now() + VIEW_SAMPLE_MS : undefined
    const isLate = () => deadline !== undefined && performance.now() > deadline
    const query = queryUntil(deadline)
    try {
      if (table.view) await query(`select 1 from ${from} limit 0`)
      for (const [column, found] of await sample(query, engine, table)) forms.set(column, found)
      const deletedAt = table.columns.find(isDeletedAt)
      if (deletedAt?.nullable && (await holdsZero(query, engine, table, deletedAt))) zeroed.add(deletedAt)
      for (const { typeColumn } of morphPairs(table)) {
        const name = quoteName(engine, typeColumn.name)
        const rows = await query<{ value: unknown }>(
          `select distinct ${name} as value from ${from} where ${name} is not null limit ${MAX_MORPH_VALUES}`,
        )
        morphValues.set(typeColumn, rows.map(({ value }) => String(value)).sort())
      }
      if (table.view && (await repeatsKey(query, engine, table))) keyless.add(table)
    } catch (error) {
      if (!isLate()) {
        if (!(await database.ready())) throw error
        unreadable.set(table, messageOf(error).replace(`Cannot read the database ${database.label}: `, ''))
      }
    }
    if (isLate()) slow.add(table)
  }
  const query = queryUntil()
  const unlisted = await readUnlisted(query, catalog)
  const labels = await readCheckedLabels(query, catalog)
  const counters = await readCounters(query, catalog)
  return { unlisted, unreadable, labels, forms, morphValues, keyless, zeroed, counters, slow }
}

export function isDeletedAt({ name }: Column): boolean {
  return loose(name) === 'deletedat'
}

function firstRows(engine: Engine, table: Table, columns: readonly Column[]): string {
  const names = columns.map(({ name }) => quoteName(engine, name))
  return `(select ${names} from ${quoteTable(engine, table)} limit ${SAMPLE_ROWS}) sample`
}

async function repeatsKey(query: Query, engine: Engine, view: Table): Promise<boolean> {
  const [key] = defaultKey(view)
  if (!key || key.type.kind === 'json') return false
  const name = quoteName(engine, key.name)
  const repeats = `select 1 from ${firstRows(engine, view, [key])} group by ${name} having count(*) > 1 limit 1`
  // A view whose key cannot be grouped can still be served.
  return (await query(repeats).catch(() => [])).length > 0
}

async function holdsZero(query: Query, engine: Engine, table: Table, column: Column): Promise<boolean> {
  const least = `min(cast(${quoteName(engine, column.name)} as char(30)))`
  const [row] = await query<{ least_text: string | null }>(
    `select ${least} as least_text from ${firstRows(engine, table, [column])}`,
  )
  return row!.least_text !== null && /^(0(\.0*)?|false|)$|^(000[01]-|1970-01-01)/.test(row!.least_text.trim())
}

async function sample(query: Query, engine: Engine, table: Table): Promise<[Column, Form[]][]> {
  const probes = table.columns.flatMap((column) => {
    const forms = formsSql(engine, quoteName(engine, column.name), column, table.view)
    return forms ? [{ column, forms }] : []
  })
  if (probes.length === 0) return []
  const columns = probes.map(({ column }) => column)
  const rows = firstRows(engine, table, columns)
  const cells = probes.map(({ forms }, i) => `${forms} as c${i}`)
  const [row] = await query<Record<string, string | null>>(`select ${cells} from ${rows}`)
  return columns.map((column, i) => [column, (row![`c${i}`]?.split(',') ?? []) as Form[]])
}
