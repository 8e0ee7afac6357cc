// A page as a derived table.
import { sql } from 'kysely'
import { isIndexed } from '../catalog.js'
import { columnOf } from '../model/values.js'
import type { Filter, Listing, Term } from '../plan/plan.js'
import { and, combine, FALSE, isNull, not, TRUE } from '../plan/terms.js'
import type { Compiler } from './compiler.js'
import { addWeight } from './derive.js'
import type { ListParts, SortTerm } from './dialects/dialect.js'
import { paging } from './dialects/shared.js'
import { exposed, selectList } from './expose.js'
import { ref } from './fragments.js'
import { follow } from './join-path.js'
import { type Row, Scope } from './scope.js'
import { firstCut, sortTerms } from './sort.js'

/** The rows that a list's cells are read from, with the paging that is still to be done. */
export type Paged = Pick<ListParts, 'order' | 'limit' | 'offset'> & { readonly row: Row }

interface Part {
  readonly row: Row
  readonly order: readonly SortTerm[]
}

/**
 * Pages rows in a derived table, which gains each column that is read from its row. Several parts each give their own
 * first rows, and `merged` is the order of them all.
 *
 * ```
 * posts(orderBy: [{ votes: DESC }], limit: 2, offset: 1) { title }
 *
 * from (select p.votes as sort_0, p.id as sort_1, p.title as title_2
 *       from posts p where p.user_id = u.id order by 1 desc, 2 limit 2 offset 1) posts_page
 * ```
 */
export function derivedPage(
  c: Compiler,
  parts: readonly Part[],
  range: Pick<ListParts, 'limit' | 'offset'>,
  merged = parts[0]!.order,
): Paged {
  const { dialect } = c
  const scope = new Scope(parts[0]!.row.scope.parent)
  const alias = c.alias(`${parts[0]!.row.entity.table.name}_page`)
  const names = merged.map((_, i) => `sort_${i}`)
  const selection = { names, columns: parts.map(({ order }) => order.map((term) => term.sql)) }
  const byColumn = (table: string) => merged.map((term, i) => ({ ...term, sql: ref(table, names[i]!) }))
  const select = ({ row, order }: Part, i: number, page: typeof range) => {
    // Sorting by position spares PostgreSQL computing a subquery twice.
    const by = dialect.lateProjection ? order.map((term, n) => ({ ...term, sql: sql.raw(String(n + 1)) })) : order
    return sql`select ${selectList(selection, i)}${row.scope.body()}${dialect.orderBy(by)}${paging(page)}`
  }

  scope.add(() => {
    const cut = firstCut(c, range)
    if (parts.length === 1 && !cut) return sql`(${select(parts[0]!, 0, range)}) ${sql.raw(alias)}`
    const each = parts.map(
      (part, i) => sql`select * from (${select(part, i, { limit: cut ?? range.limit! + (range.offset ?? 0) })}) part`,
    )
    return sql`(select * from (${sql.join(each, sql` union all `)}) parts${dialect.orderBy(byColumn('parts'))}${paging(range)}) ${sql.raw(alias)}`
  })
  for (const { row } of parts) addWeight(scope, row.scope.weight)
  // With a LIMIT, PostgreSQL sorts first and builds the cells afterwards, instead of sorting them.
  const limit = dialect.lateProjection ? range.limit : undefined
  const rows = parts.map(({ row }) => row)
  return { row: exposed(scope, alias, rows, selection), order: byColumn(alias), limit }
}

export function startsWithNullableIndex({ path, order, limit }: Listing): boolean {
  const [{ join, source }] = path.hops as [Listing['path']['hops'][number]]
  const term = order[0]?.term
  const column = term?.kind === 'value' ? columnOf(term.value) : undefined
  return join.kind === 'all' && limit !== undefined && !!column?.nullable && isIndexed(source.entity.table, column)
}

/**
 * An index keeps its nulls at one end, and serves neither an order that wants them at the other nor a range with "or is
 * null" behind it. So the rows with a value and those without are each paged by the index, and the two pages merged.
 */
export function aroundNulls(c: Compiler, { path, order, limit, offset }: Listing): Paged {
  const { term } = order[0]!
  const parts = [false, true].map((missing): Part & { fullOrder: SortTerm[] } => {
    const where = and(missing ? isNull(term) : not(isNull(term)), knowing(path.where, term, missing))
    const row = follow(c, new Scope(), undefined, { ...path, where })
    const fullOrder = sortTerms(c, row, order)
    return {
      row,
      fullOrder,
      order: fullOrder.with(0, {
        ...fullOrder[0]!,
        nulls: undefined,
        descending: fullOrder[0]!.descending && !missing,
      }),
    }
  })
  return derivedPage(c, parts, { limit, offset }, parts[0]!.fullOrder)
}

/** Simplifies a filter once it is known whether a term is null. */
function knowing(filter: Filter, term: Term, missing: boolean): Filter {
  if (filter.kind === 'not') return not(knowing(filter.of, term, missing))
  if ('of' in filter)
    return combine(
      filter.kind,
      filter.of.map((part) => knowing(part, term, missing)),
    )
  const isAbout =
    'term' in filter && filter.term.kind === 'value' && term.kind === 'value' && filter.term.value === term.value
  if (!isAbout) return filter
  if (filter.kind === 'null') return missing ? TRUE : FALSE
  return missing ? FALSE : filter
}
