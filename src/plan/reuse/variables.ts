// Finds the variables that are only compared with columns, so that one plan can serve all their values.
import {
  type ASTNode,
  type DefinitionNode,
  type GraphQLSchema,
  Kind,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from 'graphql'
import type { Bindings } from '../../api/bindings.js'
import { OPERATORS } from '../rows/operators.js'
import { USES, type Use } from './abstraction.js'

const FILTER_ARGUMENTS = ['where', 'wherePivot', 'follow', 'followEdge', 'from', 'having']

export function variableUses(
  schema: GraphQLSchema,
  bindings: Bindings,
  definitions: readonly DefinitionNode[],
): Map<string, Use> {
  const uses = new Map<string, Use>()
  const types = new TypeInfo(schema)
  const useOf = (above: readonly ASTNode[]): Use => {
    const field = types.getFieldDef()
    const binding = field && bindings.of(field)
    const argument = above.findLast((node) => node.kind === Kind.ARGUMENT)?.name.value
    if (!binding || !argument || types.getDirective() || !['root', 'relation', 'subtree'].includes(binding.kind))
      return 'other'
    // A function of the config may do anything with its arguments.
    if ('parameters' in binding && binding.parameters) return 'other'
    if ('equalities' in binding && binding.equalities.includes(argument))
      return above.at(-1)!.kind === Kind.ARGUMENT ? 'operand' : 'other'
    if (!FILTER_ARGUMENTS.includes(argument)) return 'other'
    const operators = above
      .filter((node) => node.kind === Kind.OBJECT_FIELD)
      .filter(({ name }) => OPERATORS.includes(name.value))
    if (operators.length === 0) return 'filter'
    return operators[0] === above.at(-1) ? USES.get(operators[0]!.name.value)! : 'other'
  }
  visit(
    { kind: Kind.DOCUMENT, definitions },
    visitWithTypeInfo(types, {
      VariableDefinition: () => false,
      Variable({ name }, _key, parent, _path, ancestors) {
        const use = useOf([...ancestors, parent].filter((node): node is ASTNode => !Array.isArray(node)))
        uses.set(name.value, (uses.get(name.value) ?? use) === use ? use : 'other')
      },
    }),
  )
  return uses
}
