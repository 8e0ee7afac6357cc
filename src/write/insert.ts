// Inserts one row, and finds out its key.

import { sql } from 'kysely'
import type { Column } from '../catalog.js'
import type { QueryResult } from '../db/driver.js'
import { badInput } from '../errors.js'
import type { Entity } from '../model/model.js'
import { type Assignments, insertSql } from '../sql/writes.js'
import { encodeCell } from '../values/encode.js'
import { writeColumns } from './checks/schema-drift.js'
import { snapshot } from './checks/skipped.js'
import { refusedWrite } from './checks/violations.js'
import type { Transaction } from './transaction.js'

export interface NewRow {
  readonly entity: Entity
  readonly values: Assignments
  /** `values` in the form in which they are stored. */
  readonly stored: Assignments
  readonly at: string
}

export function encodeRow(columns: readonly Column[], row: QueryResult['rows'][number]): string[] {
  return (JSON.parse(`[${row.v}]`) as unknown[]).map((cell, i) => encodeCell(cell, columns[i]!.type)!)
}

export function reportsKeys({ dialect }: Transaction, { table }: Entity): boolean {
  const { returning } = dialect.writes
  return returning === 'always' || (returning === 'tables' && !table.view)
}

/** The keys that the rows bring along. Undefined if one lacks a part, or a trigger may change it. */
function givenKeys(rows: readonly NewRow[], by: readonly Column[]): string[][] | undefined {
  const keys = rows.map(({ values }) => by.map((column) => values.get(column)?.encoded))
  const isKnown = keys.flat().every((part) => typeof part === 'string')
  return isKnown && !rows[0]!.entity.table.triggers?.includes('insert') ? (keys as string[][]) : undefined
}

/** Whether one statement can insert these rows and tell their keys. */
export function canInsertTogether(tx: Transaction, rows: readonly NewRow[]): boolean {
  const { entity } = rows[0]!
  if (entity.table.view || rows.some(({ values }) => values.size === 0)) return false
  return reportsKeys(tx, entity) || givenKeys(rows, entity.key) !== undefined
}

/** Returns each new row's values of `by`. Several rows must pass `canInsertTogether`. */
export async function insertRows(tx: Transaction, rows: readonly NewRow[], by: readonly Column[]): Promise<string[][]> {
  const [first] = rows as [NewRow]
  const { entity, at } = first
  const isReported = reportsKeys(tx, entity)
  if (!isReported && rows.length === 1) return [await insertBlindly(tx, first, by)]
  const { table } = entity
  const stored = rows.map((row) => row.stored)
  const columns = [...new Set(stored.flatMap((values) => [...values.keys()]))]
  const result = await writeColumns(tx, { table, columns, hasReturning: isReported && by.length > 0 }, (c) =>
    insertSql(c, table, stored, isReported ? by : []),
  )
  const keys: (string | null)[][] = isReported ? result.rows.map((row) => encodeRow(by, row)) : givenKeys(rows, by)!
  if (keys.length < rows.length) throw refusedWrite(entity, at)
  if (keys.flat().includes(null)) throw keyNeeded(first)
  return keys as string[][]
}

/** Without RETURNING the engine reports only an AUTO_INCREMENT value. Any other default of a key is computed beforehand. */
async function insertBlindly(tx: Transaction, row: NewRow, by: readonly Column[]): Promise<string[]> {
  const { entity } = row
  const { table } = entity
  const defaults = new Map<Column, string>()
  for (const column of by) {
    // A view shows the AUTO_INCREMENT of its table as a default of 0.
    if (!row.values.has(column) && column.defaultSql !== undefined && !(table.view && column.defaultSql === '0'))
      defaults.set(column, await defaultOf(tx, column))
  }
  const known = by.map((column) => (row.values.get(column)?.encoded as string | undefined) ?? defaults.get(column))
  const unknown = by.filter((_, i) => known[i] === undefined)
  const isCounter = (column: Column) =>
    column.autoIncrement || (table.view && tx.dialect.writes.returning === 'never' && column.type.kind === 'int')
  if (unknown.length > 1 || !unknown.every(isCounter)) throw keyNeeded(row)

  const stored = new Map(row.stored)
  for (const [column, encoded] of defaults) stored.set(column, { type: column.type, encoded })
  const { insertId } = await tx.execute((c) => insertSql(c, table, [stored], []))
  if (unknown.length > 0 && !insertId) throw keyNeeded(row)
  const key = known.map((encoded) => encoded ?? insertId!)
  const mayDiffer = unknown.length === 0 && table.triggers?.includes('insert')
  if (mayDiffer && (await snapshot(tx, { entity, by, keys: [key] })).size === 0)
    throw table.view ? refusedWrite(entity, row.at) : keyNeeded(row)
  return key
}

async function defaultOf(tx: Transaction, column: Column): Promise<string> {
  const expression = column.defaultSql!
  if (!/\(|^current_/i.test(expression)) return expression
  const { rows } = await tx.execute(
    (c) => sql`select ${c.dialect.cell(sql.raw(`(${expression})`), column.type, false)} as v`,
  )
  return encodeRow([column], rows[0]!)[0]!
}

function keyNeeded({ entity, at }: NewRow): Error {
  return badInput(
    `${at} needs the key of the new ${entity.name}, since this database cannot report a key that it assigns here.`,
  )
}
