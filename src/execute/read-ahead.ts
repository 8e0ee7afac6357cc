// Runs the statements that a plan waits for: parts of filters and orders that one statement cannot hold.
import type { ReadRequest, Texts } from '../db/driver.js'
import { Failure } from '../db/failure.js'
import { BlockBuilder } from '../plan/block.js'
import { rootPath } from '../plan/path.js'
import type { Filter, Path, Term } from '../plan/plan.js'
import type { Planning } from '../plan/planning.js'
import { type Prefilter, weightOf } from '../plan/prefilter.js'
import type { Presort } from '../plan/presort.js'
import { junction } from '../plan/terms.js'
import { chunks } from '../sql/fragments.js'
import type { Run } from './run.js'

/** By `weightOf`, some 700 comparisons. The time that engines take to plan more grows faster than their number. */
const FILTER_WEIGHT = 50_000
const ORDER_WEIGHT = 3_000

const REASON = 'A filter or an order was too large for one statement, so a part of it was read ahead.'

type Wires = (string | null)[]
/** Gives the wires of some terms, for each row of a path. */
type Select = (path: Path, terms: readonly Term[]) => Promise<Wires[]>

/** Fills in the lists of keys that a plan waits for. All of their statements together have one `timeoutMs`. */
export async function readAhead(
  run: Run,
  p: Planning,
  read: (request: ReadRequest, reason: string) => Promise<Texts>,
): Promise<void> {
  const deadline = performance.now() + p.limits.timeoutMs
  const select: Select = async (path, terms) => {
    if (performance.now() > deadline) throw new Failure('timeout')
    const cells = new BlockBuilder()
    const wiresOf = cells.wires(terms)
    const { block } = cells
    const statement = run.runtime.statements.for(
      { kind: 'rows', listing: { path, order: [], block }, lock: false },
      { wideSorts: true, wholeSeeds: true },
    )
    const texts = new Set(await read({ ...statement.request(p.values), name: undefined }, REASON))
    return [...texts].map((text) => wiresOf(run.parse(text, block), 0))
  }
  // In order, since each may use the keys of those before it.
  for (const wanted of p.ahead ?? []) await ('bits' in wanted ? rank(p, wanted, select) : filter(p, wanted, select))
}

async function filter(
  p: Planning,
  { sources, identity, alternatives, found }: Prefilter,
  select: Select,
): Promise<void> {
  const rows = new Map<string, Wires>()
  const parts = Math.ceil(weightOf(p, junction('or', alternatives)) / FILTER_WEIGHT)
  for (const source of sources) {
    await inParts(alternatives, parts, async (some: readonly Filter[]) => {
      for (const row of await select(rootPath(source, junction('or', some)), identity))
        rows.set(JSON.stringify(row), row)
    })
  }
  p.values[found] = asParam([...rows.values()], identity)
}

async function rank(
  p: Planning,
  { source, identity, keys, weight, bits, values }: Presort,
  select: Select,
): Promise<void> {
  // A row that comes or goes between two statements is left with the first rank.
  let rows: Map<string, { identity: Wires; rank: number }> | undefined
  const parts = Math.ceil(weight / ORDER_WEIGHT)
  await inParts(keys, parts, async (order) => {
    const shown = values ? order.map(({ term }) => term) : []
    const read = await select(rootPath(source), [...identity, { kind: 'rank', order }, ...shown])
    const ranked = read.flatMap((wires) => {
      const own = wires.slice(0, identity.length)
      const name = JSON.stringify(own)
      const before = rows ? rows.get(name)?.rank : 0
      if (before === undefined) return []
      values?.set(name, [...(values.get(name) ?? []), ...wires.slice(identity.length + 1)])
      return { name, identity: own, before, now: Number(wires[identity.length]), rank: 0 }
    })
    ranked.sort((a, b) => a.before - b.before || a.now - b.now)
    for (const [i, row] of ranked.entries()) {
      const last = ranked[i - 1]
      if (last) row.rank = last.rank + Number(last.before !== row.before || last.now !== row.now)
    }
    rows = new Map(ranked.map((row) => [row.name, row]))
  })
  for (const [i, bit] of bits.entries()) {
    const having = [...rows!.values()].filter((row) => (row.rank >> (bits.length - 1 - i)) & 1)
    p.values[bit] = asParam(
      having.map((row) => row.identity),
      identity,
    )
  }
}

/** Works through the items in order, in that many parts, and in smaller ones where the engine cannot manage one. */
async function inParts<T>(
  items: readonly T[],
  parts: number,
  work: (some: readonly T[]) => Promise<void>,
): Promise<void> {
  for (const some of chunks(items, Math.ceil(items.length / parts))) {
    try {
      await work(some)
    } catch (error) {
      if (!(error instanceof Failure) || error.reason !== 'tooComplex' || some.length === 1) throw error
      await inParts(some, 2, work)
    }
  }
}

function asParam(rows: readonly Wires[], identity: readonly Term[]): unknown {
  return identity.length > 1 ? rows : rows.flat()
}
