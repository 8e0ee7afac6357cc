// Inserts, updates and deletes rows. Every write passes through here, so none can skip the policy or a hierarchy's
// maintenance.

import type { GraphQLError } from 'graphql'
import type { Column, Table } from '../catalog.js'
import { badInput } from '../errors.js'
import type { Entity, Relation } from '../model/model.js'
import { columnOf, columnValue } from '../model/values.js'
import { hasNoDefault, isRequired, pairsOf } from '../model/writable.js'
import { allRows, policyFilter, rootPath } from '../plan/rows/join-path.js'
import { among } from '../plan/rows/operators.js'
import { and, columnTerm, not } from '../plan/terms.js'
import { type Assignments, deleteSql, updateSql } from '../sql/writes.js'
import type { Changes } from './changes.js'
import { type Refused, refusedRows, wouldBeHidden } from './checks/hidden-conflict.js'
import { ReferencedRows } from './checks/referenced-rows.js'
import { refuseSchemaDrift } from './checks/schema-drift.js'
import { countSkipped } from './checks/skipped.js'
import { refusedWrite, violation } from './checks/violations.js'
import { withStoredDates } from './date-forms.js'
import { HierarchyMaintenance } from './hierarchy/maintenance.js'
import { insertRow } from './insert.js'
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
}

export class Store {
  readonly #hierarchies: HierarchyMaintenance
  readonly #referenced: ReferencedRows
  readonly #written: (Rows & { at: string })[] = []
  readonly #assigned = new Map<Table, Assignments[]>()

  constructor(readonly tx: Transaction) {
    this.#hierarchies = new HierarchyMaintenance(tx)
    this.#referenced = new ReferencedRows(tx)
  }

  /** Makes other writers of these rows wait. */
  async lock({ entity, by, keys }: Rows): Promise<void> {
    if (keys.length === 0 || entity.table.unlockable || !this.tx.dialect.writes.lock) return
    await this.tx.rows((p) => ({
      path: rootPath(allRows(entity), among(p, by.map(columnValue), keys)),
      terms: [],
      lock: true,
    }))
  }

  /** Returns the new row's values of `by`. */
  async insert(entity: Entity, changes: Changes, at: string, by = entity.key): Promise<string[]> {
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

    const checkNamed = await this.#referenced.beforeInsert(entity, changes)
    const after = this.#hierarchies.beforeInsert(entity, values)
    this.#noted(entity, values)
    const stored = await this.#asStored(entity, values)
    const key = await this.#refusing({ entity, values, at }, changes, () =>
      insertRow(this.tx, { entity, values, stored, at }, by),
    )
    await checkNamed({ entity, by, keys: [key] })
    await after({ entity, by, keys: [key] })
    this.#written.push({ entity, by, keys: [key], at })
    return key
  }

  /** The rows must be locked. Returns how many were changed. */
  async update(rows: Rows, changes: Changes, at: string, { leaving, bulk }: WriteOptions = {}): Promise<number> {
    const { entity, by, keys } = rows
    if (!leaving) this.#written.push({ ...rows, at })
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
      skipped += await countSkipped(this.tx, { entity, by, keys: some }, stored, () =>
        this.#refusing({ entity, values, at }, changes, () =>
          this.tx.execute((c, p) => updateSql(c, entity, by, p.values.push(some) - 1, stored)),
        ),
      )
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
    await this.#hierarchies.beforeDelete(rows)
    const skipped = await countSkipped(this.tx, rows, undefined, () =>
      this.#refusing({ entity, values: new Map(), at }, undefined, () =>
        this.tx.execute((c, p) => deleteSql(c, entity, among(p, by.map(columnValue), keys))),
      ),
    )
    if (skipped > 0 && !bulk) throw refusedWrite(entity, at)
    return keys.length - skipped
  }

  /** Brings hierarchies up to date, then checks that the policies still show what was written. */
  async finish(at: string): Promise<void> {
    await refuseSchemaDrift(this.tx, this.#assigned)
    await this.#hierarchies.finish(at)
    await this.#referenced.finish()
    const checked = new Set<string>()
    for (const { entity, by, keys, at: where } of this.#written) {
      const label = JSON.stringify([entity.id, keys])
      if (!entity.policy || keys.length === 0 || checked.has(label)) continue
      checked.add(label)
      const hidden = await this.tx.rows((p) => ({
        path: rootPath(allRows(entity), and(among(p, by.map(columnValue), keys), not(policyFilter(p, entity)))),
        terms: [],
        limit: 1,
      }))
      if (hidden.length > 0) throw wouldBeHidden({ entity, at: where })
    }
  }

  #noted({ table }: Entity, values: Assignments): Assignments {
    if (!this.#assigned.has(table)) this.#assigned.set(table, [])
    this.#assigned.get(table)!.push(values)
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
