// Prefetches the routes of a chain: each hop for its whole table, joined in memory to the hops before it.
import type { Limits } from '../../config/types.js'
import { limitExceeded } from '../../errors.js'
import { maxParts } from '../../limits/operations.js'
import type { EncodedRow } from '../../plan/block.js'
import { type Chain, isCut, stopsAlong } from '../../plan/oversize/chain.js'
import { identityOf } from '../../plan/oversize/prefilter.js'
import type { Hop, JoinPath } from '../../plan/plan.js'
import { allRows } from '../../plan/rows/join-path.js'
import { TRUE } from '../../plan/terms.js'

/** Gives the encoded values of terms of the rows along a path, for each of its routes. */
export type SelectAlong = (path: JoinPath, terms: Chain['carried']) => Promise<EncodedRow[]>

/**
 * A route from one row to another, each by the JSON of its identity, with what the chain carries of the rows on the
 * way.
 */
interface Way {
  readonly from: string
  readonly to: string
  readonly encodedRow: EncodedRow
}

export async function readChain(chain: Chain, limits: Limits, select: SelectAlong): Promise<EncodedRow[]> {
  const places: number[] = []
  let ways: Way[] | undefined
  let [origin, first] = [chain.origin, 0]
  for (const hops of legsOf(chain.hops)) {
    const stops = stopsAlong(hops)
    const { entity } = stops.at(-1)!
    const starts = identityOf(origin).map((term) => ({ stop: 0, term }))
    const ends = identityOf(entity).map((term) => ({ stop: stops.length, term }))
    const carried = chain.carried.flatMap(({ stop, term }, place) => {
      if (stop < (ways ? first + 1 : 0) || stop > first + stops.length) return []
      places.push(place)
      return { stop: stop - first, term }
    })
    const start: Hop = { join: { kind: 'all' }, source: allRows(origin) }
    const path = { guard: TRUE, hops: [start, ...hops], dedupe: false, where: TRUE }
    const leg = (await select(path, [...starts, ...ends, ...carried])).map((encodedRow) => ({
      from: JSON.stringify(encodedRow.splice(0, starts.length)),
      to: JSON.stringify(encodedRow.splice(0, ends.length)),
      encodedRow,
    }))
    ways = ways ? joined(ways, leg, limits) : leg
    if (chain.distinct) ways = [...new Map(ways.map((way) => [JSON.stringify([way.to, way.encodedRow]), way])).values()]
    ;[origin, first] = [entity, first + stops.length]
  }
  const positions = chain.carried.map((_, place) => places.indexOf(place))
  return ways!.map(({ encodedRow }) => positions.map((position) => encodedRow[position]!))
}

/** The hops of each statement. */
function legsOf(hops: readonly Hop[]): Hop[][] {
  const ends = hops.flatMap(({ source }, i) => (isCut(source.entity) ? [i + 1] : []))
  return ends.map((end, i) => hops.slice(ends[i - 1] ?? 0, end))
}

function joined(ways: readonly Way[], leg: readonly Way[], limits: Limits): Way[] {
  const onwards = new Map<string, Way[]>()
  for (const way of leg) (onwards.get(way.from) ?? onwards.set(way.from, []).get(way.from)!).push(way)
  let size = 0
  return ways.flatMap(({ from, to, encodedRow }) =>
    (onwards.get(to) ?? []).map((next) => {
      size += Math.max(encodedRow.length + next.encodedRow.length, 1)
      if (size > maxParts(limits)) throw limitExceeded('listSize', limits.listSize, 'The routes of a long chain')
      return { from, to: next.to, encodedRow: [...encodedRow, ...next.encodedRow] }
    }),
  )
}
