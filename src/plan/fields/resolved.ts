// The resolvers that the fast path calls itself: those that return scalars, or objects of types with neither a table nor
// resolvers. Anything else needs loaders, and so the executor.
import { defaultFieldResolver, type GraphQLField, getNamedType, isLeafType, isObjectType } from 'graphql'
import type { Binding } from '../../api/bindings.js'
import type { Selected, SelectionPlanner } from '../selection.js'
import type { ObjectShape, Resolved } from '../shape.js'

export function planResolver(
  p: SelectionPlanner,
  { resolver }: Binding & { kind: 'resolver' },
  selected: Selected,
  definition: GraphQLField<unknown, unknown>,
): Resolved | undefined {
  // Such a plan is the executor's own.
  if (p.keyed) return undefined
  const resolve = (resolver.resolve ?? defaultFieldResolver) as Resolved['resolve']
  return { kind: 'resolved', resolve, definition, nodes: selected.nodes, selection: selectionOf(p, selected) }
}

function selectionOf(p: SelectionPlanner, { type, nodes }: Selected): ObjectShape | undefined {
  const named = getNamedType(type)
  if (isObjectType(named)) {
    return p.object(named, nodes, (part, definition) =>
      definition.resolve ? undefined : { kind: 'property', name: part.name, selection: selectionOf(p, part) },
    )
  }
  p.complete &&= isLeafType(named)
  return undefined
}
