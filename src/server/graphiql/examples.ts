// Operations for GraphiQL to open on, when the config gives none.
import {
  type GraphQLField,
  type GraphQLObjectType,
  getNamedType,
  isObjectType,
  isRequiredArgument,
  parse,
  print,
} from 'graphql'
import type { Binding } from '../../api/bindings.js'
import type { Core } from '../../core.js'
import { capitalize } from '../../model/names.js'

type Field = GraphQLField<unknown, unknown>

export const PLAINEST_EXAMPLE = 'query Hello {\n  __typename\n}'

const EXAMPLES = 4
const ROOT_ROWS = 5
const NESTED_ROWS = 3
/** How many columns and relations a selection takes, at each level. */
const LEVELS = [
  { columns: 3, relations: 2 },
  { columns: 2, relations: 1 },
  { columns: 2, relations: 0 },
]

/**
 * One query for each of the root lists with the most relations. The queries hold only what is sure to run: planned
 * fields that need no argument, have no field policy, and are not required to have a row that a policy or a deletion
 * may hide.
 */
export function examplesFrom({ schema, runtime }: Core): string[] {
  const { bindings, model, limits } = runtime

  function usable(type: GraphQLObjectType, wanted: (binding: Binding, field: Field) => boolean): Field[] {
    return Object.values(type.getFields()).filter((field) => {
      const binding = bindings.of(field)
      const isGuarded = Object.hasOwn(model.entities.get(type.name)?.fieldPolicy ?? {}, field.name)
      return binding && !isGuarded && !field.args.some(isRequiredArgument) && wanted(binding, field)
    })
  }

  function relationsOf(type: GraphQLObjectType): Field[] {
    return usable(type, (binding, field) => {
      if (binding.kind !== 'relation' || !isObjectType(getNamedType(field.type))) return false
      const target = model.entities.get(typeOf(field).name)
      const mayBeHidden = Boolean(target?.policy ?? target?.softDelete)
      return binding.use === 'list' || (binding.use === 'one' && !(mayBeHidden && String(field.type).endsWith('!')))
    })
  }

  function selection(field: Field, above: readonly GraphQLObjectType[]): string {
    const type = typeOf(field)
    const level = LEVELS[above.length]!
    const columns = usable(type, ({ kind }, column) => kind === 'column' && getNamedType(column.type).name !== 'Bytes')
    const relations = relationsOf(type).filter((relation) => !above.includes(typeOf(relation)))
    const fields = [
      ...columns.slice(0, level.columns).map(({ name }) => name),
      ...relations
        .slice(0, above.length + 2 < limits.depth ? level.relations : 0)
        .map((relation) => selection(relation, [...above, type])),
    ]
    const isPaged = field.args.some(({ name }) => name === 'limit')
    const rows = Math.min(above.length === 0 ? ROOT_ROWS : NESTED_ROWS, limits.listSize)
    return `${field.name}${isPaged ? `(limit: ${rows})` : ''} { ${fields.join(' ') || '__typename'} }`
  }

  const examples = usable(schema.getQueryType()!, (binding) => binding.kind === 'root' && binding.use === 'list')
    .sort((a, b) => relationsOf(typeOf(b)).length - relationsOf(typeOf(a)).length)
    .slice(0, EXAMPLES)
    .map((root) => print(parse(`query ${capitalize(root.name)} { ${selection(root, [])} }`)))
  return examples.length > 0 ? examples : [PLAINEST_EXAMPLE]
}

function typeOf(field: Field): GraphQLObjectType {
  return getNamedType(field.type) as GraphQLObjectType
}
