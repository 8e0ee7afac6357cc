// A derived table that depends on a row. It is correlated where the engine allows that. Elsewhere it is decorrelated:
// it is computed once for every row that can occur there, tags its results with their origin, and is joined back by the
// tag.
import { sql } from 'kysely'
import { type Column, isIndexed, TEXT } from '../catalog.js'
import { tooComplex } from '../failure.js'
import type { Source } from '../plan/plan.js'
import { allRows } from '../plan/rows/join-path.js'
import { TRUE } from '../plan/terms.js'
import type { Compiler } from './compiler.js'
import { commas, named, ref, type Sql } from './fragments.js'
import { type Row, Scope } from './scope.js'
import { open } from './table.js'
import { equalKeys, keyOf, rowText } from './value.js'

/** Decorrelation repeats SQL, which can double with each level. Past this weight a statement is split instead. */
const MAX_WEIGHT = 600
/** With `seedFromFullTable`, the greatest weight of an outer query that decorrelation still copies. */
const MAX_DECORRELATED = 12
/** The longest text column of a derived table that MariaDB builds an index on. */
const MAX_INDEXED_LENGTH = 200

/** The start of one SELECT of a derived table. */
export interface Seed {
  readonly scope: Scope
  readonly origin: Row
  /**
   * The origin's key, to be selected first, as `origin_0`, `origin_1`, and so on. Empty when the table is computed for
   * one origin.
   */
  readonly tags: readonly Sql[]
}

/** Each call of `seed` starts a new SELECT. */
export type Build<Query = Sql> = (seed: () => Seed) => Query

/**
 * Adds a derived table to the scope, and returns its alias. A query that is a function may gain columns until it is
 * written out.
 *
 * ```
 * users { postsGroups(by: [STATUS]) { count } }
 *
 * -- correlated
 * from (select p.status, count(*) from posts p where p.user_id = u.id group by 1) g
 *
 * -- decorrelated, as on MariaDB
 * from (select u2.id as origin_0, p.status, count(*)
 *       from (select distinct id as key_0 from <the outer query's tables>) o, users u2, posts p
 *       where u2.id = o.key_0 and p.user_id = u2.id group by 1, 2) g
 * where g.origin_0 = u.id
 * ```
 */
export function derive(c: Compiler, scope: Scope, origin: Row, name: string, build: Build<Sql | (() => Sql)>): string {
  const { correlation } = c.dialect
  const alias = c.alias(name)
  const isSibling = origin.scope === scope
  const add = (query: Sql | (() => Sql), prefix = '') =>
    scope.add(() => sql`${sql.raw(prefix)}(${typeof query === 'function' ? query() : query}) ${sql.raw(alias)}`)
  if (correlation === 'lateral' || (correlation === 'enclosing' && !isSibling)) {
    add(build(correlated(scope, origin)), isSibling ? 'lateral ' : '')
    return alias
  }

  const tags = tagsOf(c, origin)
  let weight = 0
  const query = build(() => {
    const seed = seedOf(c, origin, correlation === 'none' ? undefined : scope.parent)
    weight += seed.scope.weight
    return seed
  })
  if (scope.tables.length === 0) scope.standalone = true
  add(c.strategy.derivedAsCte && typeof query !== 'function' ? asCteIfCostly(c, query) : query)
  scope.ties.push(
    ...equalKeys(
      tags.map((_, i) => ref(alias, `origin_${i}`)),
      tags,
    ),
  )
  addWeight(scope, weight)
  return alias
}

function correlated(scope: Scope, origin: Row): () => Seed {
  return () => ({ scope: new Scope(scope), origin, tags: [] })
}

/**
 * SQLite would compute a decorrelated table again for each outer row, each time for all origins. But an IN may refer to
 * those rows, and looks its results up in an index. This gives the rows that have a query's results in `columns`, or
 * undefined where a derived table is the better way.
 */
export function lookUp(
  c: Compiler,
  scope: Scope,
  origin: Row,
  { source, columns }: { source: Source; columns: readonly Column[] },
  build: Build,
): Row | undefined {
  const { entity } = source
  if (!c.dialect.prefersIn || origin.scope !== scope) return undefined
  if (!columns.some((column) => isIndexed(entity.table, column))) return undefined
  const keysOf = (row: Row) => columns.map((column) => row.column(column))
  const query = build(correlated(scope, origin))
  // The source's filter stays off this table, or the filter's index might be chosen, and the query run for each of its
  // rows.
  const found = open(c, scope, allRows(entity), { on: (row) => [sql`(${commas(keysOf(row))}) in (${query})`] })
  if (source.filter === TRUE) return found
  return open(c, scope, source, { on: (row) => equalKeys(keysOf(row), keysOf(found)), single: true })
}

/**
 * Wraps a query in a CTE, which MariaDB does not count again for each subquery after it: see
 * dialects/mariadb/memory.ts.
 */
export function asCteIfCostly(c: Compiler, query: Sql): Sql {
  return c.dialect.costlySubqueries ? sql`with part as (${query}) select * from part` : query
}

export function addWeight(scope: Scope, weight: number): void {
  scope.weight += weight
  if (scope.weight > MAX_WEIGHT) throw tooComplex('repeat too much of itself')
}

/** The seed of a decorrelated table: every row that `origin` can be, each once. */
function seedOf(c: Compiler, origin: Row, enclosing: Scope | undefined): Seed {
  const { entity } = origin
  const columns = entity.key.length > 0 ? entity.key : entity.table.columns
  const selected = named(
    columns.map((column) => origin.column(column)),
    'key_',
  )
  const rows = enclosing || c.dialect.correlation === 'enclosing' ? copyOf(origin.scope) : origin.scope.decorrelated()
  const scope = new Scope(enclosing)
  if (c.strategy.seedFromFullTable && rows.weight > MAX_DECORRELATED && entity.key.length > 0) {
    const any = open(c, scope, allRows(entity))
    return { scope, origin: any, tags: tagsOf(c, any) }
  }
  const alias = c.alias(`${entity.table.name}_origins`)
  scope.add(sql`(select distinct ${commas(selected)}${rows.body()}) ${sql.raw(alias)}`)
  addWeight(scope, rows.weight)
  const seen: Row = { entity, scope, column: (column) => ref(alias, `key_${columns.indexOf(column)}`) }
  const row =
    entity.key.length > 0
      ? open(c, scope, allRows(entity), {
          on: (again) => equalKeys(keyOf(again), keyOf(seen)),
          by: entity.key,
          single: true,
        })
      : seen
  return { scope, origin: row, tags: tagsOf(c, row) }
}

function copyOf(scope: Scope): Scope {
  const copy = new Scope()
  copy.absorb(scope)
  return copy
}

function tagsOf(c: Compiler, row: Row): Sql[] {
  const { key } = row.entity
  const { digest, operand } = c.dialect
  const binary = (hex: Sql) => operand(hex, { kind: 'bytes', native: 'binary' })
  if (key.length === 0) return [digest ? binary(rowText(c, row)) : rowText(c, row)]
  return key.map((column) => {
    const { kind, length = Number.POSITIVE_INFINITY } = column.type
    const isWide = (kind === TEXT.kind || kind === 'bytes') && length > MAX_INDEXED_LENGTH
    return isWide && digest ? binary(digest(row.column(column))) : row.column(column)
  })
}

/** `select origin_0, ..., columns`. */
export function selectTagged({ tags }: Pick<Seed, 'tags'>, columns: readonly Sql[]): Sql {
  return commas([...named(tags, 'origin_'), ...columns])
}

/** ` group by 1, 2, ...` for the first `count` columns. Positions spare repeating expressions and their parameters. */
export function groupByFirst(count: number): Sql {
  return sql.raw(count > 0 ? ` group by ${Array.from({ length: count }, (_, i) => i + 1).join(', ')}` : '')
}
