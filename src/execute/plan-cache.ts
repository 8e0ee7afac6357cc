// Plans an operation, or finds a plan that holds for its variables and its viewer.

import {
  type DefinitionNode,
  type ExecutionArgs,
  type FragmentDefinitionNode,
  type GraphQLObjectType,
  type GraphQLSchema,
  getOperationAST,
  Kind,
  type OperationDefinitionNode,
} from 'graphql'
import { LRUCache } from 'lru-cache'
import type { ResponseWriter } from '../hydrate/bytes/response-writer.js'
import type { Hydrator } from '../hydrate/hydrator.js'
import { maxParts } from '../limits/operations.js'
import type { Access } from '../plan/access.js'
import { BlockBuilder } from '../plan/block.js'
import { partsOf } from '../plan/context.js'
import { planRoot } from '../plan/fields/row.js'
import type { OperandUse } from '../plan/operand.js'
import type { QueryBlock } from '../plan/plan.js'
import { Abstraction } from '../plan/reuse/abstraction.js'
import { type Assumption, holds, RecordingAccess } from '../plan/reuse/recording.js'
import { variableUses } from '../plan/reuse/variables.js'
import { SelectionPlanner } from '../plan/selection.js'
import type { ObjectShape } from '../plan/shape.js'
import { attempt } from '../util/attempt.js'
import type { Execution } from './in-place.js'
import type { Runtime } from './request-state.js'
import type { Compiled } from './statements.js'
import { coerceVariables, valuesOf, withValues } from './variable-values.js'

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
  /** Whether the statement's result alone decides the answer. */
  readonly complete: boolean
  hydrate?: Hydrator<Record<string, unknown>>
  write?: ResponseWriter
}

/** A plan with the values of one request. */
export interface BoundOperation {
  readonly planned: OperationPlan
  readonly values: readonly unknown[]
  readonly execution: Execution
}

export type Binder = (access: Access) => BoundOperation | null | Promise<BoundOperation | null>

interface Variant {
  /** Of the variables. */
  readonly key: string | undefined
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

  /** With `keyed`, the plans are for the executor to complete, so there is one for every operation. */
  constructor(
    private readonly runtime: Runtime,
    private readonly keyed = false,
  ) {}

  /** Null for an operation that only the executor can answer. */
  bind(access: Access, args: ExecutionArgs): ReturnType<Binder> {
    const { schema, document, operationName, rootValue, signal } = args as ExecutionArgs & Pick<Execution, 'signal'>
    const operation = getOperationAST(document, operationName)
    if (operation?.operation !== 'query') return null
    const cached = this.#cached(schema, operation, document.definitions)
    const variableValues = coerceVariables(schema, operation.variableDefinitions ?? [], args.variableValues)
    if (!variableValues) return null
    return this.#binder(cached, { schema, fragments: cached.fragments, rootValue, operation, variableValues, signal })(
      access,
    )
  }

  /** For an operation that is run again and again, each time under new answers of the policies. */
  binderFor(execution: Execution): Binder {
    const { schema, operation, fragments } = execution
    return this.#binder(this.#cached(schema, operation, Object.values(fragments)), execution)
  }

  #binder({ fragments, uses, variants }: CachedOperation, execution: Execution): Binder {
    const { schema, operation, variableValues } = execution
    const own = new Abstraction()
    const variables = withValues(variableValues, own.variables(valuesOf(variableValues), uses))
    const key = own.endKey()
    // Holds for these variables even without a key, and after the cache has dropped it.
    let last: Variant | undefined

    const bind = (access: Access): BoundOperation | null => {
      for (const variant of last ? [last, ...variants] : variants) {
        if (variant !== last && variant.key !== key) continue
        const abstraction = new Abstraction([...own.operands])
        if (!holds(variant.assumptions, access, abstraction)) {
          if (access.isWaiting) return null
          continue
        }
        const { planned } = variant
        if (!planned) return null
        const values = withOperands(planned, abstraction.operands, maxParts(this.runtime.limits))
        last = variant
        if (values) return { planned, values, execution }
      }

      const recording = new RecordingAccess(access, new Abstraction([...own.operands]))
      const p = new SelectionPlanner(
        this.runtime,
        { schema, fragments, variableValues: variables },
        recording,
        this.keyed,
      )
      const planned = this.#plan(p, schema.getRootType(operation.operation)!, operation)
      const assumptions = recording.finish()
      if (assumptions && p.reusable && !access.isWaiting) {
        last = { key, assumptions, planned }
        keep(variants, last)
      }
      return planned && { planned, values: planned.values, execution }
    }
    return (access) => access.settle(() => bind(access))
  }

  #cached(
    schema: GraphQLSchema,
    operation: OperationDefinitionNode,
    definitions: readonly DefinitionNode[],
  ): CachedOperation {
    let cached = this.operations.get(operation)
    if (cached?.schema !== schema) {
      const fragments = definitions.filter((node) => node.kind === Kind.FRAGMENT_DEFINITION)
      const uses = variableUses(schema, this.runtime.bindings, [operation, ...fragments])
      cached = { schema, fragments: Object.create(null), uses, variants: [] }
      for (const node of fragments) cached.fragments[node.name.value] = node
      this.operations.set(operation, cached, { size: operation.loc?.source.body.length ?? 2_000 })
    }
    return cached
  }

  #plan(p: SelectionPlanner, root: GraphQLObjectType, node: OperationDefinitionNode): OperationPlan | null {
    const cells = new BlockBuilder()
    const shape = planRoot(p, { cells, row: 0 }, root, node.selectionSet)
    const complete = p.complete && !node.directives?.length
    if (!(complete || this.keyed) || p.access.isWaiting) return null
    const { block } = cells
    const statement =
      block.cells.length > 0 ? this.runtime.statements.for({ kind: 'root', block }, p.strategy) : undefined
    return { block, shape, values: p.values, operands: p.operands, statement, complete }
  }
}

function keep(variants: Variant[], variant: Variant): void {
  const assumed = variant.assumptions.reduce((length, { key }) => length + key.length, 0)
  if (variant.key === undefined || variant.key.length > MAX_KEY_LENGTH || assumed > MAX_ASSUMED_LENGTH) return
  if (variants.push(variant) > MAX_VARIANTS) variants.shift()
}

/** Undefined when an operand does not fit its column, or all have more than `most` parts. The planner then decides. */
function withOperands(planned: OperationPlan, operands: readonly unknown[], most: number): unknown[] | undefined {
  const values = [...planned.values]
  let parts = 0
  for (const { index, param, encode } of planned.operands) {
    values[param] = attempt(() => encode(operands[index]))
    parts += partsOf(values[param])
    if (values[param] === undefined || parts > most) return undefined
  }
  return values
}
