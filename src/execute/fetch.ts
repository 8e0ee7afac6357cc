// Plans and runs statements on behalf of resolvers, and splits those that the engine cannot manage.
import type { GraphQLObjectType, GraphQLResolveInfo } from 'graphql'
import type { Session } from '../db/database.js'
import type { ReadRequest } from '../db/driver.js'
import { Failure } from '../db/failure.js'
import { Fetched } from '../hydrate/fetched.js'
import { fetchedHydrator } from '../hydrate/hydrator.js'
import type { Entity, Field } from '../model/model.js'
import { stop } from '../model/routes.js'
import { columnValue } from '../model/values.js'
import { BlockBuilder, type Spot } from '../plan/block.js'
import { sourceOf } from '../plan/path.js'
import type { Plan } from '../plan/plan.js'
import { client } from '../plan/planning.js'
import { type Arguments, Reach, type Selected, Selecting } from '../plan/selecting.js'
import type { ObjectShape, Output, Shape } from '../plan/shape.js'
import type { Effort } from '../sql/dialects/dialect.js'
import { chunks } from '../sql/fragments.js'
import { clientError, isWorthSplitting } from './failures.js'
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

export interface FetchOptions extends Effort {
  readonly reason?: string
  readonly session?: Session
  readonly reach?: Reach
  /** Large filters and orders are read ahead. */
  readonly prefiltered?: boolean
  /** So are the routes of chains. */
  readonly chainsAhead?: boolean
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

export function reasonToSplit({ reason, detail }: Failure): string {
  if (detail === 'longSort') return 'A text was longer than the database sorts by default.'
  if (reason === 'raised') return 'One of the fields failed the statement that they shared.'
  return reason === 'truncated'
    ? "The result passed the database's max_allowed_packet."
    : "The statement passed the database's own limits."
}

/**
 * The next smaller way to fetch one field: its relations apart, then its columns, then all again with parts read ahead,
 * then with nothing restated, and at last with its chains read ahead.
 */
function smaller(options: FetchOptions, failure: Failure): FetchOptions | undefined {
  const { reach = Reach.Everything, prefiltered } = options
  const next = { ...options, reason: reasonToSplit(failure) }
  if (failure.detail === 'longSort') return { ...next, wideSorts: true }
  // Too many parameters come from filters, and planning those again for each reach would take seconds.
  if (!prefiltered && (reach === Reach.Keys || failure.detail === 'parameters')) {
    return failure.reason === 'tooComplex' ? { ...next, reach: Reach.Everything, prefiltered: true } : undefined
  }
  if (reach !== Reach.Keys) return { ...next, reach: (reach - 1) as Reach }
  if (options.chainsAhead || failure.reason !== 'tooComplex') return undefined
  return { ...next, wholeSeeds: true, chainsAhead: options.wholeSeeds }
}

function planned<T>(run: Run, info: GraphQLResolveInfo, options: FetchOptions, plan: (p: Selecting) => T) {
  const attempt = () => {
    const p = new Selecting(run.runtime, info, run.access, true, options.reach)
    if (options.prefiltered) p.ahead = []
    return plan(p)
  }
  return run.step(() => run.access.settle(attempt), options.session)
}

async function read(run: Run, p: Selecting, plan: Plan, options: FetchOptions) {
  const { session } = options
  const isDivisible = p.reach === Reach.Everything && !p.ahead
  const effort = { ...options, isDivisible, chainsAt: options.chainsAhead ? p.values.length : undefined }
  const statement = await run.step(() => run.runtime.statements.for(plan, effort), session)
  const beside = (request: ReadRequest, reason?: string) => run.readBeside(request, reason, session)
  const values = p.ahead ? await readAhead(run, p, statement, beside) : p.values
  return { statement, texts: await beside(statement.request(values), options.reason) }
}

/** Fetches root fields in one statement. Each value may be an Error. */
export async function fetchRoots(
  run: Run,
  requests: readonly FieldRequest[],
  options: FetchOptions = {},
): Promise<unknown[]> {
  try {
    if (run.refusal) throw run.refusal
    const { info } = requests[0]!
    const { p, block, outputs } = await planned(run, info, options, (p) => {
      const spot: Spot = { cells: new BlockBuilder(), row: 0 }
      return { p, block: spot.cells.block, outputs: requests.map((request) => outputOf(p, spot, request)) }
    })
    let cells: unknown[] = []
    if (block.cells.length > 0) {
      const { statement, texts } = await read(run, p, { kind: 'root', block }, options)
      cells = run.parse(statement.rootText(texts), block)
    }
    const root = fetchedHydrator({ kind: 'object', type: info.parentType, outputs })(cells, 0, run.budget)
    return outputs.map(({ node }) => Fetched.field(root, node)!.value)
  } catch (error) {
    return afterRootFailure(run, requests, error, options)
  }
}

/** First the fields are divided between statements, then the work of one. */
export async function afterRootFailure(
  run: Run,
  requests: readonly FieldRequest[],
  error: unknown,
  options: FetchOptions = {},
): Promise<unknown[]> {
  // A walk that passes a limit fails its statement, and must not take the other fields with it.
  const isRaised = error instanceof Failure && error.reason === 'raised' && requests.length <= MAX_RETRIED
  if (requests.length > 1 && (isRaised || (isWorthSplitting(error) && error.detail !== 'longSort'))) {
    const halves = chunks(requests, Math.ceil(requests.length / 2))
    const reason = reasonToSplit(error)
    return (await Promise.all(halves.map((half) => fetchRoots(run, half, { ...options, reason })))).flat()
  }
  const next = isWorthSplitting(error) && smaller(options, error)
  if (next) return fetchRoots(run, requests, next)
  // Inside a transaction, its owner decides whether to try again.
  if (options.session) throw error
  const told = clientError(error, run.runtime.limits)
  return requests.map(() => told)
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
export async function fetchKeyed(
  run: Run,
  wanted: KeyedRequest,
  keys: readonly string[][],
  options: FetchOptions,
): Promise<KeyedRows> {
  const { runtime } = run
  const { entity, info, field, columns = [] } = wanted
  try {
    if (run.refusal) throw run.refusal
    const { p, plan, shape } = await planned(run, info, options, (p) => {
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
    for (const text of (await read(run, p, plan, options)).texts) {
      const cells = run.parse(text, plan.block, 1)
      results.set(cells[0], cells)
    }
    const hydrate = fetchedHydrator(shape)
    return (position) => {
      const cells = results.get(position + 1)
      const row = cells && hydrate(cells, 1, run.budget)
      return row && { row, value: field && Fetched.field(row, shape.outputs[0]!.node)!.value }
    }
  } catch (error) {
    const next = isWorthSplitting(error) && smaller(options, error)
    if (!next) throw clientError(error, runtime.limits)
    return fetchKeyed(run, wanted, keys, next)
  }
}
