// Subscribers with the same statement, values and session share one read. On PostgreSQL, those that differ only in the
// values they compare with share one statement.
import type { LocalSettings } from '../../db/local-settings.js'
import { Failure } from '../../failure.js'
import { ONE_STATEMENT } from '../../plan/oversize/strategies.js'
import type { Param } from '../../plan/plan.js'
import { chunks } from '../../sql/fragments.js'
import { attempt } from '../../util/attempt.js'
import { groupBy } from '../../util/group-by.js'
import type { Semaphore } from '../../util/semaphore.js'
import type { BoundOperation } from '../plan-cache.js'
import type { RequestState, Runtime } from '../request-state.js'
import type { Subscriber } from './subscriber.js'

/** The sets of values in one statement. */
const BATCH_SIZE = 200

export interface Reading {
  readonly subscriber: Subscriber
  readonly state: RequestState
  readonly bound: BoundOperation
  readonly settings?: LocalSettings
  /** From `valuesKey`. */
  readonly values: string
}

export type Read = { readonly text: string | null } | { readonly error: unknown }

/** Readings with equal values. */
type Twins = readonly [Reading, ...Reading[]]

const textOf = (value: unknown) =>
  attempt(() => JSON.stringify(value)) ??
  JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? { bigint: String(item) } : item))

export function valuesKey({ planned: { statement }, values }: BoundOperation, settings?: LocalSettings): string {
  return statement ? textOf([statement.bind(values), settings]) : ''
}

export function readShared(
  runtime: Runtime,
  readings: readonly Reading[],
  slots: Semaphore,
  deliver: (readings: readonly Reading[], read: Read) => Promise<void>,
): void {
  const run = (batch: readonly Twins[]): Promise<unknown> =>
    slots.run(async () => {
      if (batch.every((twins) => twins.every(({ subscriber }) => subscriber.isEnded))) return
      let reads: Read[]
      try {
        reads = (await textsOf(runtime, batch)).map((text) => ({ text }))
      } catch (error) {
        // One set of values may fail the statement, or all together may be too much for it.
        if (batch.length > 1 && !(error instanceof Failure && error.reason === 'unavailable'))
          return chunks(batch, Math.ceil(batch.length / 2)).forEach(run)
        reads = batch.map(() => ({ error }))
      }
      for (const [i, twins] of batch.entries()) await deliver(twins, reads[i]!)
    })
  for (const group of groupBy(readings, ({ bound }) => bound.planned.statement?.sql ?? '').values()) {
    const sets = [...groupBy(group, ({ values }) => values).values()] as unknown as Twins[]
    for (const batch of batchesOf(runtime, sets)) void run(batch)
  }
}

function batchesOf({ dialect }: Runtime, sets: readonly Twins[]): Twins[][] {
  if (dialect.correlation !== 'lateral' || sets.length === 1) return sets.map((twins) => [twins])
  let alone = 0
  const alike = groupBy(sets, (twins) => {
    const [{ bound, settings }] = twins
    const { statement } = bound.planned
    if (twins.some(({ subscriber }) => subscriber.isFailing)) return `alone ${alone++}`
    // Two plans with one SQL text may number their params differently, so the key has each one's place in the text.
    const marked = bound.values.map((value, param) => (statement!.compared.has(param) ? { param } : value))
    return textOf([marked, statement!.bind(marked), settings])
  })
  return [...alike.values()].flatMap((all) => chunks(all, BATCH_SIZE))
}

async function textsOf(runtime: Runtime, batch: readonly Twins[]): Promise<(string | null)[]> {
  const [{ state, bound }] = batch[0]!
  const { statement, block } = bound.planned
  if (!statement) return ['1']
  if (batch.length === 1) return [statement.rootText(await state.read(statement.request(bound.values)))]
  const all = batch.map(([first]) => first.bound.values)
  // The planner can use a value that all sets have in common, as for a partial index.
  const varying: Param[] = [...statement.compared].filter((param) =>
    all.some((values) => values[param] !== all[0]![param]),
  )
  const sets = all.map((values) => varying.map((param) => values[param]))
  const batched = runtime.statements.for({ kind: 'batch', block, varying, sets: bound.values.length }, ONE_STATEMENT)
  return state.read(batched.request([...bound.values, sets]))
}
