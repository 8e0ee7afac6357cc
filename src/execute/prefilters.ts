import type { ReadRequest, Texts } from '../db/driver.js'
import { Failure } from '../db/failure.js'
import { BlockBuilder } from '../plan/block.js'
import { rootPath } from '../plan/path.js'
import type { Filter, Source } from '../plan/plan.js'
import type { Planning } from '../plan/planning.js'
import { type Prefilter, weightOf } from '../plan/prefilter.js'
import { junction } from '../plan/terms.js'
import { chunks } from '../sql/fragments.js'
import type { Run } from './run.js'

/** By `weightOf`, some 700 comparisons. The time that engines take to plan more grows faster than their number. */
const STATEMENT_WEIGHT = 50_000

const REASON = 'A filter was too large for one statement, so a part of it was read ahead.'

type Read = (request: ReadRequest, reason: string) => Promise<Texts>

/** Fills in the lists of keys that a plan waits for. All of their statements together have one `timeoutMs`. */
export async function readPrefilters(run: Run, p: Planning, read: Read): Promise<void> {
  const deadline = performance.now() + p.limits.timeoutMs
  // In order, since a prefilter may use the keys of those before it.
  for (const prefilter of p.prefilters ?? []) {
    const tuples = await identities(run, p, prefilter, (request, reason) =>
      performance.now() > deadline ? Promise.reject(new Failure('timeout')) : read(request, reason),
    )
    p.values[prefilter.found] = prefilter.identity.length > 1 ? tuples : tuples.flat()
  }
}

async function identities(run: Run, p: Planning, prefilter: Prefilter, read: Read): Promise<(string | null)[][]> {
  const { sources, identity, alternatives } = prefilter
  const cells = new BlockBuilder()
  const wiresOf = cells.wires(identity)
  const { block } = cells
  const texts = new Set<string | null>()
  const tuples: (string | null)[][] = []

  const readAny = async (source: Source, filters: readonly Filter[]): Promise<void> => {
    const listing = { path: rootPath(source, junction('or', filters)), order: [], block }
    try {
      const request = run.runtime.statements.for({ kind: 'rows', listing, lock: false }).request(p.values)
      for (const text of await read({ ...request, name: undefined }, REASON)) {
        if (texts.has(text)) continue
        texts.add(text)
        tuples.push(wiresOf(run.parse(text, block), 0))
      }
    } catch (error) {
      if (!(error instanceof Failure) || error.reason !== 'tooComplex' || filters.length === 1) throw error
      for (const half of chunks(filters, Math.ceil(filters.length / 2))) await readAny(source, half)
    }
  }

  const statements = Math.ceil(weightOf(junction('or', alternatives)) / STATEMENT_WEIGHT)
  for (const some of chunks(alternatives, Math.ceil(alternatives.length / statements))) {
    for (const source of sources) await readAny(source, some)
  }
  return tuples
}
