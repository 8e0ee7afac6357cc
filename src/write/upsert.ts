// Upserts and `firstOrCreate`: a row is looked up by its unique values, and created if there is none. Transactions that
// would create one take turns, by an advisory lock on the table, so that the later one finds the row of the earlier.
import { isExpression } from 'kysely'
import { type Column, tableLabel } from '../catalog.js'
import { badInput, codedError } from '../errors.js'
import type { Entity } from '../model/model.js'
import { stop } from '../model/relations/routes.js'
import { columnValue } from '../model/values.js'
import { fillableKeys, inputsFor } from '../model/write-rules.js'
import { client, type PlanContext } from '../plan/context.js'
import type { Filter } from '../plan/plan.js'
import { allRows, rootPath, sourceOf } from '../plan/rows/join-path.js'
import { among } from '../plan/rows/operators.js'
import { shownRows } from '../plan/rows/request-values.js'
import { and, columnTerm, FALSE, or } from '../plan/terms.js'
import type { Changes } from './changes.js'
import { collect, createRow, type Input, updateRows } from './rows.js'
import { changesIn } from './rules/apply.js'
import { forbidden, isOpen, type Operation, operationOn } from './rules/operation.js'
import { applySet, callSet, evaluate, type SetValues } from './rules/set.js'
import { rowsByKey, type Store } from './store.js'

type Key = readonly Column[]

export function upsertLock({ table }: Entity): string {
  return `joinery upsert ${tableLabel(table)}`
}

/** The row that an input's unique values name, if there is one. */
export interface Lookup {
  readonly key?: string[]
  /** Creates the row. `changes` may hold what it gets from its parent. */
  create(changes?: Changes): Promise<string[]>
}

interface LookupOptions {
  /** By default, each unique key that is filled. */
  readonly by?: Key
  /** The row that is found will be changed. */
  readonly lock?: boolean
  /** What a new row would get from its parent. */
  readonly inherited?: Changes
}

export async function lookUp(
  store: Store,
  entity: Entity,
  input: Input,
  at: string,
  options: LookupOptions = {},
): Promise<Lookup> {
  const { tx } = store
  const operation: Operation = { entity, kind: 'create', rule: entity.rules?.create, trusted: false }
  if (!operation.rule) throw forbidden(operation, at)
  const candidates = options.by ? [options.by] : [...fillableKeys(entity).values()]
  const known: SetValues = new Map()
  const { changes, isNew } = await uniqueValues(
    store,
    operation,
    input,
    at,
    candidates.flat(),
    known,
    options.inherited,
  )
  const filled = candidates.filter((key) => key.every((column) => typeof changes.encodedOf(column) === 'string'))
  const create = (inherited?: Changes) =>
    createRow(store, operationOn(tx, entity, 'create', at), input, at, { changes: inherited, known })
  if (filled.length === 0) {
    if (isNew) return { create }
    const names = candidates.map((key) =>
      key.map((column) => inputsFor(entity, column)[0]?.name ?? column.name).join(' and '),
    )
    throw badInput(
      `${at} needs ${names.join(', or ') || `a unique key of ${entity.name}`}, to find an existing row by.`,
    )
  }

  const has = (p: PlanContext, key: Key) =>
    among(p, key.map(columnValue), [key.map((column) => changes.encodedOf(column) as string)])
  const read = () =>
    tx.rows((p) => {
      const isShown = or(...filled.map((key) => and(has(p, key), keyShown(p, entity, key))))
      const isUsable = and(sourceOf(p, stop(entity), client(at)).filter, isShown)
      return {
        path: rootPath(allRows(entity), or(...filled.map((key) => has(p, key)))),
        terms: [{ kind: 'test', filter: isUsable }, ...entity.key.map(columnTerm)],
      }
    })
  // Another writer may create or change the row while this one waits for a lock, so it is read again after each.
  const waitedFor = new Set<string>()
  for (;;) {
    const rows = await read()
    const [isUsable, ...key] = (rows[0] ?? []) as string[]
    if (rows.length > 1 || isUsable === '0') throw conflict(store, operation, at)
    const label = JSON.stringify(key)
    if (waitedFor.has(label) || !tx.dialect.writes.lock || (isUsable && !options.lock))
      return { key: isUsable ? key : undefined, create }
    waitedFor.add(label)
    await (isUsable ? store.lock(rowsByKey(entity, [key])) : tx.exclusive(upsertLock(entity)))
  }
}

/** What the input and `set` give for some columns. `isNew` is set if one of them refers to a row that is yet to be made. */
async function uniqueValues(
  store: Store,
  operation: Operation,
  input: Input,
  at: string,
  columns: Key,
  known: SetValues,
  inherited?: Changes,
): Promise<{ changes: Changes; isNew: boolean }> {
  const { tx } = store
  const { entity } = operation
  for (const [column, value] of await callSet(tx, operation, input, at, known, columns))
    if (isExpression(value)) known.set(column, await evaluate(tx, value, column))
  const names = columns.flatMap((column) => inputsFor(entity, column).map(({ name }) => name))
  const given = Object.entries(input).filter(([name]) => names.includes(name))
  const creates = ([name, value]: [string, unknown]) =>
    entity.relations.has(name) && [value, ...Object.values(value ?? {})].some((part) => (part as Input | null)?.create)
  const changes = inherited?.copy() ?? changesIn(store)
  await collect(store, operation, Object.fromEntries(given.filter((entry) => !creates(entry))), at, changes)
  await applySet(tx, operation, known, changes, at)
  return { changes, isNew: given.some(creates) }
}

/** The rows on which this request may read each field over a key. Finding another by that key would tell its value. */
function keyShown(p: PlanContext, entity: Entity, key: Key): Filter {
  const fields = [...entity.fields.values()].filter(({ read, stored }) =>
    [read, stored].some((value) => value?.kind === 'column' && key.includes(value.column)),
  )
  return and(...fields.map((field) => (p.access.allows(entity, field.name) ? shownRows(p, entity, field) : FALSE)))
}

/** As the unique index would refuse the row. One who may not create it is told no more than that. */
function conflict({ tx }: Store, { entity, kind }: Operation, at: string): Error {
  if (!isOpen(tx, entity, kind)) return forbidden({ entity, kind }, at)
  return codedError('CONFLICT', `${at} has a value that must be unique, and another ${entity.name} has it.`)
}

export async function firstOrCreate(store: Store, entity: Entity, input: Input, at: string): Promise<string[]> {
  const { key, create } = await lookUp(store, entity, input, at)
  return key ?? create()
}

export async function upsertRow(store: Store, entity: Entity, by: Key, input: Input, at: string): Promise<string[]> {
  if (!isOpen(store.tx, entity, 'update')) operationOn(store.tx, entity, 'create', at)
  const { key, create } = await lookUp(store, entity, input, at, { by, lock: true })
  if (!key) return create()
  const operation = operationOn(store.tx, entity, 'update', at)
  const updatable = Object.entries(input).filter(([name]) => operation.rule!.fields.has(name))
  await updateRows(store, operation, [key], Object.fromEntries(updatable), at)
  return key
}
