// Finds the rows that a write names, as far as this request may see them.

import type { Trashed } from '../config/types.js'
import { codedError, limitExceeded, quoted } from '../errors.js'
import type { Entity, Field, Relation, Value } from '../model/model.js'
import { hopRoutes, stop, targetOf } from '../model/relations/routes.js'
import { columnValue } from '../model/values.js'
import type { EncodedRow } from '../plan/block.js'
import type { PlanContext } from '../plan/context.js'
import { client } from '../plan/context.js'
import type { Filter, Source } from '../plan/plan.js'
import { allRows, pathOf, rootPath, sourceOf } from '../plan/rows/join-path.js'
import { among } from '../plan/rows/operators.js'
import { and, columnTerm, TRUE, valueTerm } from '../plan/terms.js'
import { encodeValue } from '../values/encode.js'
import type { Rows } from './store.js'
import { rowsByKey, type Store } from './store.js'
import type { Transaction } from './transaction.js'

/** A row that was found: its key as the database spells it, and the values that were asked for. */
export interface Found {
  readonly key: string[]
  readonly values: EncodedRow
}

export interface FindOptions {
  readonly values?: readonly Value[]
  readonly trashed?: Trashed
  /** The rows are locked first, so that what is found still holds when they are written. */
  readonly lock?: boolean
}

export function notFound(entity: Entity, id: unknown, at: string): Error {
  return codedError('NOT_FOUND', `${at}: there is no ${entity.name} ${quoted(id)} here.`)
}

/** An id is a single key's value, or a composite key's values as a list or as the JSON text of one. */
export function keyFromId(store: Store, entity: Entity, id: unknown): string[] | undefined {
  let parts: unknown = [id]
  try {
    if (entity.key.length > 1) parts = Array.isArray(id) ? id : JSON.parse(String(id))
  } catch {
    return undefined
  }
  if (!Array.isArray(parts) || parts.length !== entity.key.length) return undefined
  const encodedRow = entity.key.map((column, i) => encodeValue(parts[i], column.type, store.tx.state.runtime.engine))
  return encodedRow.includes(undefined) ? undefined : (encodedRow as string[])
}

/** One result for each id. A row that is hidden fails exactly as one that is missing. */
export async function find(
  store: Store,
  entity: Entity,
  ids: readonly unknown[],
  at: string,
  options: FindOptions = {},
): Promise<Found[]> {
  const { listSize } = store.tx.state.runtime.limits
  if (ids.length > listSize) throw limitExceeded('listSize', listSize, at)
  const keys = ids.map((id) => {
    const key = keyFromId(store, entity, id)
    if (!key) throw notFound(entity, id, at)
    return key
  })
  const values = [...entity.key.map(columnValue), ...(options.values ?? [])]
  const source = (p: PlanContext) => sourceOf(p, stop(entity, { trashed: options.trashed }), client(at))
  const locked = options.lock && keys.length === 1 && (await lockVisible(store.tx, source, keys, values))
  if (locked) return [split(entity, locked)]
  if (options.lock) await store.lock(rowsByKey(entity, keys))
  const rows = await store.tx.byKeys(source, keys, values)
  return rows.map((row, i) => {
    if (!row) throw notFound(entity, ids[i], at)
    return split(entity, row)
  })
}

/**
 * Locks and reads a row in one statement. After waiting for a lock, the engine tests the row's own columns again, but
 * not a subquery, so a filter with one takes two statements. So does a miss, to tell a hidden row from a read-only one.
 */
async function lockVisible(
  tx: Transaction,
  source: (p: PlanContext) => Source,
  keys: Rows['keys'],
  values: readonly Value[],
): Promise<EncodedRow | undefined> {
  const { entity, filter } = source(tx.planning())
  if (!readsColumnsOnly(filter) || !(await tx.mayLock(entity.table))) return undefined
  const path = (p: PlanContext) => rootPath(source(p), among(p, entity.key.map(columnValue), keys))
  return (await tx.rows((p) => ({ path: path(p), terms: values.map(valueTerm), lock: true })))[0]
}

function readsColumnsOnly(filter: Filter): boolean {
  if ('of' in filter) return [filter.of].flat().every(readsColumnsOnly)
  return (
    filter.kind === 'constant' ||
    ('term' in filter && filter.term.kind === 'value' && filter.term.value.kind === 'column')
  )
}

function split({ key }: Entity, row: EncodedRow): Found {
  return { key: row.slice(0, key.length) as string[], values: row.slice(key.length) }
}

export function keyText({ key }: Pick<Found, 'key'>): string {
  return JSON.stringify(key)
}

/** The rows that a relation of one row gives now, by their `keyText`; with `keys`, only those among them. */
export async function related(
  store: Store,
  owner: Entity,
  key: readonly string[],
  relation: Relation,
  options: { values?: readonly Value[]; keys?: string[][] } = {},
): Promise<Map<string, Found>> {
  const target = targetOf(relation)
  const targetKey = target.key.map(columnValue)
  const rows = await store.tx.rows((p) => {
    const { guard, hops } = pathOf(p, hopRoutes(relation)[0]!, client(relation.name))
    const source = { entity: owner, filter: and(among(p, owner.key.map(columnValue), [key]), guard) }
    const where = options.keys ? among(p, targetKey, options.keys) : TRUE
    return {
      path: { guard: TRUE, hops: [{ join: { kind: 'all' }, source }, ...hops], dedupe: false, where },
      terms: [...targetKey, ...(options.values ?? [])].map(valueTerm),
    }
  })
  return new Map(rows.map((row) => split(target, row)).map((found) => [keyText(found), found]))
}

/** Values of a row that the write already holds. */
export async function valuesOf(
  store: Store,
  entity: Entity,
  key: readonly string[],
  values: readonly Value[],
): Promise<EncodedRow> {
  const known = values.map((value) => (value.kind === 'column' ? key[entity.key.indexOf(value.column)] : undefined))
  if (!known.includes(undefined)) return known as string[]
  return (await store.tx.byKeys(() => ({ entity, filter: TRUE }), [key], values))[0]!
}

/** Some rows' values of `by`, each with its column fields as they are stored. Those that depend on the request are left out. */
export async function storedRows(
  tx: Transaction,
  { entity, by, keys }: Rows,
  fields: readonly Field[] = [...entity.fields.values()].filter((field) => !field.perRequest),
): Promise<[string[], Record<string, unknown>][]> {
  const query = (p: PlanContext) => ({
    path: rootPath(allRows(entity), among(p, by.map(columnValue), keys)),
    terms: by.map(columnTerm),
  })
  return (await tx.fields(query, fields)) as [string[], Record<string, unknown>][]
}
