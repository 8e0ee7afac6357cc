import { sql } from 'kysely'
import type { Column } from '../catalog.js'
import type { Entity } from '../model/model.js'
import { allOf, optional, type Sql } from './fragments.js'

/** A row that SQL can refer to. */
export interface Row {
  readonly entity: Entity
  /** The SELECT that has the row's table in its FROM. */
  readonly scope: Scope
  /** One of the row's columns or pseudo-columns. */
  column(column: Column): Sql
  /** For a row of a derived table: computes a value inside it, from the table's own row. */
  inside?(build: (row: Row) => Sql): Sql
  /** The rows at each stop of the join path, this row last. */
  readonly stops?: readonly Row[]
}

export function withPseudoColumns(row: Row, pseudoColumns: ReadonlyMap<Column, Sql>): Row {
  return pseudoColumns.size === 0
    ? row
    : { ...row, column: (column) => pseudoColumns.get(column) ?? row.column(column) }
}

interface Table {
  /** A function, because a derived table may gain columns until it is written out. */
  readonly sql: () => Sql
  readonly join: 'cross join' | 'straight_join' | 'left join'
}

/** The FROM and WHERE of a SELECT that is being built. */
export class Scope {
  readonly tables: Table[] = []
  readonly where: Sql[] = []
  /** The conditions that only correlate this scope with its parent. */
  readonly ties: Sql[] = []
  /**
   * Without its `ties` the scope already holds the rows for all of its parent's rows, so decorrelating it needs no copy
   * of the parent.
   */
  standalone = false
  /**
   * The scope runs once for each parent, so its tables are looked up from each other: a hash would be built every time.
   */
  seeks = false
  /** About how many tables the scope's SQL holds, repeats included. */
  weight = 0

  /** How many of this scope and its ancestors are paged by a list of keys. */
  keyLists: number
  /** The subqueries that a planner may merge into one join with this scope. They share these counts. */
  merged = { count: 0, toMany: 0 }
  /** How many EXISTS enclose this scope. */
  existsDepth: number

  constructor(readonly parent?: Scope) {
    this.keyLists = parent?.keyLists ?? 0
    this.existsDepth = parent?.existsDepth ?? 0
  }

  /** Tables are joined in the order of the route, which SQLite keeps for a cross join. */
  add(table: Sql | (() => Sql), join: Table['join'] = 'cross join'): void {
    this.tables.push({ sql: typeof table === 'function' ? table : () => table, join })
    this.weight++
  }

  /** Takes over the tables and conditions of another scope. */
  absorb(other: Scope, ties = true): void {
    this.tables.push(...other.tables)
    this.where.push(...other.where, ...(ties ? other.ties : []))
    this.weight += other.weight
  }

  /** Whether the scope can run on its own, with no row of an enclosing query. */
  get isRoot(): boolean {
    return !this.parent || (this.parent.tables.length === 0 && this.parent.isRoot)
  }

  /** ` from ... where ...`. Call it last, once every column that is needed has been asked for. */
  body(): Sql {
    const tables = this.tables.map(({ sql: table, join }, i) => (i === 0 ? table() : sql` ${sql.raw(join)} ${table()}`))
    const conditions = [...this.ties, ...this.where]
    return sql`${optional(tables.length, () => sql` from ${sql.join(tables, sql``)}`)}${optional(conditions.length, () => sql` where ${allOf(conditions)}`)}`
  }

  /** This scope joined with all that enclose it: every row that it can come to hold, as one uncorrelated query. */
  decorrelated(): Scope {
    const joined = this.standalone || !this.parent ? new Scope() : this.parent.decorrelated()
    joined.absorb(this, !this.standalone)
    return joined
  }
}
