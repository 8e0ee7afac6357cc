import type { Column, SqlType, Table, TriggerEvent } from '../../catalog.js'
import { groupBy } from '../../util/group-by.js'
import { toFailure } from '../classify.js'
import { assemble, type CatalogReader, type Declared, type Query } from './assemble.js'
import { quoteName } from './quote.js'

type Row = Record<string, string | null>

const TYPE_COLUMNS =
  'column_name data_type column_type character_maximum_length numeric_precision numeric_scale datetime_precision character_set_name collation_name'

const readerOf = (name: 'mysql' | 'mariadb'): CatalogReader => ({
  engine: { name, boundedDecimals: true, zeroAutoIncrements: true },
  read: (query, schemas) => readMysqlTables(query, schemas, name === 'mariadb'),
  declared: declaredOnMysql,
})
export const [mysqlCatalog, mariadbCatalog] = [readerOf('mysql'), readerOf('mariadb')]

/** Reads the current database, and the other `schemas` that the config names. */
async function readMysqlTables(query: Query, schemas: readonly string[], mariadb: boolean) {
  const current = (await query<{ name: string }>('select database() as name'))[0]!.name
  // Every value is selected as text, since an application's own pool may cast types in its own way.
  const select = async (
    view: string,
    columns: string,
    rest: string,
    schemaColumn = 'table_schema',
    tableColumn = 'table_name',
  ) => {
    const list = [schemaColumn, tableColumn, ...columns.split(' ')].map(
      (name, i) => `cast(${name} as char) as \`${['schema', 'table_name'][i] ?? name}\``,
    )
    // One statement for each schema: only an equality keeps the server from opening every database.
    const rows: Row[] = []
    for (const schema of new Set([current, ...schemas])) {
      const from = `from information_schema.${view} x where x.${schemaColumn} = ?`
      rows.push(...(await query<Row>(`select ${list.join(', ')} ${from} ${rest}`, [schema])))
    }
    return groupBy(rows, (row) => idOf(row.schema, row.table_name))
  }

  const tables = await select('tables', 'table_type table_comment', "and x.table_type <> 'SEQUENCE' order by 2")
  const columns = await select(
    'columns',
    `${TYPE_COLUMNS} is_nullable column_default extra column_comment`,
    'order by x.ordinal_position',
  )
  const indexes = await select('statistics', 'index_name non_unique column_name index_type', 'order by x.seq_in_index')
  const keys = await select(
    'key_column_usage',
    'constraint_name column_name referenced_table_schema referenced_table_name referenced_column_name',
    'and x.referenced_table_name is not null order by x.ordinal_position',
  )
  const triggers = await select(
    'triggers',
    'event_manipulation',
    "and x.action_timing = 'BEFORE'",
    'event_object_schema',
    'event_object_table',
  )
  const jsonColumns = new Map<string, string[]>()
  for (const [id, rows] of mariadb ? columns : []) jsonColumns.set(id, await checkedAsJson(query, rows))

  const assembled = assemble(
    [...tables].map(([id, [table]]) => {
      const view = table!.table_type === 'VIEW'
      const visible = table!.schema === current
      const indexParts = groupBy(indexes.get(id) ?? [], (row) => row.index_name!)
      const isJson = (name: string) => jsonColumns.get(id)?.includes(name)
      return {
        id,
        schema: visible ? undefined : table!.schema!,
        name: table!.table_name!,
        visible,
        view,
        triggers: triggers.get(id)?.map((row) => row.event_manipulation!.toLowerCase() as TriggerEvent),
        comment: (!view && table!.table_comment) || undefined,
        columns: (columns.get(id) ?? []).map((row) => columnOf(row, isJson(row.column_name!) ?? false)),
        primaryKey: (indexParts.get('PRIMARY') ?? []).map((row) => row.column_name!),
        indexes: [...indexParts].map(([name, parts]) => ({
          name,
          parts: parts.map((row) => row.column_name ?? '(expression)'),
          unique: parts[0]!.non_unique === '0',
          method: parts[0]!.index_type!.toLowerCase(),
        })),
        foreignKeys: [...groupBy(keys.get(id) ?? [], (row) => row.constraint_name!)].map(([name, parts]) => ({
          name,
          columns: parts.map((row) => row.column_name!),
          target: idOf(parts[0]!.referenced_table_schema, parts[0]!.referenced_table_name),
          references: parts.map((row) => row.referenced_column_name!),
        })),
      }
    }),
  )
  return { schema: current, tables: assembled }
}

/** MariaDB's JSON is LONGTEXT with a check. information_schema hides checks from a login with table-level grants. */
async function checkedAsJson(query: Query, columns: readonly Row[]): Promise<string[]> {
  const [first] = columns.filter((row) => row.data_type === 'longtext')
  if (!first) return []
  const table = [first.schema, first.table_name].map((name) => quoteName(mariadbCatalog.engine, name!)).join('.')
  // SHOW CREATE TABLE is refused to a login that has only some columns of the table.
  const [row] = await query<Row>(`show create table ${table}`).catch((error) =>
    toFailure(error).reason === 'forbidden' ? [] : Promise.reject(error),
  )
  const checks = String(row?.['Create Table']).matchAll(/CHECK \(json_valid\([`"]?(.+?)[`"]?\)\)/g)
  return [...checks].map(([, name]) => name!)
}

async function declaredOnMysql(query: Query, { schema, name }: Table): Promise<Declared[]> {
  const list = TYPE_COLUMNS.split(' ').map((column) => `cast(${column} as char) as ${column}`)
  const rows = await query<Row>(
    `select ${list.join(', ')} from information_schema.columns where table_schema = ${schema ? '?' : 'database()'} and table_name = ?`,
    schema ? [schema, name] : [name],
  )
  return rows.map((row) => ({ name: row.column_name!, declared: row.column_type!, type: () => typeOf(row) }))
}

function idOf(schema: string | null | undefined, table: string | null | undefined): string {
  return JSON.stringify([schema, table])
}

function columnOf(row: Row, isJson: boolean): Column {
  const extra = row.extra?.toLowerCase() ?? ''
  const autoIncrement = extra.includes('auto_increment')
  const defaultSql = row.column_default === 'NULL' ? undefined : (row.column_default ?? undefined)
  const type = typeOf(row)
  return {
    name: row.column_name!,
    type: isJson ? { ...type, kind: 'json' } : type,
    declared: row.column_type!,
    nullable: row.is_nullable === 'YES',
    defaulted: autoIncrement || defaultSql !== undefined,
    generated: /(virtual|stored) generated/.test(extra),
    autoIncrement,
    defaultSql,
    comment: row.column_comment || undefined,
  }
}

const INTEGER_BITS: Record<string, number> = { tinyint: 8, smallint: 16, mediumint: 24, int: 32, bigint: 64, year: 16 }

function typeOf(row: Row): SqlType {
  const native = row.data_type!.toLowerCase()
  const declared = row.column_type!
  const number = (name: string) => (row[name] === null ? undefined : Number(row[name]))
  const length = number('character_maximum_length')
  const text = { native, charset: row.character_set_name ?? undefined, collation: row.collation_name ?? undefined }
  const labels = () => [...declared.matchAll(/'((?:[^']|'')*)'/g)].map(([, label]) => unescapeLabel(label!))

  if (/^tinyint\(1\)/.test(declared)) return { kind: 'bool', native, bits: 8 }
  if (Object.hasOwn(INTEGER_BITS, native)) {
    const padded = /zerofill|^year/.test(declared)
    return { kind: 'int', native, bits: INTEGER_BITS[native], unsigned: declared.includes('unsigned'), padded }
  }
  if (/^(var)?char$|text$/.test(native)) return { kind: 'text', ...text, length, padded: native === 'char' }
  if (/binary$|blob$/.test(native)) return { kind: 'bytes', native, length, padded: native === 'binary' }
  switch (native) {
    case 'decimal':
      return { kind: 'decimal', native, precision: number('numeric_precision'), scale: number('numeric_scale') }
    case 'float':
    case 'double':
      return { kind: 'float', native, bits: native === 'float' ? 32 : 64, scale: number('numeric_scale') }
    case 'bit':
      return { kind: 'bits', native, bits: number('numeric_precision') }
    case 'enum':
      return { kind: 'enum', ...text, length, labels: labels() }
    case 'set':
      return { kind: 'text', ...text, length, labels: labels() }
    case 'datetime':
    case 'timestamp':
      return { kind: 'datetime', native, zoned: native === 'timestamp', scale: number('datetime_precision') }
    case 'time':
      return { kind: 'time', native, scale: number('datetime_precision') }
    case 'date':
    case 'json':
    case 'uuid':
      return { kind: native, native }
    default:
      return /^inet/.test(native) ? { kind: 'other', native, ordered: true } : { kind: 'bytes', native }
  }
}

function unescapeLabel(label: string): string {
  return label.replaceAll("''", "'").replaceAll('\\\\', '\\')
}
