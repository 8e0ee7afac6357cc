// Plans an operation, or finds a plan that holds for its variables and its viewer.
import {
  type DocumentNode,
  type ExecutionArgs,
  type FragmentDefinitionNode,
  type GraphQLObjectType,
  type GraphQLSchema,
  getOperationAST,
  getVariableValues,
  Kind,
  type OperationDefinitionNode,
  type VariableDefinitionNode,
} from 'graphql'
import { LRUCache } from 'lru-cache'
import type { ResponseWriter } from '../hydrate/bytes/response-writer.js'
import type { Hydrator } from '../hydrate/hydrator.js'
import type { Access } from '../plan/access.js'
import { BlockBuilder } from '../plan/block.js'
import { planRoot } from '../plan/fields/row.js'
import type { OperandUse } from '../plan/operand.js'
import type { QueryBlock } from '../plan/plan.js'
import { Abstraction } from '../plan/reuse/abstraction.js'
import { type Assumption, holds, RecordingAccess } from '../plan/reuse/recording.js'
import { variableUses } from '../plan/reuse/variables.js'
import { type Operation, SelectionPlanner } from '../plan/selection.js'
import type { ObjectShape } from '../plan/shape.js'
import { attempt } from '../util/attempt.js'
import type { Execution } from './in-place.js'
import type { Runtime } from './request-state.js'
import type { Compiled } from './statements.js'

const MAX_OPERATIONS = 500
/** Counted in characters of the documents, whose syntax trees a plan keeps alive. */
const MAX_SOURCE_LENGTH = 2 ** 19
/** The plans that are kept for one operation, and the longest keys that one may have. */
const MAX_VARIANTS = 16
const MAX_KEY_LENGTH = 1_000
const MAX_ASSUMED_LENGTH = 20_000

/** What is the same for all requests of one operation that differ only in their operands. */
export interface OperationPlan {
  readonly block: QueryBlock
  readonly shape: ObjectShape
  readonly values: readonly unknown[]
  readonly operands: readonly OperandUse[]
  /** Undefined when nothing is read. */
  readonly statement?: Compiled
  hydrate?: Hydrator<Record<string, unknown>>
  write?: ResponseWriter
}

/** A plan with the values of one request. */
export interface BoundOperation {
  readonly planned: OperationPlan
  readonly values: readonly unknown[]
  readonly execution: Execution
}

interface Variant {
  /** Of the variables. */
  readonly key: string
  readonly assumptions: readonly Assumption[]
  /** Null where the executor is needed. */
  readonly planned: OperationPlan | null
}

interface CachedOperation {
  readonly schema: GraphQLSchema
  readonly fragments: Record<string, FragmentDefinitionNode>
  readonly uses: ReturnType<typeof variableUses>
  /** Oldest first. */
  readonly variants: Variant[]
}

export class PlanCache {
  readonly operations = new LRUCache<OperationDefinitionNode, CachedOperation>({
    max: MAX_OPERATIONS,
    maxSize: MAX_SOURCE_LENGTH,
  })

  constructor(private readonly runtime: Runtime) {}

  /** Null for an operation that only the executor can answer. */
  bind(access: Access, args: ExecutionArgs): BoundOperation | null | Promise<BoundOperation | null> {
    const { schema, document, operationName, rootValue, signal } = args as ExecutionArgs & Pick<Execution, 'signal'>
    const operation = getOperationAST(document, operationName)
    const root = operation && operation.operation !== 'mutation' && schema.getRootType(operation.operation)
    if (!root) return null
    const { fragments, uses, variants } = this.#cached(schema, document, operation)
    const coerced = coerceVariables(schema, operation.variableDefinitions ?? [], args.variableValues)
    if (!coerced) return null
    const own = new Abstraction()
    const variables = own.variables(coerced.values, uses)
    const key = own.endKey()
    const execution = { schema, fragments, rootValue, operation, signal, variableValues: coerced.with(coerced.values) }

    return access.settle(() => {
      for (const variant of variants) {
        if (variant.key !== key) continue
        const abstraction = new Abstraction([...own.operands])
        if (!holds(variant.assumptions, access, abstraction)) {
          if (access.isWaiting) return null
          continue
        }
        const { planned } = variant
        if (!planned) return null
        const values = withOperands(planned, abstraction.operands)
        if (values) return { planned, values, execution }
      }

      const recording = new RecordingAccess(access, new Abstraction([...own.operands]))
      const selection = { schema, fragments, variableValues: coerced.with(variables) }
      const p = new SelectionPlanner(this.runtime, selection, recording, false)
      const planned = this.#plan(p, root, operation)
      const assumptions = recording.finish()
      if (key !== undefined && assumptions && p.reusable && !access.isWaiting)
        keep(variants, { key, assumptions, planned })
      return planned && { planned, values: planned.values, execution }
    })
  }

  #cached(schema: GraphQLSchema, document: DocumentNode, operation: OperationDefinitionNode): CachedOperation {
    let cached = this.operations.get(operation)
    if (cached?.schema !== schema) {
      const uses = variableUses(schema, this.runtime.bindings, document, operation)
      cached = { schema, fragments: Object.create(null), uses, variants: [] }
      for (const node of document.definitions)
        if (node.kind === Kind.FRAGMENT_DEFINITION) cached.fragments[node.name.value] = node
      this.operations.set(operation, cached, { size: operation.loc?.source.body.length ?? 2_000 })
    }
    return cached
  }

  #plan(p: SelectionPlanner, root: GraphQLObjectType, node: OperationDefinitionNode): OperationPlan | null {
    const cells = new BlockBuilder()
    const shape = planRoot(p, { cells, row: 0 }, root, node.selectionSet)
    if (!p.complete || node.directives?.length || p.access.isWaiting) return null
    const { block } = cells
    const statement =
      block.cells.length > 0 ? this.runtime.statements.for({ kind: 'root', block }, p.strategy) : undefined
    return { block, shape, values: p.values, operands: p.operands, statement }
  }
}

function keep(variants: Variant[], variant: Variant): void {
  const assumed = variant.assumptions.reduce((length, { key }) => length + key.length, 0)
  if (variant.key.length > MAX_KEY_LENGTH || assumed > MAX_ASSUMED_LENGTH) return
  if (variants.push(variant) > MAX_VARIANTS) variants.shift()
}

/** Undefined when an operand does not fit its column, which needs another plan. */
function withOperands(planned: OperationPlan, operands: readonly unknown[]): unknown[] | undefined {
  const values = [...planned.values]
  for (const { index, param, encode } of planned.operands) {
    values[param] = attempt(() => encode(operands[index]))
    if (values[param] === undefined) return undefined
  }
  return values
}

interface Coerced {
  readonly values: Readonly<Record<string, unknown>>
  /** Other values, in the form that this version of graphql-js takes them in. */
  with(values: Readonly<Record<string, unknown>>): Operation['variableValues']
}

/** Undefined when the variables are not valid, which the executor then reports. */
function coerceVariables(
  schema: GraphQLSchema,
  definitions: readonly VariableDefinitionNode[],
  given: ExecutionArgs['variableValues'],
): Coerced | undefined {
  // graphql 16 gives the values alone, and 17 gives them beside their sources.
  const result = getVariableValues(schema, definitions, given ?? {}, { maxErrors: 1 }) as {
    coerced?: Coerced['values']
    variableValues?: { coerced: Coerced['values'] }
  }
  const { coerced, variableValues } = result
  if (coerced) return { values: coerced, with: (values) => values as never }
  return (
    variableValues && {
      values: variableValues.coerced,
      with: (values) => ({ ...variableValues, coerced: values }) as never,
    }
  )
}
