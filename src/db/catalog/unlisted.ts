import type { Catalog } from '../../catalog.js'
import { groupBy } from '../../util/group-by.js'
import type { Query } from './assemble.js'

export interface Unlisted {
  readonly name: string
  readonly reason: string
}

const PARTITIONS = `select oid::regclass::text as name, pg_partition_root(oid)::text as root
  from pg_class where relispartition and relkind in ('r', 'p', 'f') order by 2, 1`

const FORBIDDEN = `select c.oid::regclass::text as name, c.relnatts::text as width
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.relkind in ('r', 'p', 'v', 'm', 'f') and not c.relispartition and has_schema_privilege(n.oid, 'usage')
    and n.nspname <> 'information_schema' and n.nspname not like 'pg\\_%'
    and (c.relnatts = 0 or not has_any_column_privilege(c.oid, 'select')) order by 1`

/** The tables and views that the catalog does not hold, each with the reason. */
export async function readUnlisted(query: Query, { engine, tables }: Catalog): Promise<Unlisted[]> {
  if (engine.name === 'sqlite') {
    const listed = new Set(tables.map((table) => table.name))
    const all = await query<{ name: string; type: string }>(
      "select name, type from pragma_table_list where schema = 'main' order by name",
    )
    return all
      .filter(({ name }) => !listed.has(name) && !name.startsWith('sqlite_'))
      .map(({ name, type }) => ({
        name,
        reason: type === 'shadow' ? 'it is the storage of a virtual table' : 'SQLite cannot read its columns',
      }))
  }
  if (engine.name !== 'postgres') return []
  const partitions = groupBy(await query<{ name: string; root: string }>(PARTITIONS), (row) => row.root)
  return [
    ...[...partitions].map(([root, [first, ...rest]]) => ({
      name: first!.name + (rest.length > 0 ? ` and ${rest.length} more` : ''),
      reason: `the rows of a partition are served through ${root}`,
    })),
    ...(await query<{ name: string; width: string }>(FORBIDDEN)).map(({ name, width }) => ({
      name,
      reason: width === '0' ? 'it has no columns' : 'this user may not read it',
    })),
  ]
}
