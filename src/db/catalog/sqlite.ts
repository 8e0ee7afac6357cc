import type { Index, SqlType, Table, TriggerEvent } from '../../catalog.js'
import { groupBy } from '../../util/group-by.js'
import { assemble, type CatalogReader, type Query, type TableDraft } from './assemble.js'

export const sqliteCatalog: CatalogReader = {
  engine: { name: 'sqlite', dynamicTypes: true, numbersAnyKey: true },
  read: async (query) => ({ schema: 'main', tables: await readSqliteTables(query) }),
  async declared(query, table) {
    const rows = await query<ColumnRow>(COLUMNS, [table.name])
    return rows.map(({ name, type }) => ({ name, declared: type, type: () => sqliteType(type) }))
  },
}

interface TableRow {
  name: string
  type: string
  wr: number
}
interface ColumnRow {
  name: string
  type: string
  notnull: number
  dflt_value: string | null
  pk: number
  hidden: number
}
interface KeyRow {
  id: number
  table: string
  from: string
  to: string | null
}
interface IndexRow {
  name: string
  unique: number
  part: string | null
}

const TABLES = `select name, type, wr from pragma_table_list
  where schema = 'main' and type <> 'shadow' and name not like 'sqlite\\_%' escape '\\' order by name`
const COLUMNS = 'select * from pragma_table_xinfo(?)'
const INDEXES = `select l.name, l."unique", i.name as part
  from pragma_index_list(?) l join pragma_index_info(l.name) i
  where not l.partial order by l.name, i.seqno`
const INDEX_SOURCES = "select name, sql from sqlite_schema where type = 'index'"

const COLLATED = "select name, sql from sqlite_schema where type = 'table' and sql like '%collate%'"
const TRIGGERS = "select tbl_name as owner, sql from sqlite_schema where type = 'trigger'"
/** A trigger that names no time is a BEFORE trigger. */
const TRIGGER_EVENT = /\s(after\s+)?(insert|update|delete)\s+(on|of)\s/i

async function readSqliteTables(query: Query): Promise<Table[]> {
  const drafts: TableDraft[] = []
  const triggers = groupBy(await query<{ owner: string; sql: string }>(TRIGGERS), (row) => row.owner.toLowerCase())
  const sources = groupBy(await query<{ name: string; sql: string | null }>(INDEX_SOURCES), (row) => row.name)
  const definitions = groupBy(await query<{ name: string; sql: string }>(COLLATED), (row) => row.name)
  for (const { name, type, wr } of await query<TableRow>(TABLES)) {
    // A view over a dropped table, or a virtual table whose module is not loaded, cannot be read at all.
    const all = await query<ColumnRow>(COLUMNS, [name]).catch((error) => {
      if (type === 'table') throw error
      return []
    })
    const columns = all.filter((column) => Number(column.hidden) !== 1)
    if (columns.length === 0) continue
    const key = columns.filter((column) => column.pk).sort((a, b) => Number(a.pk) - Number(b.pk))
    const rowid = !wr && key.length === 1 && key[0]!.type.toLowerCase() === 'integer' ? key[0] : undefined
    const foreignKeys = await query<KeyRow>('select * from pragma_foreign_key_list(?) order by id desc, seq', [name])
    const collations = collationsIn(definitions.get(name)?.[0]?.sql ?? '')
    drafts.push({
      id: name.toLowerCase(),
      name,
      visible: true,
      view: type === 'view',
      triggers: triggers.get(name.toLowerCase())?.flatMap(({ sql }) => {
        const [, isAfter, event] = TRIGGER_EVENT.exec(sql) ?? []
        return event && !isAfter ? (event.toLowerCase() as TriggerEvent) : []
      }),
      columns: columns.map((column) => ({
        name: column.name,
        type: { ...sqliteType(column.type), collation: collations.get(column.name.toLowerCase()) },
        defaultSql: column === rowid ? undefined : defaultOf(column.dflt_value),
        declared: column.type,
        nullable: !column.notnull && !column.pk,
        defaulted: column === rowid || column.dflt_value !== null,
        generated: Number(column.hidden) > 1,
        autoIncrement: column === rowid,
      })),
      primaryKey: key.map((column) => column.name),
      indexes: [...groupBy(await query<IndexRow>(INDEXES, [name]), (row) => row.name)].map(([index, parts]) =>
        indexOf(parts, sources.get(index)?.[0]?.sql),
      ),
      foreignKeys: [...groupBy(foreignKeys, (row) => String(row.id)).values()].map((parts) => ({
        columns: parts.map((part) => part.from),
        target: parts[0]!.table.toLowerCase(),
        references: parts.flatMap((part) => part.to ?? []),
      })),
    })
  }
  return assemble(drafts)
}

function indexOf(parts: IndexRow[], sql?: string | null): Index {
  const { name, unique } = parts[0]!
  // SQLite keeps an expression only in the text of CREATE INDEX, so the whole list of parts stands in for it.
  const expression = /\bon\s[^(]*\((.*)\)\s*$/is.exec(sql ?? '')?.[1] ?? '(expression)'
  return { name, unique: Boolean(unique), method: 'btree', parts: parts.map(({ part }) => part ?? expression) }
}

/** Follows SQLite's rules of affinity, after the names that say more than an affinity does. */
export function sqliteType(declared: string): SqlType {
  const [, name = '', first, second] = /^([^(]*)(?:\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\))?/.exec(declared) ?? []
  const native = name.trim().toLowerCase()
  const size = first === undefined ? undefined : Number(first)
  if (/^bool/.test(native) || (native === 'tinyint' && size === 1)) return { kind: 'bool', native, bits: 64 }
  if (/^(datetime|timestamp)/.test(native)) return { kind: 'datetime', native, scale: 6 }
  if (native === 'date') return { kind: 'date', native }
  if (native === 'time') return { kind: 'time', native, scale: 6 }
  if (/^jsonb?$/.test(native)) return { kind: 'json', native }
  if (/int|^year$|serial$/.test(native)) return { kind: 'int', native, bits: 64 }
  if (/char|clob|text|^(uuid|guid|string|enum)$/.test(native)) {
    return { kind: 'text', native, length: size, padded: /^(n?char|character)$/.test(native) }
  }
  if (/blob|binary|bytea/.test(native)) return { kind: 'bytes', native }
  if (/real|floa|doub/.test(native)) return { kind: 'float', native, bits: 64 }
  if (/^(dec|numeric|number|money)/.test(native)) {
    const scale = size === undefined ? undefined : Number(second ?? 0)
    return { kind: 'decimal', native, precision: size, scale, approximate: true }
  }
  return { kind: 'any', native }
}

/** After DEFAULT, a bare or double-quoted word is a text. Anywhere else it would be a column. */
function defaultOf(text: string | null): string | undefined {
  const word = /^(?!(?:null|true|false|current_(?:date|time|timestamp))$)([a-z_]\w*)$|^"(.*)"$/is.exec(text ?? '')
  return word ? `'${(word[1] ?? word[2]!.replaceAll('""', '"')).replaceAll("'", "''")}'` : (text ?? undefined)
}

/** The built-in collations of a table's columns, by their names in lower case. Only CREATE TABLE tells them. */
function collationsIn(definition: string): Map<string, string> {
  const code = definition.replace(/'(?:[^']|'')*'|--.*|\/\*[\s\S]*?\*\//g, ' ')
  let columns = code.slice(code.indexOf('(') + 1, code.lastIndexOf(')'))
  while (/\([^()]*\)/.test(columns)) columns = columns.replace(/\([^()]*\)/g, ' ')
  const found = columns
    .split(',')
    .map((part) => /^\s*(?:["`[](.*?)["`\]]|(\S+))[^,]*\bcollate\s+["`[]?(nocase|rtrim)\b/i.exec(part))
  return new Map(found.flatMap((match) => (match ? [[(match[1] ?? match[2]!).toLowerCase(), match[3]!]] : [])))
}
