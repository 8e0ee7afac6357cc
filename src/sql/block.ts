import { sql } from 'kysely'
import type { KeyJoin } from '../model/model.js'
import type { Content, Grouping, JoinPath, Measure, QueryBlock } from '../plan/plan.js'
import { and, TRUE, typeOfAggregate, typeOfTerm } from '../plan/terms.js'
import type { Compiler } from './compiler.js'
import { derive, groupByFirst, type Seed, selectTagged } from './derive.js'
import type { SortTerm } from './dialects/dialect.js'
import { paging } from './dialects/shared.js'
import { filterSql } from './filter.js'
import { named, ref, type Sql } from './fragments.js'
import { follow } from './join-path.js'
import { listSql } from './list.js'
import { type Row, Scope } from './scope.js'
import { checkedSort, firstCut, ranked } from './sort.js'
import { openOptional } from './table.js'
import { aggregateSql, termSql } from './term.js'
import { pairSql, valueSql } from './value.js'

/** A row of a block. `presence` is a value that is null when a joined row is absent. */
interface Joined {
  readonly row: Row | undefined
  readonly presence?: Sql
}

/**
 * The text of one row: its cells, with commas between them. Adds the block's joins to the row's scope.
 *
 * ```
 * { title author { name } }
 *
 * concat_ws(',', to_json(p.title), to_json(u.name))
 * -- added to the scope: left join users u on u.id = p.user_id
 * ```
 */
export function blockSql(c: Compiler, own: Row | undefined, block: QueryBlock, first: readonly Sql[] = []): Sql {
  const rows: Joined[] = [{ row: own }]
  for (const join of block.joins)
    rows.push('stop' in join ? { row: own!.stops![join.stop] } : joinOne(c, rows[join.row]!.row!, join.path))
  const cells = block.cells.map(({ row: index, content }) => {
    const { row, presence } = rows[index]!
    if (content.kind !== 'present' && (content.kind !== 'term' || content.term.kind !== 'value')) c.requireRoom()
    const cell = contentSql(c, row, content)
    const isColumn = content.kind === 'term' && content.term.kind === 'value' && content.term.value.kind === 'column'
    return presence && !isColumn ? sql`case when ${presence} is null then 'null' else ${cell} end` : cell
  })
  return c.dialect.row([...first, ...(cells.length > 0 ? cells : [sql`'1'`])])
}

function joinOne(c: Compiler, from: Row, { guard, hops, where }: JoinPath): Joined {
  const { join, source } = hops[0]!
  const { pairs } = join as KeyJoin
  const guards = guard === TRUE ? [] : [filterSql(c, from, guard)]
  const row = openOptional(c, from.scope, { ...source, filter: and(source.filter, where) }, (to) => [
    ...pairs.map((pair) => pairSql(c, from, to, pair)),
    ...guards,
  ])
  return { row, presence: valueSql(c, row, pairs[0]![1]) }
}

function contentSql(c: Compiler, row: Row | undefined, content: Content): Sql {
  switch (content.kind) {
    case 'present':
      return sql`'1'`
    case 'term':
      return c.dialect.cell(termSql(c, row, content.term, false), typeOfTerm(content.term), content.number ?? false)
    case 'list':
      return listSql(c, row, content.listing)
    case 'groups':
      return groupsSql(c, row, content.grouping)
    case 'measures': {
      const scope = new Scope(row?.scope)
      const end = follow(c, scope, row, content.path)
      const cells = content.measures.map((measure) => measureCell(c, aggregateSql(c, end, measure.aggregate), measure))
      return sql`(select ${c.dialect.concat([sql`'['`, c.dialect.row(cells), sql`']'`])}${scope.body()})`
    }
  }
}

function measureCell({ dialect }: Compiler, value: Sql, { aggregate, number }: Measure): Sql {
  return dialect.cell(value, typeOfAggregate(aggregate), number)
}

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
function groupsSql(c: Compiler, origin: Row | undefined, { path, by, measures, limit }: Grouping): Sql {
  const { dialect } = c
  const sortedBy = (keys: readonly Sql[]) =>
    checkedSort(
      c,
      keys.map((key): SortTerm => ({ sql: key, descending: false, nulls: 'last' })),
      by.map(({ value }) => value.type),
      true,
    )
  const isPacked = by.length + measures.length > (dialect.limits.columns ?? Infinity) && measures.length > 0
  let isLimited = false
  const grouped = (start: Omit<Seed, 'origin'> & { origin?: Row }): Sql => {
    const row = follow(c, start.scope, start.origin, path)
    const keys = by.map(({ value }) => dialect.comparable(valueSql(c, row, value), value.type))
    const each = measures.map(({ aggregate }) => aggregateSql(c, row, aggregate))
    const values = isPacked ? [dialect.row(each.map((value, i) => measureCell(c, value, measures[i]!)))] : each
    const groups = sql`select ${selectTagged(start, [...named(keys, 'key_'), ...named(values, 'measure_')])}${start.scope.body()}${groupByFirst(start.tags.length + keys.length)}`
    // When decorrelated, the query holds the groups of many origins, and the list applies the limit.
    isLimited = start.tags.length === 0
    const order = sortedBy(by.map(({ value }, i) => ranked(c, sql.raw(`key_${i}`), value.type)))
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
  const order = sortedBy(by.map(({ value }, i) => ranked(c, ref(alias, `key_${i}`), value.type)))
  if (limit === 0) scope.where.push(sql`1 = 0`)
  return dialect.list({
    row: dialect.row(cells),
    body: scope.body(),
    order,
    limit: isLimited || limit === 0 ? undefined : limit,
  })
}
