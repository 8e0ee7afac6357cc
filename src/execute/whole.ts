// The fast path: an operation whose fields are all planned is answered without the GraphQL executor.
import {
  type DocumentNode,
  type ExecutionArgs,
  type FragmentDefinitionNode,
  type GraphQLSchema,
  getOperationAST,
  getVariableValues,
  Kind,
  type OperationDefinitionNode,
} from 'graphql'
import { LRUCache } from 'lru-cache'
import { Budget } from '../hydrate/budget.js'
import { fetchedHydrator, type Hydrator, responseHydrator } from '../hydrate/hydrator.js'
import type { Transcriber } from '../hydrate/transcribe.js'
import { BlockBuilder } from '../plan/block.js'
import type { Block } from '../plan/plan.js'
import { planRoot } from '../plan/row.js'
import { type Operation, Selecting } from '../plan/selecting.js'
import type { ObjectShape } from '../plan/shape.js'
import type { Run, Runtime } from './run.js'
import type { Compiled } from './statements.js'

const MAX_OPERATIONS = 500
/** Counted in characters of the documents, whose syntax trees a plan keeps alive. */
const MAX_SOURCE_LENGTH = 2 ** 19

/** An operation with its variables and policies, ready to run. */
export interface Prepared {
  readonly block: Block
  readonly shape: ObjectShape
  readonly values: readonly unknown[]
  /** Undefined when nothing is read. */
  readonly statement?: Compiled
  hydrate?: Hydrator<Record<string, unknown>>
  transcribe?: Transcriber
}

interface Known {
  readonly schema: GraphQLSchema
  readonly fragments: Record<string, FragmentDefinitionNode>
  /** Kept when it depends on no variable and no policy. Null when the executor is needed. */
  prepared?: Prepared | null
}

export class WholeOperations {
  readonly known = new LRUCache<OperationDefinitionNode, Known>({ max: MAX_OPERATIONS, maxSize: MAX_SOURCE_LENGTH })

  constructor(private readonly runtime: Runtime) {}

  /** Undefined when the executor must answer. It then finds in the run whatever has been fetched. */
  async execute(run: Run, args: ExecutionArgs): Promise<{ data: Record<string, unknown> } | undefined> {
    try {
      const pending = this.prepare(run, args)
      const prepared = pending instanceof Promise ? await pending : pending
      if (!prepared) return undefined
      const { statement, values } = prepared
      const data = this.hydrate(run, prepared, statement ? (await run.read(statement.request(values)))[0]! : '1')
      return data && { data }
    } catch (error) {
      run.handedOver = { error }
      return undefined
    }
  }

  hydrate(run: Run, prepared: Prepared, text: string | null): Record<string, unknown> | undefined {
    const cells = run.parse(text, prepared.block)
    try {
      prepared.hydrate ??= responseHydrator(prepared.shape)
      return prepared.hydrate(cells, 0, run.budget)
    } catch (error) {
      if (run.budget.refusal) throw error
      run.budget = new Budget(this.runtime.limits.responseBytes)
      run.handedOver = { fetched: fetchedHydrator(prepared.shape)(cells, 0, run.budget) }
      return undefined
    }
  }

  prepare(
    run: Run,
    { schema, document, operationName, variableValues }: ExecutionArgs,
  ): Prepared | null | Promise<Prepared | null> {
    const operation = getOperationAST(document, operationName)
    if (operation?.operation !== 'query') return null
    const known = this.#known(schema, document, operation)
    if (known.prepared !== undefined) return known.prepared

    const definitions = operation.variableDefinitions ?? []
    const coerced = coerceVariables(schema, definitions, variableValues)
    if (!coerced) return null
    return run.access.settle(() => {
      const prepared = this.#plan(run, operation, { schema, fragments: known.fragments, variableValues: coerced })
      if (definitions.length === 0 && !run.access.consulted) known.prepared = prepared
      return prepared
    })
  }

  #known(schema: GraphQLSchema, document: DocumentNode, operation: OperationDefinitionNode): Known {
    let known = this.known.get(operation)
    if (known?.schema !== schema) {
      known = { schema, fragments: Object.create(null) }
      for (const node of document.definitions)
        if (node.kind === Kind.FRAGMENT_DEFINITION) known.fragments[node.name.value] = node
      this.known.set(operation, known, { size: operation.loc?.source.body.length ?? 2_000 })
    }
    return known
  }

  #plan(run: Run, node: OperationDefinitionNode, operation: Operation): Prepared | null {
    const p = new Selecting(this.runtime, operation, run.access, false)
    const cells = new BlockBuilder()
    const shape = planRoot(p, { cells, row: 0 }, operation.schema.getQueryType()!, node.selectionSet)
    if (!p.complete || node.directives?.length || run.access.isWaiting) return null
    const { block } = cells
    const statement = block.cells.length > 0 ? this.runtime.statements.for({ kind: 'root', block }) : undefined
    return { block, shape, values: p.values, statement }
  }
}

/** Undefined when they are not valid, which the executor then reports. */
function coerceVariables(
  schema: GraphQLSchema,
  definitions: NonNullable<OperationDefinitionNode['variableDefinitions']>,
  given: ExecutionArgs['variableValues'],
) {
  const result = getVariableValues(schema, definitions, given ?? {}, { maxErrors: 1 })
  // graphql 17 names it `variableValues`.
  return (result.coerced ?? (result as { variableValues?: unknown }).variableValues) as
    | Operation['variableValues']
    | undefined
}
