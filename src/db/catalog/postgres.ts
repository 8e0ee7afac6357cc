import type { Catalog, Column, Index, Kind, SqlType, Table } from '../../catalog.js'
import { groupBy } from '../../util/group-by.js'
import { assemble, type CatalogReader, type Declared, type Query, type TableDraft } from './assemble.js'
import { quoteTable } from './quote.js'

export const postgresCatalog: CatalogReader = {
  engine: {
    name: 'postgres',
    refusesNul: true,
    jsonContainment: true,
    infersParameterTypes: true,
    transactionSettings: true,
  },
  read: readPostgresTables,
  declared: declaredOnPostgres,
}

// Every value is selected as text, since an application's own pool may have other type parsers.
const asText = (select: string) => `select to_json(r)::text as json from (${select}) r`
const attributeNames = (relation: string, numbers: string) =>
  `array(select a.attname from unnest(${numbers}) with ordinality k(number, position)
         join pg_attribute a on a.attrelid = ${relation} and a.attnum = k.number order by k.position)`

const RELATIONS = `select c.oid from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.relkind in ('r', 'p', 'v', 'm', 'f') and not c.relispartition
    and n.nspname <> 'information_schema' and n.nspname not like 'pg\\_%' and has_schema_privilege(n.oid, 'usage')
    and not exists (select from pg_depend d where d.classid = 'pg_class'::regclass and d.objid = c.oid and d.deptype = 'e')`

const TABLES = `select c.oid::text as id, n.nspname as schema, c.relname as name, pg_table_is_visible(c.oid) as visible,
    c.relkind in ('v', 'm') as view, obj_description(c.oid, 'pg_class') as comment,
    array(select e.name from (values ('insert', 4, '3'), ('delete', 8, '4'), ('update', 16, '2')) e(name, bit, rule)
          where exists (select from pg_trigger g where g.tgrelid = c.oid and g.tgenabled <> 'D'
                          and g.tgtype & 1 = 1 and g.tgtype & 66 <> 0 and g.tgtype & e.bit <> 0)
             or exists (select from pg_rewrite w where w.ev_class = c.oid and w.ev_type::text = e.rule)) as triggers,
    not has_any_column_privilege(c.oid, 'update')
      or (c.relkind = 'v' and (c.relhastriggers or pg_relation_is_updatable(c.oid, false) = 0)) as unlockable,
    array(select a.attname from pg_attribute a where a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped
            and not has_column_privilege(a.attrelid, a.attnum, 'select')) as ungranted
  from pg_class c join pg_namespace n on n.oid = c.relnamespace where c.oid in (${RELATIONS}) order by 2, 3`

const COLUMNS = `select a.attrelid::text as owner, a.attname as name, a.atttypid::text as type, a.atttypmod as modifier,
    not a.attnotnull as nullable, 
    a.atthasdef or a.attidentity <> '' or (select typdefaultbin is not null from pg_type where oid = a.atttypid) as defaulted,
    a.attgenerated <> '' or a.attidentity = 'a' as generated,
    a.attidentity <> '' or coalesce(pg_get_expr(d.adbin, d.adrelid) like 'nextval(%', false) as counter,
    nullif(l.collname, 'default') as collation, col_description(a.attrelid, a.attnum) as comment
  from pg_attribute a left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
  left join pg_collation l on l.oid = a.attcollation
  where a.attrelid in (${RELATIONS}) and a.attnum > 0 and not a.attisdropped
    and has_column_privilege(a.attrelid, a.attnum, 'select') order by a.attrelid, a.attnum`

const TYPES = `select t.oid::text as id, t.typname as name, format_type(t.oid, -1) as native, t.typtype as form,
    t.typbasetype::text as base, t.typtypmod as modifier, case when t.typcategory = 'A' then t.typelem::text end as element,
    array(select enumlabel from pg_enum where enumtypid = t.oid order by enumsortorder) as labels,
    pg_type_is_visible(t.oid) and (t.typtype in ('r', 'm') or t.typname = 'cidr' or t.oid in (
      select opcintype from pg_opclass o join pg_am m on m.oid = o.opcmethod where m.amname = 'btree' and o.opcdefault)) as ordered,
    case when t.typname = 'money' then scale(0::money::numeric) end as scale
  from pg_type t`

const FOREIGN_KEYS = `select conrelid::text as owner, conname as name, confrelid::text as target,
    ${attributeNames('conrelid', 'conkey')} as columns, ${attributeNames('confrelid', 'confkey')} as "references"
  from pg_constraint where contype = 'f' and conparentid = 0 order by oid`

const INDEXES = `select i.indrelid::text as owner, c.relname as name, i.indisunique as "unique", i.indisprimary as "primary",
    m.amname as method,
    array(select coalesce(a.attname::text, pg_get_indexdef(i.indexrelid, k + 1, false))
          from generate_series(0, i.indnkeyatts - 1) k
          left join pg_attribute a on a.attrelid = i.indrelid and a.attnum = i.indkey[k] order by k) as parts,
    case when o.opcname like '%pattern_ops' then 'pattern' when l.collname = 'C' then 'collate'
         when l.collname = 'default' and (select datcollate in ('C', 'POSIX', 'C.UTF-8', 'C.utf8')
           and coalesce(to_jsonb(d)->>'datlocprovider', 'c') <> 'i'
           from pg_database d where datname = current_database()) then 'default' end as "byteOrder"
  from pg_index i join pg_class c on c.oid = i.indexrelid join pg_am m on m.oid = c.relam
  left join pg_opclass o on o.oid = i.indclass[0] left join pg_collation l on l.oid = i.indcollation[0]
  where i.indrelid in (${RELATIONS}) and i.indisvalid and i.indpred is null order by c.relname`

interface TypeRow {
  id: string
  name: string
  native: string
  form: string
  base: string
  modifier: number
  element?: string
  labels: string[]
  ordered: boolean
  scale?: number
}
type Owned = { owner: string }
type TableRow = Omit<TableDraft, 'columns' | 'primaryKey' | 'indexes' | 'foreignKeys'>
type ColumnRow = Owned &
  Omit<Column, 'type' | 'autoIncrement'> & { type: string; modifier: number; counter: boolean; collation?: string }
type KeyRow = Owned & { name: string; target: string; columns: string[]; references: string[] }
type IndexRow = Owned & Index & { primary: boolean }

async function select<Row>(query: Query, sql: string): Promise<Row[]> {
  return (await query<{ json: string }>(asText(sql))).map(({ json }) =>
    JSON.parse(json, (_, value) => value ?? undefined),
  )
}

async function readTypes(query: Query, where = ''): Promise<Map<string, TypeRow>> {
  return new Map((await select<TypeRow>(query, TYPES + where)).map((row) => [row.id, row]))
}

async function declaredOnPostgres(query: Query, table: Table): Promise<Declared[]> {
  const rows = await query<Record<'name' | 'type' | 'modifier', string>>(
    `select attname::text as name, atttypid::text as type, atttypmod::text as modifier from pg_attribute
     where attrelid = $1::regclass and attnum > 0 and not attisdropped`,
    [quoteTable(postgresCatalog.engine, { ...table, visible: false })],
  )
  const partsOf = (type: string) => ` where t.oid in (with recursive part(id) as (select ${Number(type)}::oid
    union select unnest(array[typbasetype, typelem]) from pg_type join part on oid = id) select id from part)`
  return rows.map(({ name, type, modifier }) => ({
    name,
    declared: `${type} ${modifier}`,
    type: async () => typeOf(await readTypes(query, partsOf(type)), type, Number(modifier)),
  }))
}

async function readPostgresTables(
  given: Query,
  _schemas: unknown,
  anyRole: boolean,
): Promise<Pick<Catalog, 'tables' | 'ungranted'>> {
  const query: Query = (sql) => given(anyRole ? sql.replace(/has_\w+_privilege\([^)]*\)/g, 'true') : sql)
  const byOwner = async <Row extends Owned>(sql: string) => groupBy(await select<Row>(query, sql), (row) => row.owner)

  const types = await readTypes(query)
  const columns = await byOwner<ColumnRow>(COLUMNS)
  const foreignKeys = await byOwner<KeyRow>(FOREIGN_KEYS)
  const indexes = await byOwner<IndexRow>(INDEXES)
  const all = await select<TableRow>(query, TABLES)
  const tables = assemble(
    all
      .filter(({ id }) => columns.has(id))
      .map((table) => ({
        ...table,
        columns: columns.get(table.id)!.map(({ owner: _, type, modifier, counter, collation, ...column }) => ({
          ...column,
          autoIncrement: counter,
          declared: `${type} ${modifier}`,
          type: { ...typeOf(types, type, modifier), collation },
        })),
        primaryKey: [...(indexes.get(table.id)?.find((index) => index.primary)?.parts ?? [])],
        indexes: indexes.get(table.id) ?? [],
        foreignKeys: foreignKeys.get(table.id) ?? [],
      })),
  )
  return { tables, ungranted: all.filter(({ id }) => !columns.has(id)).map(({ name }) => name) }
}

const PLAIN_KINDS: Record<string, Kind> = {
  bool: 'bool',
  text: 'text',
  name: 'text',
  citext: 'text',
  uuid: 'uuid',
  date: 'date',
  json: 'json',
  jsonb: 'json',
  bytea: 'bytes',
}

function typeOf(types: Map<string, TypeRow>, id: string, modifier: number): SqlType {
  const row = types.get(id)!
  const { name, native } = row
  if (row.form === 'd') return typeOf(types, row.base, row.modifier)
  if (row.form === 'e') return { kind: 'enum', native, labels: row.labels, enumName: name }
  if (row.element) {
    const element = typeOf(types, row.element, modifier)
    return { kind: 'array', native, element: element.kind === 'bits' ? { ...element, kind: 'other' } : element }
  }
  const size = modifier >= 4 ? modifier - 4 : undefined
  switch (name) {
    case 'int2':
    case 'int4':
    case 'int8':
      return { kind: 'int', native, bits: 8 * Number(name[3]) }
    case 'float4':
    case 'float8':
      return { kind: 'float', native, bits: 8 * Number(name[5]) }
    case 'numeric':
      if (size === undefined) return { kind: 'decimal', native }
      // The scale is an 11-bit signed number.
      return { kind: 'decimal', native, precision: size >> 16, scale: ((size & 0x7ff) ^ 0x400) - 0x400 }
    case 'varchar':
    case 'bpchar':
      return { kind: 'text', native, length: size, padded: name === 'bpchar' }
    case 'timestamp':
    case 'timestamptz':
      return { kind: 'datetime', native, zoned: name === 'timestamptz', scale: modifier < 0 ? 6 : modifier }
    case 'time':
      return { kind: 'time', native, scale: modifier < 0 ? 6 : modifier }
    case 'bit':
      return modifier > 0 && modifier < 64 ? { kind: 'bits', native, bits: modifier } : { kind: 'other', native }
    default:
      if (Object.hasOwn(PLAIN_KINDS, name)) return { kind: PLAIN_KINDS[name]!, native }
      return { kind: 'other', native, ordered: row.ordered, scale: row.scale }
  }
}
