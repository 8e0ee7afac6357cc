// What could not be planned with its parent is loaded in batches: one statement for each relation and level.
import DataLoader from 'dataloader'
import type { GraphQLResolveInfo } from 'graphql'
import { Fetched } from '../hydrate/fetched.js'
import { HEAP } from '../limits/budget.js'
import type { Entity, Field } from '../model/model.js'
import { columnOf } from '../model/values.js'
import { keyFields } from '../model/writable.js'
import { encodeCell, encodeValue } from '../values/encode.js'
import { type FieldRequest, fetchKeyed, fetchRoots, type KeyedRequest } from './fetch.js'
import type { RequestState } from './request-state.js'

/** A loader here only batches. It remembers nothing, so it can hold nothing stale after a write. */
const NO_CACHE = { cache: false }

/** The encoded values of a row's key; null when no row can have it. */
export type RowKey = string[] | null

/** All root fields that the executor asks for in one turn share a statement. */
export function loadRoot(state: RequestState, request: FieldRequest): Promise<unknown> {
  const batch = (requests: readonly FieldRequest[]) => fetchRoots(state, requests, { failure: state.takeFailure() })
  return state.loader('root', () => new DataLoader(batch, NO_CACHE)).load(request)
}

/** The path without its list positions. Everything that is asked for under one such path has the same selection. */
function levelOf(path: GraphQLResolveInfo['path'] | undefined): string {
  let level = ''
  for (let at = path; at; at = at.prev) if (typeof at.key === 'string') level += ` ${at.key}:${at.typename}`
  return level
}

export function loadField(
  state: RequestState,
  entity: Entity,
  key: RowKey,
  field: FieldRequest,
  reason: string,
  variant = '',
) {
  if (!key) return undefined
  const { info } = field
  state.budget.hold(HEAP.pendingLoad)
  const batch = (keys: readonly RowKey[]) => byKeys(state, { entity, info, field }, keys, reason)
  return state
    .loader(`field ${entity.id}${levelOf(info.path)} ${variant}`, () => new DataLoader(batch, NO_CACHE))
    .load(key)
}

export function loadColumns(
  state: RequestState,
  entity: Entity,
  key: RowKey,
  columns: readonly Field[],
  info: GraphQLResolveInfo,
  variant = '',
) {
  state.budget.hold(HEAP.pendingLoad)
  const batch = (requests: readonly { key: RowKey; columns: readonly Field[] }[]) => {
    const wanted = [...new Set(requests.flatMap((request) => request.columns))]
    const reason = `Columns of ${entity.name} were not fetched with their rows.`
    return byKeys(
      state,
      { entity, info, columns: wanted },
      requests.map((request) => request.key),
      reason,
    )
  }
  return state
    .loader(`columns ${entity.id}${levelOf(info.path.prev)} ${variant}`, () => new DataLoader(batch, NO_CACHE))
    .load({ key, columns })
}

async function byKeys(state: RequestState, wanted: KeyedRequest, keys: readonly RowKey[], reason: string) {
  const positions = new Map<string, number>()
  const distinct: string[][] = []
  const places = keys.map((key) => {
    if (!key) return undefined
    const text = JSON.stringify(key)
    if (!positions.has(text)) positions.set(text, distinct.push(key) - 1)
    return positions.get(text)
  })
  const rows = distinct.length > 0 ? await fetchKeyed(state, wanted, distinct, reason) : undefined
  // Columns are measured when they are served, so one object can stand for each mention of its key.
  const shared = wanted.field ? undefined : distinct.map((_, position) => rows!(position))
  return places.map((place) => (place === undefined ? undefined : shared ? shared[place] : rows!(place)))
}

/** Undefined when the object does not carry its key. */
export function parentKey(state: RequestState, entity: Entity, parent: unknown): RowKey | undefined {
  if (entity.key.length === 0) return undefined
  const fetched = Fetched.row(parent)
  const encodedRow =
    fetched?.key && fetched.entity === entity
      ? fetched.key.map((cell, i) => encodeCell(cell, entity.key[i]!.type))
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
          return value === undefined ? undefined : (encodeValue(value, column.type, state.runtime.engine) ?? null)
        })
  if (encodedRow.includes(undefined as never)) return undefined
  return encodedRow.includes(null) ? null : (encodedRow as string[])
}
