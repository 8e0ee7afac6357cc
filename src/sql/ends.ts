// Where a path leads, whatever the route.
import { sql } from 'kysely'
import type { Walk } from '../plan/plan.js'
import { TRUE } from '../plan/terms.js'
import type { Compiler } from './compiler.js'
import { addWeight, type Seed } from './derive.js'
import { ref } from './fragments.js'
import { followHops, type Hops } from './path.js'
import { Scope } from './scope.js'
import { openWalked, walkSql } from './walk.js'
import { columnsOf, tagNames } from './walk-recursion.js'

/** A walk by a path column or a closure table states its seed twice, so later ones recurse. */
const MAX_STORED = 4

/**
 * The rows at a path's end, as the seed of whatever follows. A row may be among them several times.
 * Each walk multiplies the routes, so a second one starts from all rows before it together, and forgets which led where.
 */
export function endsOf(c: Compiler, seed: () => Seed, { guard, hops }: Hops): Seed {
  const walks = hops.flatMap(({ link }, i) => (link.kind === 'walk' && link.direction !== 'both' ? [i] : []))
  // The last resort nests less deeply.
  if (walks.length < 2 || c.demands.wholeSeeds) {
    const start = seed()
    return { ...start, origin: followHops(c, start.scope, start.origin, { guard, hops }) }
  }

  const at = walks.at(-1)!
  const starts: Seed[] = []
  const before = () => {
    starts.push(endsOf(c, seed, { guard, hops: hops.slice(0, at) }))
    return starts.at(-1)!
  }
  const { link, source } = hops[at]!
  const walk = { ...(link as Walk), plain: walks.length > MAX_STORED }
  const walked = walkSql(c, before, walk)
  const [alias, tags] = [c.alias('d'), tagNames(starts[0]!)]
  const scope = new Scope(starts[0]!.scope.parent)
  scope.add(sql`(select distinct ${sql.raw([...tags, 'id'].join(', '))} from (${walked}) r) ${sql.raw(alias)}`)
  for (const start of starts) addWeight(scope, start.scope.weight)
  const row = openWalked(c, scope, source, walk, ref(alias, 'id'))
  const rest = hops.slice(at + 1)
  const origin = rest.length > 0 ? followHops(c, scope, row, { guard: TRUE, hops: rest }) : row
  return { scope, origin, tags: columnsOf(alias, tags) }
}
