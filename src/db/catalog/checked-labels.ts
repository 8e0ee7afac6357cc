// Enums that are written as `check (status in ('draft', 'live'))`, which is the only way that SQLite has.
import type { Catalog, Column, Table } from '../../catalog.js'
import type { Query } from './assemble.js'

const TEXT = "'(?:[^']|'')*'"
const SQLITE_CHECK = new RegExp(
  `\\bcheck\\s*\\(\\s*["\`[]?([^"\`\\]()]+?)["\`\\]]?\\s+in\\s*\\(\\s*(${TEXT}(?:\\s*,\\s*${TEXT})*)\\s*\\)\\s*\\)`,
  'gi',
)
const POSTGRES_CHECK = /^CHECK \(+(?:"[^"]+"|\w+)\)?(?:::text)? = ANY \(+ARRAY\[(.*?)\]\)?(?:::text\[\])?\)+$/s

const POSTGRES_CHECKS = `select n.nspname as schema, c.relname as "table", a.attname as "column",
    pg_get_constraintdef(k.oid) as definition
  from pg_constraint k join pg_class c on c.oid = k.conrelid join pg_namespace n on n.oid = c.relnamespace
  join pg_attribute a on a.attrelid = c.oid and k.conkey = array[a.attnum] where k.contype = 'c' and k.convalidated`

/** The values that a check constraint confines a text column to. */
export async function readCheckedLabels(query: Query, { engine, tables }: Catalog): Promise<Map<Column, string[]>> {
  const found = new Map<Column, string[]>()
  const add = (table: Table | undefined, name: string, list: string) => {
    const column = table?.columns.find((candidate) => candidate.name === name)
    const labels = (list.match(new RegExp(TEXT, 'g')) ?? []).map((text) => text.slice(1, -1).replaceAll("''", "'"))
    if (column?.type.kind === 'text' && labels.length > 0) found.set(column, [...new Set(labels)])
  }
  if (engine.name === 'sqlite') {
    const rows = await query<{ name: string; sql: string }>("select name, sql from sqlite_schema where type = 'table'")
    for (const { name, sql } of rows) {
      const table = tables.find((candidate) => candidate.name === name)
      const code = sql.replace(new RegExp(`(${TEXT})|--.*|/\\*[^]*?\\*/`, 'g'), '$1')
      for (const [, column, list] of code.matchAll(SQLITE_CHECK)) add(table, column!, list!)
    }
  } else if (engine.name === 'postgres') {
    for (const row of await query<Record<'schema' | 'table' | 'column' | 'definition', string>>(POSTGRES_CHECKS)) {
      const list = POSTGRES_CHECK.exec(row.definition)?.[1]
      // Anything but constants and their casts makes the check more than a list.
      if (!list || /[^\s,()]/.test(list.replace(new RegExp(`${TEXT}|::(text|character varying)`, 'g'), ''))) continue
      const table = tables.find(({ schema, name }) => schema === row.schema && name === row.table)
      add(table, row.column, list)
    }
  }
  return found
}
