// The fast path: an operation whose fields are all planned is answered without the GraphQL executor.

import {
  type DocumentNode,
  type ExecutionArgs,
  type FragmentDefinitionNode,
  GraphQLError,
  type GraphQLSchema,
  getOperationAST,
  getVariableValues,
  Kind,
  type OperationDefinitionNode,
  type VariableDefinitionNode,
} from 'graphql'
import { LRUCache } from 'lru-cache'
import type { ReadRequest } from '../db/driver.js'
import { Failure } from '../failure.js'
import type { ResponseWriter } from '../hydrate/bytes/response-writer.js'
import { fetchedHydrator, type Hydrator, responseHydrator } from '../hydrate/hydrator.js'
import { BlockBuilder } from '../plan/block.js'
import type { OperandUse } from '../plan/context.js'
import { planRoot } from '../plan/fields/row.js'
import type { QueryBlock } from '../plan/plan.js'
import { type Operation, SelectionPlanner } from '../plan/selection.js'
import type { ObjectShape } from '../plan/shape.js'
import { abstract, variableUses } from '../plan/variables.js'
import { encodeValue } from '../values/encode.js'
import type { Handover, RequestState, Runtime } from './request-state.js'
import type { Compiled } from './statements.js'

const MAX_OPERATIONS = 500
/** Counted in characters of the documents, whose syntax trees a plan keeps alive. */
const MAX_SOURCE_LENGTH = 2 ** 19
/** The plans that are kept for one operation, and the longest key that one may have. */
const MAX_VARIANTS = 8
const MAX_KEY_LENGTH = 1_000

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

/** An operation with its variables and policies, ready to run. */
export interface BoundOperation {
  readonly planned: OperationPlan
  readonly request?: ReadRequest
}

interface CachedOperation {
  readonly schema: GraphQLSchema
  readonly fragments: Record<string, FragmentDefinitionNode>
  readonly uses: ReturnType<typeof variableUses>
  /**
   * The plans by the key of the variables, oldest first. Null where the executor is needed. None depends on a policy.
   */
  readonly variants: Map<string, OperationPlan | null>
}

/** The response's data, or what the executor must take over. */
export type Outcome = { readonly data: Record<string, unknown> } | Handover

/** A slower path still answers the request, so without this line nobody would learn of the bug. */
export function logIfBug(error: unknown): void {
  if (error instanceof Failure || error instanceof GraphQLError) return
  console.error('joinery: a bug in the fast path sent a request down a slower one. Please report it.', error)
}

export class FastPath {
  readonly operations = new LRUCache<OperationDefinitionNode, CachedOperation>({
    max: MAX_OPERATIONS,
    maxSize: MAX_SOURCE_LENGTH,
  })

  constructor(private readonly runtime: Runtime) {}

  /** The pipeline. Undefined for an operation that only the executor can answer. */
  async execute(state: RequestState, args: ExecutionArgs): Promise<Outcome | undefined> {
    try {
      const bound = await this.bind(state, args) // Plan and compile, or find both in the cache.
      if (!bound) return undefined
      const { planned, request } = bound
      const text = request ? planned.statement!.rootText(await state.read(request)) : '1' // Run.
      return this.hydrate(state, planned, text) // Hydrate.
    } catch (cause) {
      logIfBug(cause)
      return { cause }
    }
  }

  hydrate(state: RequestState, planned: OperationPlan, text: string | null): Outcome {
    const cells = state.parse(text, planned.block)
    try {
      planned.hydrate ??= responseHydrator(planned.shape)
      return { data: planned.hydrate(cells, 0, state.budget) }
    } catch (cause) {
      if (state.budget.refusal) throw cause
      state.budget.restart()
      return { cause, fetched: fetchedHydrator(planned.shape)(cells, 0, state.budget) }
    }
  }

  bind(
    state: RequestState,
    { schema, document, operationName, variableValues }: ExecutionArgs,
  ): BoundOperation | null | Promise<BoundOperation | null> {
    const operation = getOperationAST(document, operationName)
    if (operation?.operation !== 'query') return null
    const operations = this.#cached(schema, document, operation)
    const definitions = operation.variableDefinitions ?? []
    const coerced = definitions.length > 0 ? coerceVariables(schema, definitions, variableValues) : NO_VARIABLES
    if (!coerced) return null
    const { key, variables, operands } = abstract(coerced.values, operations.uses)
    const kept = key === undefined ? undefined : operations.variants.get(key)
    const reused = kept && this.#withOperands(kept, operands)
    if (reused || kept === null) return reused ?? null

    return state.access.settle(() => {
      const p = new SelectionPlanner(
        this.runtime,
        { schema, fragments: operations.fragments, variableValues: coerced.with(variables) },
        state.access,
        false,
      )
      const planned = this.#plan(p, operation)
      if (key !== undefined && key.length <= MAX_KEY_LENGTH && p.reusable && !state.access.consulted) {
        if (operations.variants.size === MAX_VARIANTS)
          operations.variants.delete(operations.variants.keys().next().value!)
        operations.variants.set(key, planned)
      }
      return planned && { planned, request: planned.statement?.request(planned.values) }
    })
  }

  /** Undefined when an operand does not fit its column, which needs another plan. */
  #withOperands(planned: OperationPlan, operands: readonly unknown[]): BoundOperation | undefined {
    const values = [...planned.values]
    for (const { index, param, type } of planned.operands) {
      values[param] = encodeValue(operands[index], type, this.runtime.engine)
      if (values[param] === undefined) return undefined
    }
    return { planned, request: planned.statement?.request(values) }
  }

  #cached(schema: GraphQLSchema, document: DocumentNode, operation: OperationDefinitionNode): CachedOperation {
    let operations = this.operations.get(operation)
    if (operations?.schema !== schema) {
      const uses = variableUses(schema, this.runtime.bindings, document, operation)
      operations = { schema, fragments: Object.create(null), uses, variants: new Map() }
      for (const node of document.definitions)
        if (node.kind === Kind.FRAGMENT_DEFINITION) operations.fragments[node.name.value] = node
      this.operations.set(operation, operations, { size: operation.loc?.source.body.length ?? 2_000 })
    }
    return operations
  }

  #plan(p: SelectionPlanner, node: OperationDefinitionNode): OperationPlan | null {
    const cells = new BlockBuilder()
    const shape = planRoot(p, { cells, row: 0 }, p.operation.schema.getQueryType()!, node.selectionSet)
    if (!p.complete || node.directives?.length || p.access.isWaiting) return null
    const { block } = cells
    const statement =
      block.cells.length > 0 ? this.runtime.statements.for({ kind: 'root', block }, p.strategy) : undefined
    return { block, shape, values: p.values, operands: p.operands, statement }
  }
}

interface Coerced {
  readonly values: Readonly<Record<string, unknown>>
  /** Other values, in the form that this version of graphql-js takes them in. */
  with(values: Record<string, unknown>): Operation['variableValues']
}

const NO_VARIABLES: Coerced = { values: {}, with: () => undefined as never }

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
