// What could not be planned with its parent is loaded in batches: one statement for each relation and level.
import DataLoader from 'dataloader'
import type { GraphQLResolveInfo } from 'graphql'
import { HEAP } from '../hydrate/budget.js'
import { Fetched } from '../hydrate/fetched.js'
import type { Entity, Field } from '../model/model.js'
import { columnOf } from '../model/values.js'
import { keyFields } from '../model/writable.js'
import { cellToWire, toWire } from '../values/wire.js'
import { type FieldRequest, fetchKeyed, fetchRoots, type KeyedRequest } from './fetch.js'
import type { Run } from './run.js'

/** A loader here only batches. It remembers nothing, so it can hold nothing stale after a write. */
const NO_CACHE = { cache: false }

/** The wires of a row's key; null when no row can have it. */
export type RowKey = string[] | null

/** All root fields that the executor asks for in one turn share a statement. */
export function loadRoot(run: Run, request: FieldRequest): Promise<unknown> {
  const batch = (requests: readonly FieldRequest[]) => fetchRoots(run, requests, { failure: run.takeFailure() })
  return run.loader('root', () => new DataLoader(batch, NO_CACHE)).load(request)
}

/** The path without its list positions. Everything that is asked for under one such path has the same selection. */
function levelOf(path: GraphQLResolveInfo['path'] | undefined): string {
  let level = ''
  for (let at = path; at; at = at.prev) if (typeof at.key === 'string') level += ` ${at.key}:${at.typename}`
  return level
}

export function loadField(run: Run, entity: Entity, key: RowKey, field: FieldRequest, reason: string, variant = '') {
  if (!key) return undefined
  const { info } = field
  run.budget.hold(HEAP.pendingLoad)
  const batch = (keys: readonly RowKey[]) => byKeys(run, { entity, info, field }, keys, reason)
  return run
    .loader(`field ${entity.id}${levelOf(info.path)} ${variant}`, () => new DataLoader(batch, NO_CACHE))
    .load(key)
}

export function loadColumns(
  run: Run,
  entity: Entity,
  key: RowKey,
  columns: readonly Field[],
  info: GraphQLResolveInfo,
) {
  run.budget.hold(HEAP.pendingLoad)
  const batch = (requests: readonly { key: RowKey; columns: readonly Field[] }[]) => {
    const wanted = [...new Set(requests.flatMap((request) => request.columns))]
    const reason = `Columns of ${entity.name} were not fetched with their rows.`
    return byKeys(
      run,
      { entity, info, columns: wanted },
      requests.map((request) => request.key),
      reason,
    )
  }
  return run
    .loader(`columns ${entity.id}${levelOf(info.path.prev)}`, () => new DataLoader(batch, NO_CACHE))
    .load({ key, columns })
}

async function byKeys(run: Run, wanted: KeyedRequest, keys: readonly RowKey[], reason: string) {
  const positions = new Map<string, number>()
  const distinct: string[][] = []
  const places = keys.map((key) => {
    if (!key) return undefined
    const text = JSON.stringify(key)
    if (!positions.has(text)) positions.set(text, distinct.push(key) - 1)
    return positions.get(text)
  })
  const rows = distinct.length > 0 ? await fetchKeyed(run, wanted, distinct, reason) : undefined
  // Columns are measured when they are served, so one object can stand for each mention of its key.
  const shared = wanted.field ? undefined : distinct.map((_, position) => rows!(position))
  return places.map((place) => (place === undefined ? undefined : shared ? shared[place] : rows!(place)))
}

/** Undefined when the object does not carry its key. */
export function keyOf(run: Run, entity: Entity, parent: unknown): RowKey | undefined {
  if (entity.key.length === 0) return undefined
  const fetched = Fetched.row(parent)
  const wires =
    fetched?.key && fetched.entity === entity
      ? fetched.key.map((cell, i) => cellToWire(cell, entity.key[i]!.type))
      : keyFields(entity).map((field, i) => {
          const column = entity.key[i]!
          const isIts = (name: string) => {
            const other = entity.findField(name)
            return !other || columnOf(other.read) === column
          }
          const names = [field?.name, ...[column.name, ...(entity.key.length === 1 ? ['id'] : [])].filter(isIts)]
          const value = names
            .map((name) => name && (parent as Record<string, unknown>)[name])
            .find((found) => found !== undefined)
          return value === undefined ? undefined : (toWire(value, column.type, run.runtime.engine) ?? null)
        })
  if (wires.includes(undefined as never)) return undefined
  return wires.includes(null) ? null : (wires as string[])
}
