// Builds the syntax of the generated schema directly, which is several times faster than printing and parsing it.
import {
  type DefinitionNode,
  type FieldDefinitionNode,
  type InputValueDefinitionNode,
  Kind,
  type NamedTypeNode,
  type NameNode,
  parseConstValue,
  type StringValueNode,
  type TypeNode,
} from 'graphql'

export type FieldNode = FieldDefinitionNode
export type InputNode = InputValueDefinitionNode

export function nameNode(value: string): NameNode {
  return { kind: Kind.NAME, value }
}

function text(value: string | undefined): StringValueNode | undefined {
  return value === undefined ? undefined : { kind: Kind.STRING, value }
}

export function typeNode(type: string | TypeNode): TypeNode {
  if (typeof type !== 'string') return type
  if (type.endsWith('!')) return { kind: Kind.NON_NULL_TYPE, type: typeNode(type.slice(0, -1)) as NamedTypeNode }
  if (type.endsWith(']')) return { kind: Kind.LIST_TYPE, type: typeNode(type.slice(1, -1)) }
  return { kind: Kind.NAMED_TYPE, name: nameNode(type) }
}

export function nullable(type: TypeNode): TypeNode {
  return type.kind === Kind.NON_NULL_TYPE ? type.type : type
}

export function field(
  name: string,
  type: string | TypeNode,
  description?: string,
  args: readonly InputNode[] = [],
): FieldNode {
  return {
    kind: Kind.FIELD_DEFINITION,
    name: nameNode(name),
    type: typeNode(type),
    description: text(description),
    arguments: args,
  }
}

export function input(name: string, type: string | TypeNode, description?: string, fallback?: string): InputNode {
  return {
    kind: Kind.INPUT_VALUE_DEFINITION,
    name: nameNode(name),
    type: typeNode(type),
    description: text(description),
    defaultValue: fallback === undefined ? undefined : parseConstValue(fallback, { noLocation: true }),
  }
}

export type Body =
  | { description: string; fields: readonly FieldNode[] }
  | { description: string; inputs: readonly InputNode[] }
  | { description: string; values: readonly (readonly [name: string, description?: string])[] }

export function definition(name: string, body: Body): DefinitionNode {
  const common = { name: nameNode(name), description: text(body.description) }
  if ('fields' in body) return { kind: Kind.OBJECT_TYPE_DEFINITION, ...common, fields: body.fields }
  if ('inputs' in body) return { kind: Kind.INPUT_OBJECT_TYPE_DEFINITION, ...common, fields: body.inputs }
  const values = body.values.map(
    ([value, about]) =>
      ({ kind: Kind.ENUM_VALUE_DEFINITION, name: nameNode(value), description: text(about) }) as const,
  )
  return { kind: Kind.ENUM_TYPE_DEFINITION, ...common, values }
}

/** The first of each name. What comes earlier wins, so the user's own goes first. */
export function distinct<T extends { name: NameNode }>(nodes: readonly T[]): T[] {
  const seen = new Set<string>()
  return nodes.filter(({ name }) => !seen.has(name.value) && seen.add(name.value))
}
