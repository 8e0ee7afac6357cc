import {
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLField,
  GraphQLIncludeDirective,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  GraphQLSkipDirective,
  getArgumentValues,
  getDirectiveValues,
  getNamedType,
  isAbstractType,
  Kind,
  type SelectionNode,
  type SelectionSetNode,
} from 'graphql'
import type { Bindings } from '../api/bindings.js'
import type { Engine } from '../catalog.js'
import type { Limits } from '../config/types.js'
import type { CursorKeys } from '../cursors/format.js'
import { badInput } from '../errors.js'
import type { Model } from '../model/model.js'
import type { Access } from './access.js'
import { PlanContext } from './context.js'
import type { Strategy } from './oversize/strategies.js'
import type { ObjectShape, Output, Shape } from './shape.js'

export type Arguments = Readonly<Record<string, unknown>>

/** What the planner needs of a gateway. */
export interface PlannerSettings {
  readonly engine: Engine
  readonly limits: Limits
  readonly model: Model
  readonly bindings: Bindings
  readonly cursorKeys: CursorKeys
}

/** The operation, as `resolveInfo` has it. */
export interface Operation {
  readonly schema: GraphQLSchema
  readonly fragments: Readonly<Record<string, FragmentDefinitionNode>>
  readonly variableValues: GraphQLResolveInfo['variableValues']
}

/** A field of a selection, merged from all of its nodes. */
export interface Selected {
  readonly key: string
  readonly name: string
  readonly nodes: readonly FieldNode[]
  readonly type: GraphQLOutputType
  readonly args: Arguments
}

const NO_ARGUMENTS: Arguments = Object.freeze({})

/** The state of planning a selection. */
export class SelectionPlanner extends PlanContext {
  /** False once something is selected that only the GraphQL executor can complete. */
  complete = true

  constructor(
    readonly settings: PlannerSettings,
    readonly operation: Operation,
    access: Access,
    /** Whether rows must carry their keys, for resolvers and loaders. */
    readonly keyed: boolean,
    strategy?: Strategy,
  ) {
    super(settings.engine, settings.limits, access, strategy)
  }

  /**
   * Plans each field that the selections have for a type. `plan` returns undefined for a field that it leaves to the
   * executor, and what it throws becomes that field's error.
   */
  object(
    type: GraphQLObjectType,
    parents: readonly { readonly selectionSet?: SelectionSetNode }[],
    plan: (selected: Selected, definition: GraphQLField<unknown, unknown>) => Shape | undefined,
  ): ObjectShape {
    const outputs: Output[] = []
    const definitions = type.getFields()
    if (type.isTypeOf) this.complete = false
    for (const [key, nodes] of this.#collect(type, parents)) {
      const node = nodes[0]!
      const name = node.name.value
      const definition = definitions[name]
      if (!definition) {
        if (name === '__typename') outputs.push(typename(this.operation.schema, type, key, node))
        else this.complete = false
        continue
      }
      if (definition.resolve !== this.settings.bindings.of(definition)?.resolve) this.complete = false
      let args = NO_ARGUMENTS
      const shape = this.guarded(() => {
        if (definition.args.length > 0) args = getArgumentValues(definition, node, this.operation.variableValues)
        return plan({ key, name, nodes, type: definition.type, args }, definition)
      })
      if (shape) outputs.push({ key, node, type: definition.type, args, shape })
      else this.complete = false
    }
    return { kind: 'object', type, outputs }
  }

  guarded<T extends Shape | undefined>(plan: () => T): T | Shape {
    try {
      return plan()
    } catch (error) {
      this.complete = false
      // The error may come of an operand.
      this.reusable = false
      return { kind: 'error', error }
    }
  }

  #collect(type: GraphQLObjectType, parents: readonly { selectionSet?: SelectionSetNode }[]): Map<string, FieldNode[]> {
    const { schema, fragments } = this.operation
    const fields = new Map<string, FieldNode[]>()
    const spread = new Set<string>()
    const applies = (condition?: { name: { value: string } }) => {
      const other = condition && schema.getType(condition.name.value)
      return !condition || other === type || (isAbstractType(other) && schema.isSubType(other, type))
    }
    const visit = (set: SelectionSetNode | undefined) => {
      for (const node of set?.selections ?? []) {
        if (node.directives?.length && !this.#isIncluded(node)) continue
        if (node.kind === Kind.FIELD) {
          const key = (node.alias ?? node.name).value
          const nodes = fields.get(key)
          if (nodes) nodes.push(node)
          else fields.set(key, [node])
        } else if (node.kind === Kind.INLINE_FRAGMENT) {
          if (applies(node.typeCondition)) visit(node.selectionSet)
        } else if (!spread.has(node.name.value)) {
          spread.add(node.name.value)
          const fragment = fragments[node.name.value]
          if (fragment && applies(fragment.typeCondition)) visit(fragment.selectionSet)
        }
      }
    }
    for (const parent of parents) visit(parent.selectionSet)
    return fields
  }

  #isIncluded(node: SelectionNode): boolean {
    // Any other directive, such as @defer, means something only to an executor.
    if (node.directives!.some(({ name }) => name.value !== 'skip' && name.value !== 'include')) this.complete = false
    const { variableValues } = this.operation
    if (getDirectiveValues(GraphQLSkipDirective, node, variableValues)?.if === true) return false
    return getDirectiveValues(GraphQLIncludeDirective, node, variableValues)?.if !== false
  }
}

function typename(schema: GraphQLSchema, type: GraphQLObjectType, key: string, node: FieldNode): Output {
  const string = schema.getType('String') as GraphQLOutputType
  return { key, node, type: string, args: NO_ARGUMENTS, shape: { kind: 'constant', value: type.name } }
}

export function countArgument(args: Arguments, name: string): number | undefined {
  const value = args[name]
  if (value === undefined || (Number.isSafeInteger(value) && (value as number) >= 0)) return value as number | undefined
  throw badInput(`${name} must be a whole number that is not negative, not ${String(value).slice(0, 40)}.`)
}

export function objectTypeOf({ type }: Pick<Selected, 'type'>): GraphQLObjectType {
  return getNamedType(type) as GraphQLObjectType
}
