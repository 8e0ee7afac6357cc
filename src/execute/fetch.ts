// Plans and runs statements on behalf of resolvers, and splits those that the engine cannot manage.

import type { GraphQLObjectType, GraphQLResolveInfo } from 'graphql'
import type { Session } from '../db/database.js'
import type { ReadRequest } from '../db/driver.js'
import { Failure } from '../failure.js'
import { Fetched } from '../hydrate/fetched.js'
import { fetchedHydrator } from '../hydrate/hydrator.js'
import type { Entity, Field } from '../model/model.js'
import { stop } from '../model/relations/routes.js'
import { columnValue } from '../model/values.js'
import { BlockBuilder, type RowSlot } from '../plan/block.js'
import { client } from '../plan/context.js'
import { isOversize, ONE_STATEMENT, reasonToSplit, retrying, type Strategy } from '../plan/oversize/strategies.js'
import type { Plan } from '../plan/plan.js'
import { sourceOf } from '../plan/rows/join-path.js'
import { shownField } from '../plan/rows/request-values.js'
import { type Arguments, type Selected, SelectionPlanner } from '../plan/selection.js'
import type { ObjectShape, Output, Shape } from '../plan/shape.js'
import { chunks } from '../sql/fragments.js'
import { clientError } from './client-errors.js'
import { prefetch } from './oversize/prefetch.js'
import type { RequestState } from './request-state.js'

/** More root fields than this fail together, since each of them might run into the same limit again. */
const MAX_RETRIED = 16

/** A field that a resolver wants fetched. */
export interface FieldRequest {
  readonly info: GraphQLResolveInfo
  readonly args: Arguments
  plan(p: SelectionPlanner, slot: RowSlot, selected: Selected): Shape
}

function outputOf(p: SelectionPlanner, slot: RowSlot, { info, args, plan }: FieldRequest): Output {
  const key = String(info.path.key)
  const selected = { key, name: info.fieldName, nodes: info.fieldNodes, type: info.returnType, args }
  // Two requests may come from one node of the document, so each is told apart by a copy of it.
  return {
    key,
    node: { ...info.fieldNodes[0]! },
    type: info.returnType,
    args,
    shape: p.guarded(() => plan(p, slot, selected)),
  }
}

function planned<T>(
  state: RequestState,
  info: GraphQLResolveInfo,
  strategy: Strategy,
  plan: (p: SelectionPlanner) => T,
  session?: Session,
) {
  return state.yieldThen(
    () => state.access.settle(() => plan(new SelectionPlanner(state.runtime, info, state.access, true, strategy))),
    session,
  )
}

async function read(state: RequestState, p: SelectionPlanner, plan: Plan, session?: Session) {
  const statement = await state.yieldThen(
    () => state.runtime.statements.for(plan, p.strategy, p.values.length),
    session,
  )
  const beside = (request: ReadRequest, reason?: string) => state.readThrottled(request, reason, session)
  const values = await prefetch(state, p, statement, beside)
  return { statement, texts: await beside(statement.request(values), p.strategy.reason) }
}

interface RootOptions {
  readonly strategy?: Strategy
  readonly session?: Session
  /** How the fast path's statement for these fields has failed. */
  readonly failure?: unknown
}

/** Fetches root fields in one statement. Each value may be an Error. */
export async function fetchRoots(
  state: RequestState,
  requests: readonly FieldRequest[],
  options: RootOptions = {},
): Promise<unknown[]> {
  const { strategy: first = ONE_STATEMENT, session, failure } = options
  const { info } = requests[0]!
  const attempt = async (strategy: Strategy) => {
    if (state.refusal || (failure && strategy === first)) throw state.refusal ?? failure
    const plan = (p: SelectionPlanner) => {
      const slot: RowSlot = { cells: new BlockBuilder(), row: 0 }
      return { p, block: slot.cells.block, outputs: requests.map((request) => outputOf(p, slot, request)) }
    }
    const { p, block, outputs } = await planned(state, info, strategy, plan, session)
    const result = block.cells.length > 0 ? await read(state, p, { kind: 'root', block }, session) : undefined
    const cells = result ? state.parse(result.statement.rootText(result.texts), block) : []
    const root = fetchedHydrator({ kind: 'object', type: info.parentType, outputs })(cells, 0, state.budget)
    return outputs.map(({ node }) => Fetched.field(root, node)!.value)
  }
  // First the fields are divided between statements, then the work of one.
  const inHalves = (error: unknown, present: Strategy) => {
    // A walk that passes a limit fails its statement, and must not take the other fields down with it.
    const isRaised = error instanceof Failure && error.reason === 'raised' && requests.length <= MAX_RETRIED
    if (requests.length === 1 || !(isRaised || (isOversize(error) && error.detail !== 'longSort'))) return undefined
    const strategy = { ...present, reason: reasonToSplit(error) }
    const halves = chunks(requests, Math.ceil(requests.length / 2))
    return Promise.all(halves.map((half) => fetchRoots(state, half, { strategy, session }))).then((all) => all.flat())
  }
  return retrying(first, attempt, { instead: inHalves }).catch((error) => {
    // Inside a transaction, its owner decides whether to try again.
    if (session) throw error
    return Array(requests.length).fill(clientError(error, state.runtime.limits))
  })
}

/** What is wanted of rows that are known by their keys: one field, or some columns. */
export interface KeyedRequest {
  readonly entity: Entity
  readonly info: GraphQLResolveInfo
  readonly field?: FieldRequest
  readonly columns?: readonly Field[]
}

/** Gives, for a key's position, a new object each time. It is undefined where the row is missing or hidden. */
export type KeyedRows = (position: number) => { row: Fetched; value: unknown } | undefined

/** The loader is a plan too, rooted at a list of keys. SQL says which key each result is for. */
export function fetchKeyed(
  state: RequestState,
  wanted: KeyedRequest,
  keys: readonly string[][],
  reason: string,
): Promise<KeyedRows> {
  const { entity, info, field, columns = [] } = wanted
  const attempt = async (strategy: Strategy): Promise<KeyedRows> => {
    if (state.refusal) throw state.refusal
    const { p, plan, shape } = await planned(state, info, strategy, (p) => {
      const slot: RowSlot = { cells: new BlockBuilder(), row: 0, entity }
      const carried = new Map(
        columns.map((column) => [column.name, slot.cells.field(0, shownField(p, entity, column))]),
      )
      const outputs = field ? [outputOf(p, slot, field)] : []
      const key = entity.key.map((column) => slot.cells.value(0, columnValue(column)))
      const shape: ObjectShape = {
        kind: 'object',
        type: info.parentType as GraphQLObjectType,
        outputs,
        row: { entity, carried, key },
      }
      // A caller that supplies a trashed row's key wants that row.
      const source = sourceOf(p, stop(entity, { trashed: 'WITH' }), client(entity.name))
      return {
        p,
        shape,
        plan: { kind: 'keyed', source, keys: p.values.push(keys) - 1, block: slot.cells.block } as const,
      }
    })
    const failed = shape.outputs[0]?.shape
    if (failed?.kind === 'error') throw failed.error
    const results = new Map<unknown, unknown[]>()
    for (const text of (await read(state, p, plan)).texts) {
      const cells = state.parse(text, plan.block, 1)
      results.set(cells[0], cells)
    }
    const hydrate = fetchedHydrator(shape)
    return (position) => {
      const cells = results.get(position + 1)
      const row = cells && hydrate(cells, 1, state.budget)
      return row && { row, value: field && Fetched.field(row, shape.outputs[0]!.node)!.value }
    }
  }
  return retrying({ ...ONE_STATEMENT, reason }, attempt).catch((error) =>
    Promise.reject(clientError(error, state.runtime.limits)),
  )
}
