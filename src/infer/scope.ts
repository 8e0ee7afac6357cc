// Which tables the user asked for, and the prefix to drop from their names.
import type { Catalog, Table } from '../catalog.js'
import { looseSingular } from '../model/names.js'
import { groupBy } from '../util/group-by.js'
import { whyExcluded } from './exclusions.js'

export interface Scope {
  /** Globs of table names, with or without the schema: `orders`, `wp_*`, `auth.*`. */
  readonly include?: readonly string[]
  readonly exclude?: readonly string[]
  readonly prefix?: string
}

/** The share of the tables that a prefix must have. */
const NEARLY_ALL = 0.8

export function matchesGlob({ schema }: Catalog, table: Pick<Table, 'schema' | 'name'>, glob: string): boolean {
  const source = glob
    .replace(/[\\^$.+()[\]{}|]/g, '\\$&')
    .replaceAll('*', '.*')
    .replaceAll('?', '.')
  const pattern = new RegExp(`^${source}$`, 'is')
  return pattern.test(table.name) || (glob.includes('.') && pattern.test(`${table.schema ?? schema}.${table.name}`))
}

export function isInScope(catalog: Catalog, table: Pick<Table, 'schema' | 'name'>, scope: Scope): boolean {
  const { include = [], exclude = [] } = scope
  const matches = (glob: string) => matchesGlob(catalog, table, glob)
  return (include.length === 0 || include.some(matches)) && !exclude.some(matches)
}

export function withoutPrefix(name: string, prefix = ''): string {
  const rest = name.slice(prefix.length)
  return name.toLowerCase().startsWith(prefix.toLowerCase()) && /[\p{L}\d]/u.test(rest) ? rest : name
}

/** A prefix such as `wp_` or `tbl` that nearly all tables share. `order_` beside a table `orders` is none. */
export function sharedPrefix(catalog: Catalog, scope: Scope): string | undefined {
  const tables = catalog.tables.filter((table) => isInScope(catalog, table, scope) && !whyExcluded(table))
  const names = new Set(tables.map((table) => looseSingular(table.name)))
  const groups = groupBy(tables, ({ name }) => /^([a-z\d]+_+|tbl)(?=.)/i.exec(name)?.[0] ?? '')
  for (const [prefix, { length }] of groups) {
    if (prefix && length >= Math.max(2, tables.length * NEARLY_ALL) && !names.has(looseSingular(prefix))) return prefix
  }
  return undefined
}
