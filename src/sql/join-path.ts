// Follows a join path. Selecting, filtering, sorting and counting all go through here, so each kind of step is written
// once.

import { sql } from 'kysely'
import type { Column } from '../catalog.js'
import { mayHaveZeroRoots } from '../model/hierarchy.js'
import type { KeyJoin, SiblingsJoin } from '../model/model.js'
import { isUnique } from '../model/relations/routes.js'
import { columnOf } from '../model/values.js'
import type { Hop, HopJoin, Hops, JoinPath, Source } from '../plan/plan.js'
import { POSITION } from '../plan/pseudo-columns.js'
import { allRows, hasPositions } from '../plan/rows/join-path.js'
import { TRUE } from '../plan/terms.js'
import type { Compiler } from './compiler.js'
import { addWeight, asCteIfCostly, type Build, derive, groupByFirst, lookUp, selectTagged } from './derive.js'
import { filterSql, restrict } from './filter.js'
import { allOf, named, ref, type Sql } from './fragments.js'
import { followElements, openByJsonKey, openElements } from './json-keys.js'
import { openListed } from './listed.js'
import { followPrefetched, isPrefetched } from './oversize/chain.js'
import { fitsOneJoin, followInParts } from './oversize/long-join.js'
import { type Row, Scope, withPseudoColumns } from './scope.js'
import { sortTerms } from './sort.js'
import { type Opening, open } from './table.js'
import { equalKeys, keyOf, lookupKey, pairSql, rowRef } from './value.js'
import { endsOf } from './walks/ends.js'
import { followWalk } from './walks/walk.js'

/** The number of hops past which a chain counts as long. */
const LONG_CHAIN = 10

/**
 * Adds the join path's tables and conditions to the scope, and returns the row at its end. The root has no origin.
 *
 * ```
 * users { posts { ... } }
 *
 * from posts p where p.user_id = u.id
 *
 * users { teams { ... } }, through a junction that may repeat a pair
 *
 * from (select t.code as key_0 from memberships m cross join teams t
 *       where m.user_id = u.id and t.code = m.team_code group by 1) teams_keys
 * cross join teams t2 where t2.code = teams_keys.key_0
 * ```
 */
export function follow(c: Compiler, scope: Scope, origin: Row | undefined, path: JoinPath): Row {
  const row = path.dedupe ? followOnce(c, scope, origin!, path) : followHops(c, scope, origin, path)
  restrict(c, row, path.where)
  return row
}

/** With `anyRoute`, it does not matter how often a row is reached. */
export function followHops(c: Compiler, scope: Scope, origin: Row | undefined, path: Hops, anyRoute = false): Row {
  const { guard, hops } = path
  if (guard !== TRUE) scope.ties.push(filterSql(c, origin!, guard))
  if (isPrefetched(c, origin, hops)) return followPrefetched(c, scope, origin!, hops, anyRoute)
  return fitsOneJoin(c, hops) ? joinHops(c, scope, origin!, hops) : followInParts(c, scope, origin!, hops)
}

/** `passed` are the rows between the origin and the first of the hops. */
export function joinHops(
  c: Compiler,
  scope: Scope,
  origin: Row,
  hops: readonly Hop[],
  passed: readonly Row[] = [],
): Row {
  // MySQL and MariaDB would take seconds to order so many tables.
  scope.seeks ||= c.dialect.orderedJoin !== undefined && hops.length > LONG_CHAIN
  c.stats.longestJoin = Math.max(c.stats.longestJoin, hops.length)
  const stops = [...passed]
  for (const hop of hops) stops.push(...followHop(c, scope, stops.at(-1) ?? origin, hop))
  return { ...stops.at(-1)!, stops }
}

/** Follows a join path without duplicates: selects the distinct keys at the path's end, then joins their rows. */
function followOnce(c: Compiler, scope: Scope, origin: Row, path: Hops): Row {
  const hasPosition = hasPositions(path)
  const source = allRows(path.hops.at(-1)!.source.entity)
  const build: Build = (seed) => {
    const end = endsOf(c, seed, path)
    const keys = named(keyOf(end.origin), 'key_')
    const columns = selectTagged(end, hasPosition ? [...keys, sql`min(${end.origin.column(POSITION)}) as n`] : keys)
    return sql`select ${columns}${end.scope.body()}${groupByFirst(end.tags.length + keys.length)}`
  }
  if (!hasPosition) return openFound(c, scope, origin, source, build)
  const alias = derive(c, scope, origin, `${source.entity.table.name}_keys`, build)
  return withPseudoColumns(openByKey(c, scope, source, alias), new Map([[POSITION, ref(alias, 'n')]]))
}

/** The rows whose keys a query selects as `key_0`, `key_1`, and so on. */
function openFound(c: Compiler, scope: Scope, origin: Row, source: Source, build: Build): Row {
  const found = lookUp(c, scope, origin, { source, columns: source.entity.key }, build)
  return found ?? openByKey(c, scope, source, derive(c, scope, origin, `${source.entity.table.name}_keys`, build))
}

function openByKey(c: Compiler, scope: Scope, source: Source, alias: string): Row {
  const on = (row: Row) =>
    equalKeys(
      keyOf(row),
      source.entity.key.map((_, i) => ref(alias, `key_${i}`)),
    )
  return open(c, scope, source, { on, by: source.entity.key, single: true })
}

/** Returns the rows that the hop passes, its end last. */
function followHop(c: Compiler, scope: Scope, from: Row, { join, source }: Hop): Row[] {
  const joinOn = (conditions: (to: Row) => Sql[]) => [open(c, scope, source, { on: conditions })]
  switch (join.kind) {
    case 'all':
      return source.within ? [openElements(c, scope, source, source.within)] : joinOn(() => [])
    case 'listed':
      return [openListed(c, scope, source, join.values, join.tuples)]
    case 'keys': {
      const conditions = (to: Row) => join.pairs.map((pair) => pairSql(c, from, to, pair))
      const [known, sought] = join.pairs[0]!
      if (sought.kind !== 'path' || join.pairs.some(([, to]) => to.kind !== 'path')) {
        const seeking =
          scope.seeks && from.scope === scope && !source.mirror ? seekBy(c, from, join, source) : undefined
        return [open(c, scope, source, { on: conditions, ...seeking })]
      }
      return [
        openByJsonKey(
          c,
          scope,
          source,
          { from, known, column: sought.column, place: { path: sought.path } },
          conditions,
        ),
      ]
    }
    case 'custom':
      return joinOn((to) => {
        const [self, other] = join.flipped ? [to, from] : [from, to]
        return [sql`(${c.embed(join.condition(rowRef(c, self), rowRef(c, other)))})`]
      })
    case 'siblings':
      return [followSiblings(c, scope, from, join, source)]
    case 'elements':
      return followElements(c, scope, from, join, source)
    case 'walk':
      return [followWalk(c, scope, from, join, source)]
    case 'union':
      return [followAny(c, scope, from, join.paths, source)]
    case 'first':
      return [followFirst(c, scope, from, join, source)]
  }
}

function followSiblings(c: Compiler, scope: Scope, from: Row, join: SiblingsJoin, source: Source): Row {
  const { entity, parentKey, key } = join.hierarchy
  let parent = from.column(parentKey)
  // A root's parent key is null or 0. Looking each up separately keeps the index, which an OR would lose.
  const hasTwoSpellings = parentKey.nullable && mayHaveZeroRoots(join.hierarchy)
  if (hasTwoSpellings) {
    const zeroFor = ({ type }: Column) => c.dialect.operand(sql`'0'`, type)
    const [alias, zero, lookup] = [c.alias('root_keys'), zeroFor(parentKey), new Scope()]
    open(c, lookup, allRows(entity), { on: (row) => [sql`${row.column(key)} = ${zeroFor(key)}`], single: true })
    const isOwn = sql`${ref(alias, 'own')} = 1`
    scope.add(sql`(select 1 as own union all select 0) ${sql.raw(alias)}`)
    scope.where.push(
      sql`(${isOwn} or (coalesce(${parent}, ${zero}) = ${zero} and not exists (select 1${lookup.body()})))`,
    )
    parent = sql`case when ${isOwn} then ${parent} when ${parent} is null then ${zero} end`
  }
  return open(c, scope, source, {
    on: (to) => [
      // An absent row has no parent either, and must not pass for a root.
      sql`${from.column(key)} is not null`,
      c.dialect.isNotDistinct(to.column(parentKey), parent),
      ...(join.includeSelf ? [] : [sql`${to.column(key)} <> ${from.column(key)}`]),
    ],
    by: hasTwoSpellings ? [parentKey] : undefined,
  })
}

function seekBy(c: Compiler, from: Row, { pairs }: KeyJoin, { entity }: Source): Opening {
  const by = pairs.flatMap(([, to]) => columnOf(to) ?? [])
  const [known, to] = pairs[0]!
  const isProbe = pairs.length === 1 && ['int', 'uuid'].includes(to.type.kind) && isUnique(entity.table, by, [])
  return { by, sought: isProbe ? lookupKey(c, from, known, to) : undefined }
}

function followAny(c: Compiler, scope: Scope, from: Row, paths: readonly Hops[], source: Source): Row {
  return openFound(c, scope, from, source, (seed) => {
    const branches = paths.map((path) => {
      const end = endsOf(c, seed, path)
      const keys = named(keyOf(end.origin), 'key_')
      return sql`select ${sql.raw(paths.length === 1 ? 'distinct ' : '')}${selectTagged(end, keys)}${end.scope.body()}`
    })
    const query = sql.join(branches, sql` union `)
    return paths.some(({ hops }) => hops.length > LONG_CHAIN) ? asCteIfCostly(c, query) : query
  })
}

function followFirst(c: Compiler, scope: Scope, from: Row, join: HopJoin & { kind: 'first' }, source: Source): Row {
  const { backwards } = join
  if (!backwards) return open(c, scope, source, { on: (to) => [isFirst(c, scope, from, to, join)] })
  const to = followAny(c, scope, from, [backwards], source)
  scope.ties.push(isFirst(c, scope, to, from, join))
  return to
}

function isFirst(
  c: Compiler,
  within: Scope,
  origin: Row,
  candidate: Row,
  { path, order }: HopJoin & { kind: 'first' },
): Sql {
  const scope = new Scope(origin.scope)
  const row = follow(c, scope, origin, path)
  const [keys, sorted] = [keyOf(row), c.dialect.orderBy(sortTerms(c, row, order))]
  // The subquery has been decorrelated, so it holds a copy of the enclosing scopes. Decorrelating `within` will repeat
  // that copy.
  if (c.dialect.correlation === 'none' && scope.standalone) addWeight(within, scope.weight * keys.length)
  const first = (key: Sql) => sql`(select ${key}${scope.body()}${sorted} limit 1)`
  return allOf(equalKeys(keyOf(candidate), keys.map(first)))
}
