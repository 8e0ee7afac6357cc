// A join path with more tables than one join may have.
import { sql } from 'kysely'
import type { Hop, HopJoin } from '../../plan/plan.js'
import type { Compiler } from '../compiler.js'
import { addWeight, asCteIfCostly, derive, selectTagged } from '../derive.js'
import { exposed, type Selection, selectList } from '../expose.js'
import { joinHops } from '../join-path.js'
import type { Row, Scope } from '../scope.js'

/** The most tables in one part, which leaves room for the joins of a query block. */
const PART_TABLES = 40

export function fitsOneJoin(c: Compiler, hops: readonly Hop[]): boolean {
  return hopsBeyond(hops, c.dialect.limits.joinTables ?? Infinity) === 0
}

/** All but the last hops become a derived table, which keeps every route and the rows on the way. */
export function followInParts(c: Compiler, scope: Scope, origin: Row, hops: readonly Hop[]): Row {
  const cut = hopsBeyond(hops, PART_TABLES)
  if (cut === 0) return joinHops(c, scope, origin, hops)
  const selection: Selection = { names: [], columns: [[]] }
  let end!: Row
  const alias = derive(c, scope, origin, 'route', (seed) => {
    const start = seed()
    end = followInParts(c, start.scope, start.origin, hops.slice(0, cut))
    const selected = () => selectTagged(start, [selectList(selection, 0)])
    return () => asCteIfCostly(c, sql`select ${selected()}${start.scope.body()}${c.dialect.barrier}`)
  })
  // Decorrelating a later hop may copy the whole derived table.
  if (c.dialect.limits.tables) addWeight(scope, end.scope.weight)
  return joinHops(c, scope, origin, hops.slice(cut), exposed(scope, alias, [end], selection).stops)
}

/** How many of the first hops must go, so that the others are at most so many tables. */
function hopsBeyond(hops: readonly Hop[], most: number): number {
  let tables = 0
  for (let i = hops.length; i > 0; i--) {
    tables += tablesOf(hops[i - 1]!.join)
    if (tables > most) return i
  }
  return 0
}

function tablesOf(join: HopJoin): number {
  if (join.kind === 'elements') return join.join.holder === 'from' ? 2 : 3
  if (join.kind === 'keys') return join.pairs.every(([, to]) => to.kind === 'path') ? 2 : 1
  return ['walk', 'union', 'siblings'].includes(join.kind) || (join.kind === 'first' && join.backwards) ? 2 : 1
}
