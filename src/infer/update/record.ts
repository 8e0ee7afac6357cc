// What `init` has seen. By it, `init --update` tells what is new from what the user removed.
import { tableLabel } from '../../catalog.js'
import { attempt } from '../../util/attempt.js'
import { isRecord } from '../../util/is-record.js'
import type { Design } from '../design.js'
import type { Scope } from '../scope.js'

export const RECORD_NAME = 'joinery-init.json'

export interface InitRecord extends Scope {
  /** For each table that was given a type: its columns, and the names of the fields that were written. */
  readonly tables: Readonly<Record<string, { readonly columns: readonly string[]; readonly fields: readonly string[] }>>
  /** The origin of each relation. */
  readonly relations: readonly string[]
}

/** `written` are the types with only the fields that this run writes. Nothing in `earlier` is forgotten. */
export function printRecord(design: Design, earlier?: InitRecord, written = design.types): string {
  const tables = new Map(Object.entries(earlier?.tables ?? {}))
  for (const table of design.types.keys()) {
    const before = tables.get(tableLabel(table))
    tables.set(tableLabel(table), {
      columns: union(
        before?.columns,
        table.columns.map((column) => column.name),
      ),
      fields: union(
        before?.fields,
        written.get(table)?.fields.map((field) => field.name),
      ),
    })
  }
  const { include, exclude, prefix } = design.options
  const relations = union(earlier?.relations, design.origins)
  const record: InitRecord = { include, exclude, prefix, tables: Object.fromEntries(tables), relations }
  return `${JSON.stringify(record, null, 2)}\n`
}

/** Undefined for a text that is no record. */
export function parseRecord(text: string): InitRecord | undefined {
  const record: unknown = attempt(() => JSON.parse(text))
  if (!isRecord(record) || !isRecord(record.tables)) return undefined
  const { include = [], exclude = [], prefix = '', relations, tables } = record
  const ofTables = Object.values(tables).flatMap((table) => (isRecord(table) ? [table.columns, table.fields] : table))
  const isTexts = (list: unknown) => Array.isArray(list) && list.every((item) => typeof item === 'string')
  return [include, exclude, [prefix], relations, ...ofTables].every(isTexts)
    ? (record as unknown as InitRecord)
    : undefined
}

function union(first: Iterable<string> = [], second: Iterable<string> = []): string[] {
  return [...new Set([...first, ...second])]
}
