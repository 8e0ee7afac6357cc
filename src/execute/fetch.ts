// Plans and runs statements on behalf of resolvers, and splits those that the engine cannot manage.
import type { GraphQLObjectType, GraphQLResolveInfo } from 'graphql'
import type { Session } from '../db/database.js'
import type { ReadRequest } from '../db/driver.js'
import { Failure } from '../failure.js'
import { Fetched } from '../hydrate/fetched.js'
import { fetchedHydrator } from '../hydrate/hydrator.js'
import type { Entity, Field } from '../model/model.js'
import { stop } from '../model/routes.js'
import { columnValue } from '../model/values.js'
import { BlockBuilder, type Spot } from '../plan/block.js'
import { sourceOf } from '../plan/path.js'
import type { Plan } from '../plan/plan.js'
import { client } from '../plan/planning.js'
import { type Arguments, type Selected, Selecting } from '../plan/selecting.js'
import type { ObjectShape, Output, Shape } from '../plan/shape.js'
import { isOversize, ONE_STATEMENT, reasonToSplit, retrying, type Strategy } from '../plan/strategies.js'
import { chunks } from '../sql/fragments.js'
import { clientError } from './failures.js'
import { readAhead } from './read-ahead.js'
import type { Run } from './run.js'

/** More root fields than this fail together, since each of them might run into the same limit again. */
const MAX_RETRIED = 16

/** A field that a resolver wants fetched. */
export interface FieldRequest {
  readonly info: GraphQLResolveInfo
  readonly args: Arguments
  plan(p: Selecting, spot: Spot, selected: Selected): Shape
}

function outputOf(p: Selecting, spot: Spot, { info, args, plan }: FieldRequest): Output {
  const key = String(info.path.key)
  const selected = { key, name: info.fieldName, nodes: info.fieldNodes, type: info.returnType, args }
  // Two requests may come from one node of the document, so each is told apart by a copy of it.
  return {
    key,
    node: { ...info.fieldNodes[0]! },
    type: info.returnType,
    args,
    shape: p.guarded(() => plan(p, spot, selected)),
  }
}

function planned<T>(
  run: Run,
  info: GraphQLResolveInfo,
  strategy: Strategy,
  plan: (p: Selecting) => T,
  session?: Session,
) {
  return run.step(
    () => run.access.settle(() => plan(new Selecting(run.runtime, info, run.access, true, strategy))),
    session,
  )
}

async function read(run: Run, p: Selecting, plan: Plan, session?: Session) {
  const statement = await run.step(() => run.runtime.statements.for(plan, p.strategy, p.values.length), session)
  const beside = (request: ReadRequest, reason?: string) => run.readBeside(request, reason, session)
  const values = await readAhead(run, p, statement, beside)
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
  run: Run,
  requests: readonly FieldRequest[],
  options: RootOptions = {},
): Promise<unknown[]> {
  const { strategy: first = ONE_STATEMENT, session, failure } = options
  const { info } = requests[0]!
  const attempt = async (strategy: Strategy) => {
    if (run.refusal || (failure && strategy === first)) throw run.refusal ?? failure
    const plan = (p: Selecting) => {
      const spot: Spot = { cells: new BlockBuilder(), row: 0 }
      return { p, block: spot.cells.block, outputs: requests.map((request) => outputOf(p, spot, request)) }
    }
    const { p, block, outputs } = await planned(run, info, strategy, plan, session)
    const result = block.cells.length > 0 ? await read(run, p, { kind: 'root', block }, session) : undefined
    const cells = result ? run.parse(result.statement.rootText(result.texts), block) : []
    const root = fetchedHydrator({ kind: 'object', type: info.parentType, outputs })(cells, 0, run.budget)
    return outputs.map(({ node }) => Fetched.field(root, node)!.value)
  }
  // First the fields are divided between statements, then the work of one.
  const inHalves = (error: unknown, present: Strategy) => {
    // A walk that passes a limit fails its statement, and must not take the other fields with it.
    const isRaised = error instanceof Failure && error.reason === 'raised' && requests.length <= MAX_RETRIED
    if (requests.length === 1 || !(isRaised || (isOversize(error) && error.detail !== 'longSort'))) return undefined
    const strategy = { ...present, reason: reasonToSplit(error) }
    const halves = chunks(requests, Math.ceil(requests.length / 2))
    return Promise.all(halves.map((half) => fetchRoots(run, half, { strategy, session }))).then((all) => all.flat())
  }
  return retrying(first, attempt, { instead: inHalves }).catch((error) => {
    // Inside a transaction, its owner decides whether to try again.
    if (session) throw error
    return Array(requests.length).fill(clientError(error, run.runtime.limits))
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
  run: Run,
  wanted: KeyedRequest,
  keys: readonly string[][],
  reason: string,
): Promise<KeyedRows> {
  const { entity, info, field, columns = [] } = wanted
  const attempt = async (strategy: Strategy): Promise<KeyedRows> => {
    if (run.refusal) throw run.refusal
    const { p, plan, shape } = await planned(run, info, strategy, (p) => {
      const spot: Spot = { cells: new BlockBuilder(), row: 0, entity }
      const carried = new Map(columns.map((column) => [column.name, spot.cells.field(0, column)]))
      const outputs = field ? [outputOf(p, spot, field)] : []
      const key = entity.key.map((column) => spot.cells.value(0, columnValue(column)))
      const shape: ObjectShape = {
        kind: 'object',
        type: info.parentType as GraphQLObjectType,
        outputs,
        row: { entity, carried, key },
      }
      // Whoever holds a trashed row's key has asked for it.
      const source = sourceOf(p, stop(entity, { trashed: 'WITH' }), client(entity.name))
      return {
        p,
        shape,
        plan: { kind: 'keyed', source, keys: p.values.push(keys) - 1, block: spot.cells.block } as const,
      }
    })
    const failed = shape.outputs[0]?.shape
    if (failed?.kind === 'error') throw failed.error
    const results = new Map<unknown, unknown[]>()
    for (const text of (await read(run, p, plan)).texts) {
      const cells = run.parse(text, plan.block, 1)
      results.set(cells[0], cells)
    }
    const hydrate = fetchedHydrator(shape)
    return (position) => {
      const cells = results.get(position + 1)
      const row = cells && hydrate(cells, 1, run.budget)
      return row && { row, value: field && Fetched.field(row, shape.outputs[0]!.node)!.value }
    }
  }
  return retrying({ ...ONE_STATEMENT, reason }, attempt).catch((error) =>
    Promise.reject(clientError(error, run.runtime.limits)),
  )
}
