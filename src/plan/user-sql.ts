// Takes an expression of the config apart, so that its text can be cached and its values bound anew for each request.

import {
  type OperationNode,
  OperationNodeTransformer,
  type PrimitiveValueListNode,
  sql,
  ValueListNode,
  ValueNode,
} from 'kysely'
import { isRaw, type RawExpression } from '../config/raw.js'
import { requireExpression } from '../model/expressions.js'
import { Operand } from './operand.js'
import type { SqlTemplate } from './plan.js'

/** What `row.ref` and `row.matches` leave in an expression. */
export class RowUse {
  constructor(readonly use: { readonly column: string } | { readonly filter: unknown }) {}
}

export interface UserSql {
  readonly template: SqlTemplate
  /** Each is a RowUse or a value to bind. */
  readonly slots: readonly unknown[]
}

class ParameterMapper extends OperationNodeTransformer {
  constructor(private readonly replace: (value: unknown) => OperationNode) {
    super()
  }

  protected override transformValue(node: ValueNode): ValueNode {
    return node.immediate ? node : (this.replace(node.value) as ValueNode)
  }

  protected override transformPrimitiveValueList({ values }: PrimitiveValueListNode): PrimitiveValueListNode {
    return ValueListNode.create(values.map((value) => this.replace(value))) as never
  }
}

export function mapParameters(node: OperationNode, replace: (value: unknown) => OperationNode): OperationNode {
  return new ParameterMapper(replace).transformNode(node)
}

const ROW = {
  ref: (column: string) => sql<never>`${new RowUse({ column })}`,
  matches: (filter: unknown) => sql<boolean>`${new RowUse({ filter })}`,
}

const takenApart = new WeakMap<RawExpression, UserSql>()

/** An expression that stands for these parts, and is only ever given to `userSql`. */
export function expressionOf(parts: UserSql): RawExpression {
  const build = () => sql``
  takenApart.set(build, parts)
  return build
}

export const isTakenApart = (build: RawExpression) => takenApart.has(build)

export function userSql(build: RawExpression): UserSql {
  const known = takenApart.get(build)
  if (known) return known
  const expression = build(ROW)
  requireExpression(expression)
  const slots: unknown[] = []
  const node = mapParameters(sql`${expression}`.toOperationNode(), (value) => ValueNode.create(slots.push(value) - 1))
  const id = JSON.stringify(node, (_, value) => (typeof value === 'bigint' ? { bigint: String(value) } : value))
  return { template: { id, node }, slots }
}

/** A missing operand usually means an anonymous request, and must never widen what it sees. */
export function lacksOperand(value: unknown): boolean {
  if (value === null || value === undefined) return true
  if (value instanceof RowUse) return 'filter' in value.use && lacksOperand(value.use.filter)
  if (typeof value !== 'object' || value instanceof Uint8Array || value instanceof Operand) return false
  if (Array.isArray(value)) return Array.from(value).some(lacksOperand)
  return Object.entries(value).some(([name, part]) =>
    lacksOperand(isRawFilter(name, part) ? userSql(part).slots : part),
  )
}

/** The same for the values that a filter binds in `whereRaw` alone. */
export function lacksRawOperand(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return false
  return Object.entries(value).some(([name, part]) =>
    isRawFilter(name, part) ? lacksOperand(userSql(part).slots) : lacksRawOperand(part),
  )
}

export function isRawFilter(name: string, operand: unknown): operand is RawExpression {
  return typeof operand === 'function' && isRaw(name)
}
