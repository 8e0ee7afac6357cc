// Runs the statements that a plan waits for: parts of filters, orders and chains that one statement cannot hold.

import type { ReadRequest, Texts } from '../../db/driver.js'
import { Failure } from '../../failure.js'
import { BlockBuilder, type EncodedRow } from '../../plan/block.js'
import type { PlanContext } from '../../plan/context.js'
import { type Prefilter, weightOf } from '../../plan/oversize/prefilter.js'
import type { Presort } from '../../plan/oversize/presort.js'
import { isOversize, retrying, type Strategy } from '../../plan/oversize/strategies.js'
import type { Filter, JoinPath, Term } from '../../plan/plan.js'
import { rootPath } from '../../plan/rows/join-path.js'
import { combine } from '../../plan/terms.js'
import { chunks } from '../../sql/fragments.js'
import type { RequestState } from '../request-state.js'
import type { Compiled } from '../statements.js'
import { readChain, type SelectAlong } from './prefetch-chain.js'

/**
 * The heaviest filter in one statement, by `weightOf`: some 700 comparisons. The time that engines take to plan more
 * grows faster than their number.
 */
const FILTER_WEIGHT = 50_000
const ORDER_WEIGHT = 3_000

const PREFETCH: Strategy = { split: 'never', prefetch: true, wideSorts: true, seedFromFullTable: true }
const REASON = 'A filter, an order or a chain was too large for one statement, so a part of it was read ahead.'

/** Gives the distinct encoded values of some terms, for the rows of a path. */
type Select = (path: JoinPath, terms: readonly Term[], strategy: Strategy) => Promise<EncodedRow[]>

/**
 * Fills in the lists of keys that a plan waits for, and gives the values that its statement is to run with.
 * All of these reads together have one `timeoutMs`.
 */
export async function prefetch(
  state: RequestState,
  p: PlanContext,
  statement: Compiled,
  read: (request: ReadRequest, reason: string) => Promise<Texts>,
): Promise<unknown[]> {
  const deadline = performance.now() + p.limits.timeoutMs
  const rowsOf = async (path: JoinPath, { block }: BlockBuilder, strategy: Strategy) => {
    if (performance.now() > deadline) throw new Failure('timeout')
    const own = state.runtime.statements.for(
      { kind: 'rows', listing: { path, order: [], block }, lock: false },
      strategy,
      p.values.length,
    )
    return read({ ...own.request(await valuesFor(own)), name: undefined }, REASON)
  }
  const select: Select = async (path, terms, strategy) => {
    const cells = new BlockBuilder()
    const encodeRow = cells.encoder(terms)
    return [...new Set(await rowsOf(path, cells, strategy))].map((text) => encodeRow(state.parse(text, cells.block), 0))
  }
  const selectAlong: SelectAlong = async (path, carried) => {
    const cells = new BlockBuilder()
    const encodeRow = cells.encoder(
      carried.map(({ term }) => term),
      carried.map(({ stop }) => cells.join({ stop })),
    )
    return (await rowsOf(path, cells, { ...PREFETCH, prefetchChains: true })).map((text) =>
      encodeRow(state.parse(text, cells.block), 0),
    )
  }
  const valuesFor = async ({ chains }: Compiled): Promise<unknown[]> => {
    if (chains.length === 0) return p.values
    const values = [...p.values]
    for (const chain of chains) values.push(await readChain(chain, p.limits, selectAlong))
    return values
  }
  // In order, since each prefetch may use the keys of those before it.
  for (const wanted of p.prefetches) await ('bits' in wanted ? rank(p, wanted, select) : filter(p, wanted, select))
  return valuesFor(statement)
}

async function filter(
  p: PlanContext,
  { sources, identity, alternatives, found }: Prefilter,
  select: Select,
): Promise<void> {
  const rows = new Map<string, EncodedRow>()
  const parts = Math.ceil(weightOf(p, combine('or', alternatives)) / FILTER_WEIGHT)
  for (const source of sources) {
    await inParts(alternatives, parts, async (some: readonly Filter[], strategy) => {
      for (const row of await select(rootPath(source, combine('or', some)), identity, strategy))
        rows.set(JSON.stringify(row), row)
    })
  }
  p.values[found] = asParam([...rows.values()], identity)
}

async function rank(
  p: PlanContext,
  { source, identity, keys, weight, bits, values }: Presort,
  select: Select,
): Promise<void> {
  // A row that comes or goes between two statements is left with the first rank.
  let rows: Map<string, { identity: EncodedRow; rank: number }> | undefined
  const parts = Math.ceil(weight / ORDER_WEIGHT)
  await inParts(keys, parts, async (order, strategy) => {
    const shown = values ? order.map(({ term }) => term) : []
    const read = await select(rootPath(source), [...identity, { kind: 'rank', order }, ...shown], strategy)
    const ranked = read.flatMap((encodedRow) => {
      const own = encodedRow.slice(0, identity.length)
      const name = JSON.stringify(own)
      const before = rows ? rows.get(name)?.rank : 0
      if (before === undefined) return []
      values?.set(name, [...(values.get(name) ?? []), ...encodedRow.slice(identity.length + 1)])
      return { name, identity: own, before, now: Number(encodedRow[identity.length]), rank: 0 }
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

/** Works through the items in order, in that many parts, and in smaller parts where the engine cannot manage one. */
async function inParts<T>(
  items: readonly T[],
  parts: number,
  work: (some: readonly T[], strategy: Strategy) => Promise<void>,
): Promise<void> {
  for (const some of chunks(items, Math.ceil(items.length / parts))) {
    const instead = (error: unknown) =>
      some.length > 1 && isOversize(error) && error.reason === 'tooComplex' ? inParts(some, 2, work) : undefined
    await retrying(PREFETCH, (strategy) => work(some, strategy), { instead })
  }
}

function asParam(rows: readonly EncodedRow[], identity: readonly Term[]): unknown {
  return identity.length > 1 ? rows : rows.flat()
}
