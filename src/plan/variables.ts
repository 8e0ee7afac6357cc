// Lets one plan serve many values of its variables. A value that is only compared with a column is planned as an Operand,
// and can be replaced. Every other value is part of the plan's key.
import {
  type ASTNode,
  type DocumentNode,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from 'graphql'
import type { Bindings } from '../api/bindings.js'
import { Operand } from './context.js'
import { COMPARING, OPERATORS } from './rows/operators.js'

const FILTER_ARGUMENTS = ['where', 'wherePivot', 'follow', 'followEdge', 'from', 'having']

/** How a variable is used: as an operand, as a filter or a part of one, or in any other way. */
type Use = 'operand' | 'filter' | 'other'

export function variableUses(
  schema: GraphQLSchema,
  bindings: Bindings,
  document: DocumentNode,
  operation: OperationDefinitionNode,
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
    return operators[0] === above.at(-1) && COMPARING.includes(operators[0]!.name.value) ? 'operand' : 'other'
  }
  const definitions = document.definitions.filter(
    (node) => node === operation || node.kind === Kind.FRAGMENT_DEFINITION,
  )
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

export interface Abstracted {
  /** Equal for variables that differ only in their operands. Undefined where a value cannot be told by its text. */
  readonly key: string | undefined
  /** The variables, with an Operand in the place of each of `operands`. */
  readonly variables: Record<string, unknown>
  readonly operands: readonly unknown[]
}

export function abstract(coerced: Readonly<Record<string, unknown>>, uses: ReadonlyMap<string, Use>): Abstracted {
  const operands: unknown[] = []
  let key = ''
  let isPlain = true
  const take = (value: unknown, use: Use): unknown => {
    if (use === 'operand' && (typeof value === 'string' || typeof value === 'number')) {
      key += '?,'
      return new Operand(operands.push(value) - 1, value)
    }
    if (typeof value !== 'object' || value === null) {
      isPlain &&= ['string', 'boolean', 'object'].includes(typeof value) || Number.isFinite(value)
      key += isPlain ? `${JSON.stringify(value)},` : ''
      return value
    }
    if (Array.isArray(value)) {
      key += '['
      const items = value.map((item) => take(item, use === 'filter' ? use : 'other'))
      key += ']'
      return items
    }
    if (![null, Object.prototype].includes(Object.getPrototypeOf(value))) {
      isPlain = false
      return value
    }
    const copy = Object.create(null)
    key += '{'
    for (const [name, item] of Object.entries(value)) {
      key += JSON.stringify(name)
      copy[name] = take(
        item,
        use !== 'filter' ? 'other' : COMPARING.includes(name) ? 'operand' : OPERATORS.includes(name) ? 'other' : use,
      )
    }
    key += '}'
    return copy
  }
  const variables = Object.create(null)
  for (const name in coerced) {
    key += `${name}=`
    variables[name] = take(coerced[name], uses.get(name) ?? 'other')
  }
  return { key: isPlain ? key : undefined, variables, operands }
}
