// A list is paged first, over narrow rows, and its JSON is built for the page only.
import { sql } from 'kysely'
import { tooComplex } from '../failure.js'
import type { Value } from '../model/model.js'
import { isUnique } from '../model/relations/routes.js'
import { columnOf } from '../model/values.js'
import type { Content, JoinPath, Listing, Term } from '../plan/plan.js'
import { allRows } from '../plan/rows/join-path.js'
import { TRUE, typeOfTerm } from '../plan/terms.js'
import { blockSql } from './block.js'
import type { Compiler } from './compiler.js'
import { addWeight } from './derive.js'
import { paging } from './dialects/shared.js'
import type { Sql } from './fragments.js'
import { follow } from './join-path.js'
import { aroundNulls, derivedPage, type Paged, startsWithNullableIndex } from './page.js'
import { type Row, Scope } from './scope.js'
import { sortTerms } from './sort.js'
import { open } from './table.js'
import { termSql } from './term.js'
import { carrying } from './walks/walk.js'

/** The time that MariaDB takes to prepare a statement doubles with each list of keys inside another. */
const MAX_KEY_LISTS = 9

/**
 * A list as one cell: a flat JSON array of its rows' cells. On PostgreSQL, for a user `u`:
 *
 * ```
 * posts(limit: 2) { id title }
 *
 * '[' || array_to_string(array(
 *   select concat_ws(',', to_json(p.id), to_json(p.title))
 *   from posts p where p.user_id = u.id order by p.id limit 2), ',') || ']'
 * ```
 */
export function listSql(c: Compiler, origin: Row | undefined, listing: Listing): Sql {
  const { row, ...rest } = page(c, origin, listing)
  const cells = blockSql(c, row, listing.block)
  return c.dialect.list({ ...rest, row: cells, body: row.scope.body() })
}

/** A root list as one result for each of its rows. */
export function listRowsSql(c: Compiler, listing: Listing): { query: Sql; limited: boolean } {
  const { row, order, ...range } = page(c, undefined, listing)
  const cells = blockSql(c, row, listing.block)
  const query = sql`select ${cells} as v${row.scope.body()}${c.dialect.orderBy(order)}${paging(range)}`
  return { query, limited: range.limit !== undefined || range.offset !== undefined }
}

/** Whether a root list is filtered by the whole of a unique key, so that it needs neither order nor page. */
function findsOneAtMost({ hops, where }: JoinPath): boolean {
  const { join, source } = hops[0]!
  const pinned = (where.kind === 'and' ? where.of : [where]).flatMap((part) =>
    part.kind === 'compare' &&
    part.op === '=' &&
    part.term.kind === 'value' &&
    ['int', 'uuid', 'text'].includes(part.term.value.type.kind)
      ? [columnOf(part.term.value)]
      : [],
  )
  return join.kind === 'all' && isUnique(source.entity.table, pinned, [])
}

function page(c: Compiler, origin: Row | undefined, listing: Listing): Paged {
  const { dialect } = c
  const { block, offset } = listing
  if (!origin && startsWithNullableIndex(listing)) return aroundNulls(c, listing)
  const scope = new Scope(origin?.scope)
  scope.seeks = origin !== undefined
  const row = follow(c, scope, origin, carrying(c, listing))
  const isPaged = listing.limit !== undefined || offset !== undefined
  const order = sortTerms(c, row, listing.order, isPaged)
  // One row past the limit shows that a list is too long. Below the root the size of the result does so too.
  const limit = listing.limit ?? (listing.uncapped ? undefined : c.limits.listSize + 1)
  const isPlain = block.cells.every(
    ({ content }) => content.kind === 'present' || (content.kind === 'term' && content.term.kind === 'value'),
  )
  if (isPlain && !offset && findsOneAtMost(listing.path)) return { row, order: [] }
  const isFlat = isPlain && block.joins.every((join) => 'stop' in join)

  if (dialect.lateProjection) {
    // In one SELECT the engine would join before the LIMIT, and beside costly cells a scan and an index look equally
    // cheap to its planner.
    return offset || !isFlat ? derivedPage(c, [{ row, order }], { limit, offset }) : { row, order, limit }
  }
  if (scope.isRoot ? limit !== undefined : isPaged && dialect.correlation !== 'none')
    return derivedPage(c, [{ row, order }], { limit, offset })
  if (!isPaged) return { row, order }
  return isFlat || !listing.identity
    ? { row, order, limit, offset }
    : keysFirst(c, origin!, listing, { row, order, limit, offset })
}

/**
 * MariaDB cannot page in a correlated derived table, and its aggregates compute the cells of every row before they
 * apply a LIMIT. So one subquery lists the keys of the page, and the join path is followed again for those alone.
 *
 * ```
 * posts(limit: 2) { comments { body } }
 *
 * from json_table(
 *   (select <JSON array of p.id, ordered by p.id, limit 2> from posts p where p.user_id = u.id),
 *   '$[*]' columns (n for ordinality, id ...)) page_keys
 * cross join posts p2 where p2.id = page_keys.id
 * -- the list is ordered by page_keys.n
 * ```
 */
function keysFirst(c: Compiler, origin: Row, listing: Listing, candidates: Paged): Paged {
  const { dialect } = c
  const identity = listing.identity as readonly Term[]
  const types = identity.map(typeOfTerm)
  const cells = identity.map((term, i) => dialect.cell(termSql(c, candidates.row, term, false), types[i]!, false))
  const parts = { ...candidates, row: dialect.row(cells), body: candidates.row.scope.body() }
  const tuples = dialect.pageOfKeys!(parts, types, c.alias('page_keys'))

  const scope = new Scope(origin.scope)
  scope.keyLists++
  if (scope.keyLists > MAX_KEY_LISTS) throw tooComplex('nest too many pages')
  scope.add(tuples.from)
  addWeight(scope, candidates.row.scope.weight)
  const needsPath =
    listing.block.joins.some((join) => 'stop' in join) ||
    listing.block.cells.some(({ row, content }) => row === 0 && readsPseudoColumns(content, candidates.row))
  const { entity } = candidates.row
  const join = (row: Row) => identity.map((term, i) => sql`${termSql(c, row, term, true)} = ${tuples.columns[i]!}`)
  const again = needsPath || identity.length > entity.key.length ? listing.path : undefined
  const row = again
    ? follow(c, scope, origin, { ...again, where: TRUE })
    : open(c, scope, allRows(entity), { by: entity.key })
  scope.where.push(...join(row))
  return { row, order: [{ sql: tuples.position, descending: false }] }
}

/** Whether a cell reads a pseudo-column or an earlier stop of its row, which the table alone does not have. */
function readsPseudoColumns(content: Content, { entity }: Row): boolean {
  const isPseudo = (value: Value) => value.kind === 'column' && !entity.table.columns.includes(value.column)
  if (content.kind === 'term')
    return content.term.kind === 'value' && (content.term.stop !== undefined || isPseudo(content.term.value))
  const join = content.kind === 'list' ? content.listing.path.hops[0]!.join : undefined
  return join?.kind === 'keys' && join.pairs.some(([from]) => isPseudo(from))
}
