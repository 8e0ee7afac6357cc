// A chain with more hops or walks than any one statement holds. Its routes are prefetched, a hop at a time.
import { isElement } from '../../model/entities.js'
import type { Entity } from '../../model/model.js'
import type { Hop, Source, Term } from '../plan.js'

/** Fewer hops than this stay in the statement. */
const MIN_HOPS = 3

/** Asks for a tuple for each route, from any row of `origin`. */
export interface Chain {
  readonly origin: Entity
  readonly hops: readonly Hop[]
  /** Whether duplicate tuples are dropped. */
  readonly distinct: boolean
  /** What a tuple holds. Stop 0 is the origin, and the others are those of `stopsAlong`. */
  readonly carried: readonly { readonly stop: number; readonly term: Term }[]
}

/** Whether one statement can end at such a row, and the next statement find it again. */
export function isCut(entity: Entity | undefined): boolean {
  return entity !== undefined && entity.key.length > 0 && entity.mirrors.length === 0 && !isElement(entity)
}

/**
 * The hops that can be prefetched, as the bounds of a slice. The last hop stays, since it may give its row
 * pseudo-columns.
 */
export function spanOf(origin: Entity | undefined, hops: readonly Hop[]): [number, number] | undefined {
  const cuts = [origin, ...hops.slice(0, -1).map(({ source }) => source.entity)].map(isCut)
  const [start, end] = [cuts.indexOf(true), cuts.lastIndexOf(true)]
  return end - start >= MIN_HOPS ? [start, end] : undefined
}

export function stopsAlong(hops: readonly Hop[]): Source[] {
  return hops.flatMap(({ join, source }) => (join.kind === 'elements' ? [join.element, source] : [source]))
}
