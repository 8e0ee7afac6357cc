// An order with too many keys for any one statement. The rows' ranks in it are prefetched, some keys at a time, and the
// plan sorts by the bits of the rank: whether a row is in each of a few lists, which every engine looks up quickly.
import type { Entity } from '../../model/model.js'
import type { PlanContext } from '../context.js'
import type { Order, Param, Source, Term } from '../plan.js'
import { visibleRows } from '../rows/join-path.js'
import { type SortKey, sqlOrder } from '../rows/order.js'
import { ascending } from '../terms.js'
import { identityOf, isAmong, weightOf } from './prefilter.js'

/** The heaviest order that stays in the plan, by `weightOf`: some 50 columns, or 6 relations. */
const MAX_WEIGHT = 1_500
/** The bits of a rank. More rows than they can number have more keys than one result may hold. */
const RANK_BITS = 24

export interface Presort {
  readonly source: Source
  readonly identity: readonly Term[]
  readonly keys: readonly Order[]
  /** The weight of all keys together, by `weightOf`. */
  readonly weight: number
  /** For each bit, the highest first: the identities of the rows whose rank has it. */
  readonly bits: readonly Param[]
  /** What SQL sorts by instead of the keys. */
  readonly order: readonly Order[]
  /** The encoded values of the keys, by the JSON of an identity. Cursors need them, and set this. */
  values?: Map<string, (string | null)[]>
}

/** The same keys, marked as prefetched if the strategy prefetches and they are heavy. */
export function presorted(p: PlanContext, entity: Entity, keys: SortKey[]): SortKey[] {
  if (!p.strategy.prefetch) return keys
  const weight = keys.reduce((sum, { term }) => sum + weightOf(p, term), 0)
  if (weight <= MAX_WEIGHT) return keys
  const identity = identityOf(entity)
  const bits = Array.from({ length: RANK_BITS }, () => p.values.push([]) - 1)
  const order = bits.map((bit) => ascending({ kind: 'test', filter: isAmong(entity, identity, bit) }))
  const presort: Presort = {
    source: visibleRows(p, entity),
    identity,
    keys: sqlOrder(keys),
    weight,
    bits,
    order,
  }
  p.prefetches.push(presort)
  return keys.map((key) => ({ ...key, presort }))
}
