// SQLite's columns hold any value, so a statement would go on reading a column by its former type.

import type { Database, Statement } from 'better-sqlite3'
import { isNumber, type SqlType } from '../../../catalog.js'
import { sqliteType } from '../../catalog/sqlite.js'
import type { AssumedType } from '../../driver.js'

/** The types that one connection's columns are declared with now. */
export class PresentTypes {
  readonly #known = new Map<string, boolean>()
  #versionOf?: Statement<[]>
  #version: unknown

  constructor(private readonly db: Database) {}

  /** Throws if a column has been retyped. Call it after the statement has read, so that no change is missed. */
  require(assumed: readonly AssumedType[] = []): void {
    if (assumed.length === 0) return
    this.#versionOf ??= this.db.prepare<[]>('pragma schema_version').pluck()
    const version = this.#versionOf.get()
    if (version !== this.#version) this.#known.clear()
    this.#version = version
    if (!assumed.every((column) => this.#holds(column))) throw new Error('joinery_raise:retyped')
  }

  #holds({ table, column, declared }: AssumedType): boolean {
    const key = `${table}\0${column}\0${declared}`
    if (!this.#known.has(key)) {
      const sql = 'select type from pragma_table_xinfo(?) where name = ? collate nocase'
      const present = this.db.prepare(sql).pluck().get(table, column)
      this.#known.set(key, typeof present !== 'string' || readsAlike(sqliteType(declared), sqliteType(present)))
    }
    return this.#known.get(key)!
  }
}

/** A text that is compared with a number is converted to a number, and a decimal is rounded to its scale. */
function readsAlike(before: SqlType, now: SqlType): boolean {
  if (before.kind === 'text') return !isNumber(now)
  if (isNumber(before) && now.kind === 'text') return false
  const scale = now.kind === 'int' ? 0 : now.kind === 'decimal' ? now.scale : undefined
  return before.kind !== 'decimal' || before.scale === undefined || (scale !== undefined && scale <= before.scale)
}
