// Inserts, updates and deletes rows. Every write passes through here, so none can skip the policy or a hierarchy's
// maintenance.

import { GraphQLError } from 'graphql'
import type { Column, Table } from '../catalog.js'
import { badInput } from '../errors.js'
import { Failure } from '../failure.js'
import type { Entity, Relation } from '../model/model.js'
import { columnOf, columnValue } from '../model/values.js'
import { hasNoDefault, isRequired, pairsOf } from '../model/writable.js'
import type { PlanContext } from '../plan/context.js'
import { allRows, rootPath } from '../plan/rows/join-path.js'
import { among } from '../plan/rows/operators.js'
import { columnTerm } from '../plan/terms.js'
import type { Compiler } from '../sql/compiler.js'
import { chunks } from '../sql/fragments.js'
import { type Assignments, deleteSql, updateSql, updateWhereSql } from '../sql/writes.js'
import type { Changes } from './changes.js'
import { type Refused, refusedRows } from './checks/hidden-conflict.js'
import { ReferencedRows } from './checks/referenced-rows.js'
import { refuseSchemaDrift, writeColumns } from './checks/schema-drift.js'
import { countSkipped } from './checks/skipped.js'
import { requireStillAllowed, type Written } from './checks/still-allowed.js'
import { refusedWrite, violation } from './checks/violations.js'
import { withStoredDates } from './date-forms.js'
import { HierarchyMaintenance } from './hierarchy/maintenance.js'
import { canInsertTogether, insertRows, type NewRow } from './insert.js'
import type { Operation } from './rules/operation.js'
import type { Transaction } from './transaction.js'

/**
 * Rows of an entity, by the encoded values of some columns: its key, or for a junction without one, the columns that
 * name its two ends.
 */
export interface Rows {
  readonly entity: Entity
  readonly by: readonly Column[]
  readonly keys: readonly (readonly string[])[]
}

export function rowsByKey(entity: Entity, keys: Rows['keys']): Rows {
  return { entity, by: entity.key, keys }
}

export interface WriteOptions {
  /** The policy need not show the rows afterwards, as when they are trashed. */
  readonly leaving?: boolean
  /** A row that the database skips is left out of the count, instead of failing the write. */
  readonly bulk?: boolean
  /** The operation whose `policy` must hold of the rows afterwards. */
  readonly under?: Operation
}

/** A row that is to be inserted. */
export interface Insertion {
  readonly changes: Changes
  readonly at: string
}

/** In one INSERT. */
const MAX_ROWS = 500
/** In one UPDATE by a list of values, which an index still serves on every engine. */
const MAX_LISTED_KEYS = 256

export class Store {
  readonly #hierarchies: HierarchyMaintenance
  readonly #referenced: ReferencedRows
  readonly #written: Written[] = []
  readonly #hooks: (() => Promise<void>)[] = []
  readonly #assigned = new Map<Table, Assignments[]>()

  constructor(readonly tx: Transaction) {
    this.#hierarchies = new HierarchyMaintenance(tx)
    this.#referenced = new ReferencedRows(tx)
  }

  /** Makes other writers of these rows wait. */
  async lock({ entity, by, keys }: Rows): Promise<void> {
    if (keys.length === 0 || !(await this.tx.mayLock(entity.table))) return
    await this.tx.rows((p) => ({
      path: rootPath(allRows(entity), among(p, by.map(columnValue), keys)),
      terms: [],
      lock: true,
    }))
  }

  /** Returns the new row's values of `by`. */
  async insert(entity: Entity, row: Insertion, under?: Operation, by = entity.key): Promise<string[]> {
    return (await this.#insert([await this.#newRow(entity, row)], under, by))[0]!
  }

  /** Returns the keys in order. If a statement for many rows fails, they go in one by one, to find the row at fault. */
  async insertAll(entity: Entity, insertions: readonly Insertion[], under: Operation): Promise<string[][]> {
    const { tx } = this
    const rows: (NewRow & Insertion)[] = []
    for (const row of insertions) rows.push(await this.#newRow(entity, row))
    const width = rows.reduce((most, { values }) => Math.max(most, values.size), 1)
    const size = Math.min(MAX_ROWS, Math.ceil(tx.dialect.limits.parameters / (2 * width)))
    const keys: string[][] = []
    for (const batch of chunks(rows, size)) {
      const together =
        batch.length > 2 &&
        canInsertTogether(tx, batch) &&
        (await tx
          .savepoint(() => this.#insert(batch, under, entity.key))
          .catch((error) => {
            if (tx.fatal || !(error instanceof GraphQLError || error instanceof Failure)) throw error
          }))
      if (together) keys.push(...together)
      else for (const row of batch) keys.push(...(await this.#insert([row], under, entity.key)))
    }
    return keys
  }

  async #newRow(entity: Entity, { changes, at }: Insertion): Promise<NewRow & Insertion> {
    const values = new Map(changes.assignments())
    const path = entity.hierarchy?.path?.column
    // The true path needs the key, and is written with the rest of the hierarchy's maintenance.
    if (path && hasNoDefault(path))
      values.set(path, {
        type: path.type,
        encoded: `pending${Math.random().toString(36).slice(2, 10)}`.slice(-(path.type.length ?? 99)),
      })
    // SQLite would number a key that is shared with another table, and so relate the row to an arbitrary one.
    const isShared = (column: Column) =>
      this.tx.state.runtime.engine.numbersAnyKey && column.autoIncrement && relationBy(entity, column)
    const missing = entity.table.columns.find(
      (column) => !values.has(column) && (isRequired(entity.table, column) || isShared(column)),
    )
    if (missing && !entity.table.view) throw badInput(`${at} needs ${nameFor(entity, missing)}.`)
    return { entity, changes, values, stored: await this.#asStored(entity, this.#noted(entity, values)), at }
  }

  async #insert(
    rows: readonly (NewRow & Insertion)[],
    under: Operation | undefined,
    by: readonly Column[],
  ): Promise<string[][]> {
    const { entity, values, changes, at } = rows[0]!
    const checkNamed = await this.#referenced.beforeInsert(
      entity,
      rows.map((row) => row.changes),
    )
    const after = this.#hierarchies.beforeInsert(entity, new Set(rows.flatMap((row) => [...row.values.keys()])))
    const keys = await this.#refusing({ entity, values, at, under }, changes, () => insertRows(this.tx, rows, by))
    await checkNamed({ entity, by, keys })
    await after({ entity, by, keys })
    for (const [i, key] of keys.entries()) this.#written.push({ entity, by, keys: [key], at: rows[i]!.at, under })
    return keys
  }

  /** The rows must be locked. Returns how many were changed. */
  async update(rows: Rows, changes: Changes, at: string, { leaving, bulk, under }: WriteOptions = {}): Promise<number> {
    const { entity, by, keys } = rows
    if (!leaving) this.#written.push({ ...rows, at, under })
    if (keys.length === 0 || changes.columns.length === 0) return keys.length
    const moved = changes.columns.find(
      (column) => by.includes(column) && keys.some((key) => key[by.indexOf(column)] !== changes.encodedOf(column)),
    )
    if (moved) throw badInput(`${changes.originOf(moved)} would change the key of a ${entity.name}.`)

    await this.#referenced.beforeUpdate(rows, changes)
    const after = await this.#hierarchies.beforeUpdate(rows, changes.columns)
    let skipped = 0
    const write = async (some: Rows['keys'], values: Assignments) => {
      const stored = await this.#asStored(entity, this.#noted(entity, values))
      const isListed = some.length === 1 || [...values.values()].some(({ expression }) => expression)
      for (const part of isListed ? chunks(some, MAX_LISTED_KEYS) : [some]) {
        const statement = (c: Compiler, p: PlanContext) =>
          isListed
            ? updateWhereSql(c, entity, among(p, by.map(columnValue), part), stored)
            : updateSql(c, entity, by, p.values.push(part) - 1, stored)
        skipped += await countSkipped(this.tx, { entity, by, keys: part }, stored, () =>
          this.#refusing({ entity, values, at, under }, changes, () =>
            writeColumns(this.tx, { table: entity.table, columns: [...stored.keys()], hasReturning: false }, statement),
          ),
        )
      }
    }
    const { edited } = changes
    if (edited.length === 0) await write(keys, changes.assignments())
    else {
      const terms = [...by, ...edited].map(columnTerm)
      for (const row of await this.tx.rows((p) => ({
        path: rootPath(allRows(entity), among(p, by.map(columnValue), keys)),
        terms,
      }))) {
        await write(
          [row.slice(0, by.length) as string[]],
          changes.assignments(new Map(edited.map((column, i) => [column, row[by.length + i]!]))),
        )
      }
    }
    if (skipped > 0 && !bulk) throw refusedWrite(entity, at)
    await after()
    return keys.length - skipped
  }

  /** Returns how many rows were deleted. */
  async delete(rows: Rows, at: string, { bulk }: WriteOptions = {}): Promise<number> {
    const { entity, by, keys } = rows
    if (keys.length === 0) return 0
    this.tx.changed.deleted.add(entity.table)
    await this.#hierarchies.beforeDelete(rows)
    const skipped = await countSkipped(this.tx, rows, undefined, () =>
      this.#refusing({ entity, values: new Map(), at }, undefined, () =>
        this.tx.execute((c, p) => deleteSql(c, entity, among(p, by.map(columnValue), keys))),
      ),
    )
    if (skipped > 0 && !bulk) throw refusedWrite(entity, at)
    return keys.length - skipped
  }

  /** Runs `hook` once what has been written so far is known to be allowed. */
  defer(hook: () => Promise<void>): void {
    this.#hooks.push(hook)
  }

  /** Brings hierarchies up to date, checks that the policies still hold of what was written, and runs the `after` hooks. */
  async checkpoint(at: string): Promise<void> {
    await this.#hierarchies.finish(at)
    await this.#referenced.finish()
    await requireStillAllowed(this.tx, this.#written.splice(0))
    for (const hook of this.#hooks.splice(0)) await hook()
  }

  async finish(at: string): Promise<void> {
    await refuseSchemaDrift(this.tx, this.#assigned)
    await this.checkpoint(at)
  }

  #noted({ table }: Entity, values: Assignments): Assignments {
    if (!this.#assigned.has(table)) this.#assigned.set(table, [])
    this.#assigned.get(table)!.push(values)
    this.tx.changed.written.add(table)
    return values
  }

  async #refusing<T>(row: Refused, changes: Changes | undefined, work: () => Promise<T>): Promise<T> {
    try {
      return await work()
    } catch (error) {
      const told = violation(this.tx.state.runtime, error, row.entity, row.at, changes)
      if (told !== error && row.values.size > 0 && (told as GraphQLError).extensions.code === 'CONFLICT')
        refusedRows.set(told as object, row)
      throw told
    }
  }

  async #asStored({ table }: Entity, values: Assignments): Promise<Assignments> {
    return this.tx.state.runtime.engine.dynamicTypes ? withStoredDates(this.tx, table, values) : values
  }
}

function relationBy(entity: Entity, column: Column): Relation | undefined {
  return [...entity.relations.values()].find(
    ({ writable, routes }) =>
      writable === 'owner' &&
      [...pairsOf(routes[0]!), ...routes[0]!.from.constants].some(([from]) => columnOf(from) === column),
  )
}

/** What a client would give to fill a column. */
function nameFor(entity: Entity, column: Column): string {
  const field = [...entity.fields.values()].find(({ stored }) => columnOf(stored) === column)
  return (
    [field?.name, relationBy(entity, column)?.name].filter(Boolean).join(' or ') ||
    'a value for a column that has no field and no default'
  )
}
