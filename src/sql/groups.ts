import { sql } from 'kysely'
import { derivedType } from '../catalog.js'
import type { Grouping } from '../plan/plan.js'
import { TRUE, typeOfAggregate } from '../plan/terms.js'
import { measureCell } from './block.js'
import type { Compiler } from './compiler.js'
import { derive, groupByFirst, type Seed, selectTagged } from './derive.js'
import type { SortTerm } from './dialects/dialect.js'
import { paging } from './dialects/shared.js'
import { filterSql } from './filter.js'
import { named, optional, ref, type Sql } from './fragments.js'
import { follow } from './join-path.js'
import { type Row, Scope } from './scope.js'
import { checkedSort, firstCut, ranked } from './sort.js'
import { aggregateSql } from './term.js'
import { valueSql } from './value.js'

/**
 * A GROUP BY as a list: for each group, the cells of its keys and then of its aggregates.
 *
 * ```
 * postsGroups(by: [STATUS]) { key { status } count }
 *
 * '[' || array_to_string(array(
 *   select concat_ws(',', to_json(g.key_0), g.measure_0)
 *   from (select status as key_0, count(*) as measure_0 from posts group by 1) g
 *   order by g.key_0 nulls last), ',') || ']'
 * ```
 */
export function groupsSql(c: Compiler, origin: Row | undefined, grouping: Grouping): Sql {
  const { dialect } = c
  const { path, by, measures, having, limit } = grouping
  const sortAggregates = grouping.order.flatMap((key) => (typeof key.by === 'number' ? [] : key.by))
  const isPacked = by.length + measures.length > (dialect.limits.columns ?? Infinity) && measures.length > 0
  let isLimited = false
  const grouped = (start: Omit<Seed, 'origin'> & { origin?: Row }): Sql => {
    const row = follow(c, start.scope, start.origin, path)
    const keys = by.map(({ value }) => dialect.comparable(valueSql(c, row, value), value.type))
    const each = measures.map(({ aggregate }) => aggregateSql(c, row, aggregate))
    const values = isPacked ? [dialect.row(each.map((value, i) => measureCell(c, value, measures[i]!)))] : each
    const sorts = sortAggregates.map((aggregate) => aggregateSql(c, row, aggregate))
    const columns = selectTagged(start, [
      ...named(keys, 'key_'),
      ...named(values, 'measure_'),
      ...named(sorts, 'sort_'),
    ])
    const condition = optional(having !== TRUE, () => sql` having ${filterSql(c, row, having)}`)
    const groups = sql`select ${columns}${start.scope.body()}${groupByFirst(start.tags.length + keys.length)}${condition}`
    // With tags it holds the groups of many origins, and the list applies the limit.
    isLimited = start.tags.length === 0
    const order = groupOrder(c, grouping, (name) => sql.raw(name))
    if (!isLimited) return groups
    const first = (rows: Sql, count: number) =>
      sql`select * from (${rows}) g${dialect.orderBy(order)}${paging({ limit: count })}`
    const cut = firstCut(c, { limit })
    return first(cut ? first(groups, cut) : groups, limit)
  }

  const scope = new Scope(origin?.scope)
  const alias = origin ? derive(c, scope, origin, 'groups', (seed) => grouped(seed())) : c.alias('groups')
  if (!origin) scope.add(sql`(${grouped({ scope: new Scope(), tags: [] })}) ${sql.raw(alias)}`)
  const cells = [
    ...by.map(({ value, number }, i) => dialect.cell(ref(alias, `key_${i}`), value.type, number)),
    ...(isPacked
      ? [ref(alias, 'measure_0')]
      : measures.map((measure, i) => measureCell(c, ref(alias, `measure_${i}`), measure))),
  ]
  const order = groupOrder(c, grouping, (name) => ref(alias, name))
  if (limit === 0) scope.where.push(sql`1 = 0`)
  return dialect.list({
    row: dialect.row(cells),
    body: scope.body(),
    order,
    limit: isLimited || limit === 0 ? undefined : limit,
  })
}

/** The client's order, and then the keys. `column` refers to a column of the grouped rows. */
function groupOrder(c: Compiler, { by, order }: Grouping, column: (name: string) => Sql): SortTerm[] {
  let aggregates = 0
  const keys = [...order, ...by.map((_, i) => ({ by: i, descending: false, nullsFirst: false }))].map((key) =>
    typeof key.by === 'number'
      ? { ...key, name: `key_${key.by}`, type: by[key.by]!.value.type }
      : { ...key, name: `sort_${aggregates++}`, type: derivedType(typeOfAggregate(key.by)) },
  )
  const terms = keys.map(
    ({ name, type, descending, nullsFirst }): SortTerm => ({
      sql: ranked(c, column(name), type),
      descending,
      nulls: nullsFirst ? 'first' : 'last',
    }),
  )
  return checkedSort(
    c,
    terms,
    keys.map(({ type }) => type),
    true,
  )
}
