// The rows at the end of a join path, regardless of the route to them.
import { sql } from 'kysely'
import type { Hops, Walk } from '../../plan/plan.js'
import { TRUE } from '../../plan/terms.js'
import type { Compiler } from '../compiler.js'
import { addWeight, type Seed } from '../derive.js'
import { ref } from '../fragments.js'
import { follow, followHops } from '../join-path.js'
import { isPrefetched } from '../oversize/chain.js'
import { type Row, Scope } from '../scope.js'
import { columnsOf, tagNames } from './recursion.js'
import { openWalked, walkSql } from './walk.js'

/** A walk by a path column or a closure table has its seed's SQL twice, so walks after this many use recursion. */
const MAX_STORED = 4
/** Where recursions inside each other are limited: how many there may be once seeds come from full tables. */
const FEWER_WALKS = 4
const TABLES_OF_WALK = 4

/**
 * The rows at a path's end, as the seed of whatever follows. A row may be among them several times.
 * Each walk multiplies the routes, so a second one starts from all rows before it together, and forgets which led where.
 */
export function endsOf(c: Compiler, seed: () => Seed, { guard, hops }: Hops): Seed {
  const walks = hops.flatMap(({ join }, i) => (join.kind === 'walk' && join.direction !== 'both' ? [i] : []))
  const { nestedWalks } = c.dialect.limits
  const most = nestedWalks && c.strategy.seedFromFullTable ? FEWER_WALKS : (nestedWalks ?? Infinity)
  const cut = walks.length > most ? walks.at(-most)! : 0
  const isAhead = isPrefetched(c, undefined, hops)
  if (!isAhead && cut > 0 && [hops[cut - 1]!, hops.at(-1)!].every(({ source }) => source.entity.key.length > 0))
    return inTwo(c, seed(), { guard, hops }, cut)
  if (isAhead || walks.length < 2 || cut > 0) {
    const start = seed()
    return { ...start, origin: followHops(c, start.scope, start.origin, { guard, hops }, true) }
  }

  const at = walks.at(-1)!
  const starts: Seed[] = []
  const before = () => {
    starts.push(endsOf(c, seed, { guard, hops: hops.slice(0, at) }))
    return starts.at(-1)!
  }
  const { join, source } = hops[at]!
  const walk = { ...(join as Walk), plain: walks.length > MAX_STORED }
  const walked = walkSql(c, before, walk)
  const [alias, tags] = [c.alias(`${source.entity.table.name}_reached`), tagNames(starts[0]!)]
  const scope = new Scope(starts[0]!.scope.parent)
  scope.add(sql`(select distinct ${sql.raw([...tags, 'id'].join(', '))} from (${walked}) r) ${sql.raw(alias)}`)
  for (const start of starts) addWeight(scope, start.scope.weight)
  const row = openWalked(c, scope, source, walk, ref(alias, 'id'))
  const rest = hops.slice(at + 1)
  const origin = rest.length > 0 ? followHops(c, scope, row, { guard: TRUE, hops: rest }) : row
  return { scope, origin, tags: columnsOf(alias, tags) }
}

/** The hops before `cut` and those from it on, side by side. */
function inTwo(c: Compiler, start: Seed, { guard, hops }: Hops, cut: number): Seed {
  const { scope } = start
  const part = (from: Row, some: Hops) => follow(c, scope, from, { ...some, dedupe: true, where: TRUE })
  const middle = part(start.origin, { guard, hops: hops.slice(0, cut) })
  // Decorrelation copies the first part into the second, unless the first is heavy and the second may start from all
  // rows instead.
  addWeight(scope, cut * TABLES_OF_WALK)
  return { ...start, origin: part(middle, { guard: TRUE, hops: hops.slice(cut) }) }
}
