import type { Catalog, Column, Engine, ForeignKey, Index, SqlType, Table } from '../../catalog.js'

/** Runs a statement on the catalog and returns its rows. */
export type Query = <Row>(sql: string, parameters?: unknown[]) => Promise<Row[]>

/** A column as it is declared now. `type` is called only if `declared` has changed. */
export interface Declared {
  readonly name: string
  readonly declared: string
  type(): SqlType | Promise<SqlType>
}

/** One engine's way to read its tables. */
export interface CatalogReader {
  readonly engine: Engine
  read(query: Query, schemas: readonly string[], anyRole: boolean): Promise<Omit<Catalog, 'engine'>>
  declared(query: Query, table: Table): Promise<Declared[]>
}

/** A table as an engine's reader finds it: everything is still referred to by name. */
export interface TableDraft extends Omit<Table, 'columns' | 'primaryKey' | 'uniqueKeys' | 'foreignKeys' | 'indexes'> {
  id: string
  columns: Column[]
  primaryKey: string[]
  indexes: Index[]
  /** Empty `references` stand for the target's primary key. */
  foreignKeys: { name?: string; columns: string[]; target: string; references: string[] }[]
}

/** Resolves the names in drafts to make tables. A foreign key to a table or a column that cannot be seen is dropped. */
export function assemble(drafts: TableDraft[]): Table[] {
  const tables = new Map<string, Table & { foreignKeys: ForeignKey[] }>()
  for (const { id, ...draft } of drafts) {
    const primaryKey = columnsNamed(draft, draft.primaryKey) ?? []
    const unique = draft.indexes.filter((index) => index.unique).map((index) => columnsNamed(draft, index.parts))
    const uniqueKeys = [primaryKey, ...unique].filter((key): key is Column[] => key !== undefined && key.length > 0)
    tables.set(id, { ...draft, primaryKey, uniqueKeys, foreignKeys: [] })
  }
  for (const draft of drafts) {
    const table = tables.get(draft.id)!
    for (const key of draft.foreignKeys) {
      const target = tables.get(key.target)
      const columns = columnsNamed(table, key.columns)
      const references = key.references.length > 0 ? target && columnsNamed(target, key.references) : target?.primaryKey
      if (!target || !columns || references?.length !== columns.length) continue
      const isRepeat = table.foreignKeys.some(
        (other) => other.target === target && String(other.columns.map((c) => c.name)) === String(key.columns),
      )
      if (!isRepeat) table.foreignKeys.push({ name: key.name, columns, target, references })
    }
  }
  return [...tables.values()]
}

function columnsNamed({ columns }: Pick<Table, 'columns'>, names: readonly string[]): Column[] | undefined {
  const found = names.map(
    (name) => columns.find((c) => c.name === name) ?? columns.find((c) => c.name.toLowerCase() === name.toLowerCase()),
  )
  return found.every((column) => column !== undefined) ? found : undefined
}
