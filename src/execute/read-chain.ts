// Reads the routes of a chain: each hop for its whole table, joined to those before it here.
import type { Limits } from '../config/types.js'
import { limitExceeded } from '../errors.js'
import type { Wires } from '../plan/block.js'
import { type Chain, isCut, stopsAlong } from '../plan/chain.js'
import { wholeTable } from '../plan/path.js'
import type { Hop, Path } from '../plan/plan.js'
import { identityOf } from '../plan/prefilter.js'
import { TRUE } from '../plan/terms.js'
import { maxParts } from './operation-limits.js'

/** Gives the wires of terms of the rows along a path, for each of its routes. */
export type SelectAlong = (path: Path, terms: Chain['carried']) => Promise<Wires[]>

/** From one row to another, each by the JSON of its identity, with what the chain carries of the rows on the way. */
interface Way {
  readonly from: string
  readonly to: string
  readonly wires: Wires
}

export async function readChain(chain: Chain, limits: Limits, select: SelectAlong): Promise<Wires[]> {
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
    const start: Hop = { link: { kind: 'all' }, source: wholeTable(origin) }
    const path = { guard: TRUE, hops: [start, ...hops], dedupe: false, where: TRUE }
    const leg = (await select(path, [...starts, ...ends, ...carried])).map((wires) => ({
      from: JSON.stringify(wires.splice(0, starts.length)),
      to: JSON.stringify(wires.splice(0, ends.length)),
      wires,
    }))
    ways = ways ? joined(ways, leg, limits) : leg
    if (chain.distinct) ways = [...new Map(ways.map((way) => [JSON.stringify([way.to, way.wires]), way])).values()]
    ;[origin, first] = [entity, first + stops.length]
  }
  const positions = chain.carried.map((_, place) => places.indexOf(place))
  return ways!.map(({ wires }) => positions.map((position) => wires[position]!))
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
  return ways.flatMap(({ from, to, wires }) =>
    (onwards.get(to) ?? []).map((next) => {
      size += Math.max(wires.length + next.wires.length, 1)
      if (size > maxParts(limits)) throw limitExceeded('listSize', limits.listSize, 'The routes of a long chain')
      return { from, to: next.to, wires: [...wires, ...next.wires] }
    }),
  )
}
