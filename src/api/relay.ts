// What `relay` adds to the schema.
import { Kind, type NamedTypeNode, parse } from 'graphql'
import type { Config } from '../config/types.js'
import { declaresNodeField } from '../model/relay.js'
import { type SdlObject, sdlField } from '../model/sdl.js'
import { type FieldNode, field, input, typeNode } from './ast.js'
import type { Generated } from './generated.js'

const NODE = '"An object that `node` finds again." interface Node { "Unique among all types." id: ID! }'

export function interfacesOf({ model }: Generated, { name, interfaces }: SdlObject): readonly NamedTypeNode[] {
  const isMissing = model.nodes.has(name.value) && !interfaces.some((one) => one.name.value === 'Node')
  return isMissing ? [...interfaces, typeNode('Node') as NamedTypeNode] : interfaces
}

/** `node` and `nodes`, unless the user has another field of that name. It also defines `Node`. */
export function nodeFields(g: Generated, config: Config): FieldNode[] {
  const { sdl } = g.model
  if (!config.relay) return []
  if (sdl.kinds.get('Node') !== Kind.INTERFACE_TYPE_DEFINITION)
    g.definitions.push(...parse(NODE, { noLocation: true }).definitions)
  const fields = {
    node: field('node', 'Node', 'The object with this id, if it is visible.', [input('id', 'ID!', 'Its global id.')]),
    nodes: field('nodes', '[Node]!', 'For each id, what `node` gives.', [input('ids', '[ID!]!', 'Their global ids.')]),
  }
  return (['node', 'nodes'] as const).flatMap((name) => {
    const declared = sdlField(sdl, sdl.roots.query, name)
    if (declared && !declaresNodeField({ sdl, config }, name)) return []
    g.bindings.add(sdl.roots.query, name, { kind: 'lookup', field: name })
    const { description = fields[name].description, directives } = declared ?? {}
    return { ...fields[name], description, directives }
  })
}
