import { sql } from 'kysely'
import { INTEGER, TEXT } from '../catalog.js'
import { columnValue } from '../model/values.js'
import { retrying, type Strategy } from '../plan/oversize/strategies.js'
import type { Listing, Param, Plan } from '../plan/plan.js'
import { POSITION } from '../plan/pseudo-columns.js'
import { blockSql } from './block.js'
import { Compiler, type CompileTarget, maxBytesOf, type Statement } from './compiler.js'
import { paging } from './dialects/shared.js'
import { integer, type Sql } from './fragments.js'
import { follow } from './join-path.js'
import { listRowsSql } from './list.js'
import { openListed } from './listed.js'
import { Scope } from './scope.js'
import { sortTerms } from './sort.js'

/**
 * Compiles a plan to one SELECT. Its one column, `v`, holds the cells of a result as the inside of a JSON array. The
 * examples in this folder are simplified: they leave out casts, null handling and size guards.
 *
 * ```
 * { users(limit: 3) { id name } }
 *
 * select concat_ws(',', to_json(u.id), to_json(u.name)) as v from users u order by u.id limit 3
 * -- v: 1,"Ada"
 * ```
 */
export function compilePlan(plan: Plan, target: CompileTarget, first: Strategy, chainsAt: Param): Statement {
  const attempt = (strategy: Strategy) => {
    const c = new Compiler(target, strategy, chainsAt)
    return c.statement(planSql(c, plan))
  }
  return retrying(first, attempt, { stage: 'compile' })
}

/**
 * A statement that reads one root list gives a result for each of its rows. The database then never holds the whole
 * text, which it would copy several times, and which MySQL's max_allowed_packet would bound.
 */
export function onlyListOf(plan: Plan): Listing | undefined {
  const [cell, other] = plan.kind === 'root' ? plan.block.cells : []
  return !other && cell?.content.kind === 'list' ? cell.content.listing : undefined
}

function planSql(c: Compiler, plan: Plan): Sql {
  const { dialect } = c
  if (plan.kind === 'rows') return rowsSql(c, plan.listing, plan.lock)
  const listing = onlyListOf(plan)
  let query: Sql
  let limited = false
  if (listing) {
    ;({ query, limited } = listRowsSql(c, listing))
  } else if (plan.kind === 'root') {
    query = sql`select ${blockSql(c, undefined, plan.block)} as v`
  } else if (plan.kind === 'batch') {
    const { from, columns, position } = dialect.tuples(
      plan.sets,
      plan.varying.map(() => TEXT),
      c.alias('sets'),
    )
    for (const [i, param] of plan.varying.entries()) c.varying.set(param, columns[i]!)
    query = sql`select ${blockSql(c, undefined, plan.block)} as v from ${from} order by ${position}`
  } else {
    const scope = new Scope()
    const row = openListed(c, scope, plan.source, plan.source.entity.key.map(columnValue), plan.keys)
    const cells = blockSql(c, row, plan.block, [dialect.cell(row.column(POSITION), INTEGER, true)])
    query = sql`select ${cells} as v${scope.body()}`
  }
  // MySQL and MariaDB bound a value by their own settings. The others would send up to a gigabyte.
  if (dialect.truncates) return query
  return sql`select case when octet_length(v) <= ${integer(maxBytesOf(c.limits))} then v end as v from (${query}${limited ? sql`` : dialect.barrier}) r`
}

function rowsSql(c: Compiler, listing: Listing, lock: boolean): Sql {
  const { dialect } = c
  const scope = new Scope()
  const row = follow(c, scope, undefined, listing.path)
  const cells = blockSql(c, row, listing.block)
  const order = dialect.orderBy(sortTerms(c, row, listing.order))
  return sql`select ${cells} as v${scope.body()}${order}${paging(listing)}${(lock && dialect.writes.lock) || sql``}`
}
