import { sql } from 'kysely'
import { isIndexed } from '../catalog.js'
import type { Value } from '../model/model.js'
import { isUnique } from '../model/relations/routes.js'
import { columnOf } from '../model/values.js'
import { type Filter, type JsonPattern, planKey } from '../plan/plan.js'
import { TRUE, typeOfTerm } from '../plan/terms.js'
import type { Compiler } from './compiler.js'
import { exists } from './dialects/shared.js'
import { existsSql, requiredSql } from './exists.js'
import { ALWAYS, allOf, anyOf, commas, memberPath, NEVER, parameter, type Sql } from './fragments.js'
import type { Row } from './scope.js'
import { ranked, rankedSql, shortnessCheck } from './sort.js'
import { termSql } from './term.js'
import { retypeGuards, valueSql } from './value.js'

/** In characters of a plan's key: about five relations. Smaller parts of a filter keep their order. */
const SMALL_PART = 1_000

/**
 * Adds a filter to its row's scope. Conditions without subqueries go first, so that they narrow the outer query that
 * decorrelation copies into the others. The subqueries are not copied into each other, which would multiply their SQL.
 */
export function restrict(c: Compiler, row: Row, filter: Filter): void {
  if (filter === TRUE) return
  row.scope.where.push(...retypeGuards(c, row, comparedValues(filter)))
  const parts = filter.kind === 'and' ? inOrder(c, filter.of) : [filter]
  const sqlOf = (part: Filter) => (part.kind === 'exists' ? requiredSql(c, row, part.path) : filterSql(c, row, part))
  for (const plain of [true, false]) {
    const conditions = parts.filter((part) => isPlain(part) === plain).map(sqlOf)
    for (const condition of conditions) row.scope.where.push(condition)
  }
}

/**
 * Orders a filter's parts. MariaDB's memory counts a subquery again for each that follows it, so the largest go last.
 * Only the first few to-many conditions can be joined, so among the small ones those go first that an index narrows
 * most.
 */
function inOrder(c: Compiler, parts: readonly Filter[]): readonly Filter[] {
  const subqueries = c.dialect.limits.mergedToMany ? parts.filter((part) => !isPlain(part)) : []
  if (subqueries.length < 2) return parts
  const sizes = new Map(subqueries.map((part) => [part, planKey(part).length]))
  const sizeOf = (part: Filter) => Math.max(sizes.get(part) ?? 0, SMALL_PART)
  return parts.toSorted((a, b) => sizeOf(a) - sizeOf(b) || narrowness(b) - narrowness(a))
}

/** 2 for a relation whose rows are sought by a unique column, 1 by another indexed one, and otherwise 0. */
function narrowness(filter: Filter): number {
  if (filter.kind !== 'exists') return 0
  const { table, key } = filter.path.hops.at(-1)!.source.entity
  const { where } = filter.path
  const sought = (where.kind === 'and' ? where.of : [where]).flatMap((part) => {
    const isEquality = part.kind === 'in' || (part.kind === 'compare' && part.op === '=')
    return isEquality && part.term.kind === 'value' ? (columnOf(part.term.value) ?? []) : []
  })
  return isUnique(table, sought, key) ? 2 : Number(sought.some((column) => isIndexed(table, column)))
}

function comparedValues(filter: Filter): readonly Value[] {
  if ('of' in filter) return [filter.of].flat().flatMap(comparedValues)
  if (filter.kind === 'among') return filter.values
  if (filter.kind === 'same') return [filter.value]
  const isComparison = filter.kind === 'compare' || filter.kind === 'in'
  return isComparison && filter.term.kind === 'value' && filter.term.stop === undefined ? [filter.term.value] : []
}

function isPlain(filter: Filter): boolean {
  if ('of' in filter) return [filter.of].flat().every(isPlain)
  return filter.kind !== 'exists' && !('term' in filter && filter.term.kind !== 'value')
}

/**
 * A filter as a condition on `row`. The condition may be null where the filter is false.
 *
 * ```
 * where: { or: [{ votes: { gt: 5 } }, { not: { status: { eq: "draft" } } }] }
 *
 * (p.votes > $1 or (p.status = $2) is not true)
 * ```
 */
export function filterSql(c: Compiler, row: Row, filter: Filter): Sql {
  const { dialect } = c
  const comparable = (value: Value) => dialect.comparable(valueSql(c, row, value), value.type)
  switch (filter.kind) {
    case 'constant':
      return filter.holds ? ALWAYS : NEVER
    case 'and':
      return sql`(${allOf(inOrder(c, filter.of).map((part) => filterSql(c, row, part)))})`
    case 'or':
      return anyOf(inOrder(c, filter.of).map((part) => filterSql(c, row, part)))
    case 'not':
      return negationSql(c, row, filter.of)
    case 'null':
      return sql`${termSql(c, row, filter.term, false)} is null`
    case 'compare': {
      const type = typeOfTerm(filter.term)
      const operand = c.operand(filter.operand, type)
      if (filter.op === '=') return sql`${termSql(c, row, filter.term, true)} = ${operand}`
      const { term, op, sorted = false } = filter
      const compared = sql`${rankedSql(c, row, term, sorted)} ${sql.raw(op)} ${ranked(c, operand, type, { isOperand: true, sorted })}`
      // A long value in a cursor comes from a wide sort, and the next page must agree with that.
      const check = sorted && shortnessCheck(c, [{ value: operand, type }], true)
      return check ? sql`(${check} = 1 and ${compared})` : compared
    }
    case 'in':
      return dialect.isIn(termSql(c, row, filter.term, true), typeOfTerm(filter.term), filter.operands, filter.size)
    case 'among': {
      const { from, columns } = dialect.tuples(
        filter.tuples,
        filter.values.map((value) => value.type),
        c.alias('keys'),
      )
      return sql`(${commas(filter.values.map(comparable))}) in (select ${commas(columns)} from ${from})`
    }
    case 'holds': {
      const { native, element } = filter.value.type
      const elements = parameter((values) => values[filter.operands])
      const items = sql`array(select ${dialect.operand(sql`v`, element!)} from unnest(${elements}::text[]) v)`
      // An integer that is too large for the array's own type cannot be cast to it, so there the array is widened.
      const [array, cast] = [
        valueSql(c, row, filter.value),
        sql.raw(element!.kind === 'int' ? 'bigint[]' : element!.kind === 'json' ? 'jsonb[]' : native),
      ]
      return sql`${array}::${cast} @> ${items}::${cast}`
    }
    case 'same':
      return dialect.isSame(comparable(filter.value), filter.value.type, c.bound(filter.operand))
    case 'like': {
      const { type } = filter.value
      const like = (filter.long && c.target.stoppable && dialect.longLike) || dialect.like
      return like(dialect.text(valueSql(c, row, filter.value), type), type, filter.pattern, filter.ignoreCase)
    }
    case 'json': {
      const document = dialect.jsonDocument(valueSql(c, row, filter.value), filter.value.type, [])
      return 'test' in dialect.json
        ? dialect.json.test(document, filter.test, c.bound(filter.native))
        : containsSql(c, document, filter.pattern!)
    }
    case 'raw':
      return valueSql(c, row, filter.value)
    case 'exists':
      return existsSql(c, row, filter.path)
  }
}

/** Logic is two-valued: the rows for which SQL says unknown are among those that the filter leaves out. */
function negationSql(c: Compiler, row: Row, filter: Filter): Sql {
  if (filter.kind === 'null') return sql`${termSql(c, row, filter.term, false)} is not null`
  const condition = filterSql(c, row, filter)
  const isExists = filter.kind === 'exists' && filter.path.hops.every(({ join }) => join.kind !== 'walk')
  return isExists ? sql`not ${condition}` : sql`((${condition}) is not true)`
}

/** Emulates PostgreSQL's JSON containment. The other engines' containment differs, or does not exist. */
function containsSql(c: Compiler, document: Sql, pattern: JsonPattern | undefined): Sql {
  const { json } = c.dialect
  if (!pattern || 'test' in json) return sql`${document} is not null`
  if (pattern.kind === 'scalar') return json.isScalar(document, c.bound(pattern.json))
  const parts =
    pattern.kind === 'object'
      ? pattern.members.map(([key, part]) =>
          containsSql(
            c,
            json.member(
              document,
              parameter((values) => memberPath(values[key])),
            ),
            part,
          ),
        )
      : pattern.items.map((part) => {
          const elements = c.dialect.elements(document, c.alias('elements'))
          return exists(c.dialect, sql` from ${elements.from} where ${containsSql(c, elements.document, part)}`)
        })
  return sql`(${allOf([json.isA(document, pattern.kind), ...parts])})`
}
