// Small pieces of SQL. They are Kysely's raw builders, so Kysely quotes the names and numbers the parameters.
import { type OperationNode, type RawBuilder, RawNode, sql } from 'kysely'

export type Sql = RawBuilder<unknown>

export const ALWAYS: Sql = sql`1 = 1`
export const NEVER: Sql = sql`1 = 0`

/** A parameter whose value is taken from a plan's values each time the statement runs. */
export class Parameter {
  constructor(readonly read: (values: readonly unknown[]) => unknown) {}
}

export function parameter(read: Parameter['read']): Sql {
  return sql.val(new Parameter(read))
}

/** A number that the planner has validated. It is inlined because a bound LIMIT makes PostgreSQL plan every execution. */
export function integer(value: number): Sql {
  if (!Number.isSafeInteger(value)) throw new Error(`${value} is no whole number.`)
  return sql.raw(String(value))
}

export function commas(parts: readonly Sql[]): Sql {
  return sql.join(parts, sql`, `)
}

/** Names that the compiler makes up, which need no quotes. */
export function ref(alias: string, column: string): Sql {
  return sql.raw(`${alias}.${column}`)
}

/** A name of the model's, cut down to what every engine takes without quotes once a counter follows it. */
export function safeName(name: string): string {
  return name
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '_')
    .replace(/^(?![a-z])/, 't')
    .slice(0, 40)
}

export function named(parts: readonly Sql[], prefix: string): Sql[] {
  return parts.map((part, i) => sql`${part} as ${sql.raw(prefix + i)}`)
}

export function allOf(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? ALWAYS : chain(conditions, sql` and `)
}

export function anyOf(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? NEVER : sql`(${chain(conditions, sql` or `)})`
}

/** A long chain is grouped, since SQLite counts each operator of a flat chain towards its limit on depth. */
function chain(parts: readonly Sql[], operator: Sql): Sql {
  if (parts.length <= 16) return sql.join(parts, operator)
  return chain(
    chunks(parts, 16).map((group) => sql`(${sql.join(group, operator)})`),
    operator,
  )
}

export function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size))
}

/** `concat_ws(',', ...)` of any number of cells, on an engine whose functions take at most `max` arguments. */
export function joinedCells(cells: readonly Sql[], max: number): Sql {
  if (cells.length === 1) return cells[0]!
  if (cells.length < max) return sql`concat_ws(',', ${commas(cells)})`
  return joinedCells(
    chunks(cells, max - 1).map((group) => joinedCells(group, max)),
    max,
  )
}

/** `'$."a"."b"'`. The model admits no key that would need escaping. */
export function jsonPath(path: readonly string[]): Sql {
  return sql.lit(`$${path.map((key) => `."${key}"`).join('')}`)
}

export function memberPath(key: unknown): string {
  return `$.${JSON.stringify(key)}`
}

export function optional(condition: unknown, part: () => Sql): Sql {
  return condition ? part() : sql``
}

/** Measures a fragment's SQL without writing it out, which can take exponentially longer since its parts are shared. */
export function sumOver(fragment: Sql, measure: (text: string) => number): number {
  const sums = new Map<OperationNode, number>()
  const sumOf = (node: OperationNode): number => {
    if (!RawNode.is(node)) return 0
    let sum = sums.get(node)
    if (sum !== undefined) return sum
    sum = 0
    for (const text of node.sqlFragments) sum += measure(text)
    for (const part of node.parameters) sum += sumOf(part)
    sums.set(node, sum)
    return sum
  }
  return sumOf(fragment.toOperationNode())
}
