// What each engine would say about the world's tables, without asking one.

import { assemble } from '../../src/db/catalog/assemble.js'
import { CATALOGS } from '../../src/db/catalog/read.js'

export const dialects = ['postgres', 'mysql', 'mariadb', 'sqlite']

const COLLATED = { charset: 'utf8mb4', collation: 'utf8mb4_bin' }

/** For each type of rows.ts: what all engines share, then what PostgreSQL, MySQL and SQLite add. */
// biome-ignore format: a table
const TYPES = {
  int: [{ kind: 'int', bits: 32 }, { native: 'integer' }, { native: 'int' }, { native: 'integer', bits: 64 }],
  bigint: [{ kind: 'int', bits: 64, native: 'bigint' }],
  double: [{ kind: 'float', bits: 64, native: 'double' }, { native: 'double precision' }],
  'decimal(8,2)': [{ kind: 'decimal', precision: 8, scale: 2, native: 'decimal' }, { native: 'numeric' }],
  boolean: [{ kind: 'bool', native: 'boolean' }, {}, { native: 'tinyint' }],
  'varchar(30)': [{ kind: 'text', length: 30, native: 'varchar' }, { native: 'character varying' }, COLLATED],
  date: [{ kind: 'date', native: 'date' }],
  datetime: [{ kind: 'datetime', scale: 6, native: 'datetime' }, { native: 'timestamp without time zone' }],
  json: [{ kind: 'json', native: 'json' }, { native: 'jsonb' }],
}

function typeOf(engine, name) {
  const [shared, postgres, mysql, sqlite] = TYPES[name]
  if (engine === 'mariadb' && name === 'json') return { ...shared, native: 'longtext', ...COLLATED }
  return { ...shared, ...{ postgres, mysql, mariadb: mysql, sqlite }[engine] }
}

/** `tables` are those of test/support/tables.ts. */
export function catalogOf(engine, tables) {
  const drafts = Object.entries(tables).map(([name, { columns, key = ['id'], indexes = [] }]) => ({
    id: name,
    name,
    schema: engine === 'postgres' ? 'public' : undefined,
    visible: true,
    view: false,
    columns: Object.entries(columns).map(([column, text]) => ({
      name: column,
      type: typeOf(engine, text.split(' ')[0]),
      nullable: text.endsWith(' null'),
      defaulted: false,
      generated: false,
      autoIncrement: false,
    })),
    primaryKey: key,
    indexes: [key, ...indexes].map((parts, i) => ({ name: `${name}_${i}`, parts, unique: i === 0, method: 'btree' })),
    foreignKeys: [],
  }))
  return { engine: CATALOGS[engine].engine, tables: assemble(drafts) }
}
