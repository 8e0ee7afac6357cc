// graphql-js's validation of SDL visits every node with every rule, which takes seconds on a large generated schema.
import {
  type DefinitionNode,
  type DocumentNode,
  type EnumValueDefinitionNode,
  type FieldDefinitionNode,
  type InputValueDefinitionNode,
  isTypeExtensionNode,
  Kind,
  type NameNode,
} from 'graphql'

type Member = FieldDefinitionNode | InputValueDefinitionNode | EnumValueDefinitionNode

/**
 * The document without the fields and values that no rule of SDL validation could refuse. The exception is a reference
 * to an unknown type, which `servedDocument` reports.
 */
export function outlineOf(document: DocumentNode): DocumentNode {
  const extended = new Set(document.definitions.filter(isTypeExtensionNode).map(({ name }) => name.value))
  const definitions = document.definitions.map((node) => {
    const key = 'values' in node ? 'values' : 'fields'
    const members = (node as { [name in typeof key]?: readonly Member[] })[key]
    if (!members || extended.has((node as { name: NameNode }).name.value) || hasRepeats(members)) return node
    return { ...node, [key]: members.filter(mayBeInvalid) } as DefinitionNode
  })
  return { kind: Kind.DOCUMENT, definitions }
}

function mayBeInvalid(member: Member): boolean {
  if (member.directives?.length) return true
  if (member.kind === Kind.FIELD_DEFINITION) {
    return member.arguments !== undefined && (member.arguments.some(mayBeInvalid) || hasRepeats(member.arguments))
  }
  const kind = member.kind === Kind.INPUT_VALUE_DEFINITION && member.defaultValue?.kind
  return kind === Kind.OBJECT || kind === Kind.LIST
}

function hasRepeats(members: readonly Member[]): boolean {
  return members.length > 1 && new Set(members.map(({ name }) => name.value)).size < members.length
}
