import {
  type ConstDirectiveNode,
  type DefinitionNode,
  type DocumentNode,
  type FieldDefinitionNode,
  GraphQLError,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
  type NamedTypeNode,
  type ObjectTypeDefinitionNode,
  type OperationTypeNode,
  parse,
  Source,
  type TypeNode,
} from 'graphql'
import { SetupError } from '../errors.js'
import { memoizeByObject } from '../util/memoize.js'
import type { Problems } from './problems.js'

/** An object type with its extensions folded in. */
export interface SdlObject extends ObjectTypeDefinitionNode {
  readonly fields: readonly FieldDefinitionNode[]
  readonly directives: readonly ConstDirectiveNode[]
  readonly interfaces: readonly NamedTypeNode[]
}

/** The user's SDL. It stays a syntax tree, because it may refer to types that are only generated from it. */
export interface Sdl {
  readonly objects: ReadonlyMap<string, SdlObject>
  /** Every definition that is no object type. */
  readonly others: readonly DefinitionNode[]
  readonly kinds: ReadonlyMap<string, Kind>
  /** The object types of each union and interface. */
  readonly members: ReadonlyMap<string, readonly string[]>
  readonly roots: Readonly<Record<`${OperationTypeNode}`, string>>
}

export function readSdl(sources: readonly (Source | DocumentNode)[], problems: Problems): Sdl {
  const objects = new Map<string, SdlObject>()
  const others: DefinitionNode[] = []
  const kinds = new Map<string, Kind>()
  const members = new Map<string, string[]>()
  const roots = { query: 'Query', mutation: 'Mutation', subscription: 'Subscription' }
  const addMember = (abstract: string, member: string) =>
    members.set(abstract, [...(members.get(abstract) ?? []), member])
  const definitions = parseAll(sources)

  for (const node of definitions.filter(isTypeDefinitionNode)) {
    if (kinds.has(node.name.value))
      problems.add(node, `${node.name.value} is defined twice. Use "extend type" to add to it.`)
    kinds.set(node.name.value, node.kind)
  }
  for (const node of definitions) {
    if (node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION) {
      for (const { operation, type } of node.operationTypes ?? []) roots[operation] = type.name.value
    }
  }
  // Definitions first, so that the order of files does not decide the order of fields.
  for (const node of [
    ...definitions.filter((n) => !isTypeExtensionNode(n)),
    ...definitions.filter(isTypeExtensionNode),
  ]) {
    if (node.kind === Kind.OPERATION_DEFINITION || node.kind === Kind.FRAGMENT_DEFINITION) {
      problems.add(node, 'An operation or fragment does not belong in the SDL. Move it out of the `schema` glob.')
    } else if (node.kind === Kind.OBJECT_TYPE_DEFINITION || node.kind === Kind.OBJECT_TYPE_EXTENSION) {
      const name = node.name.value
      const base = objects.get(name)
      if (!kinds.has(name) && !Object.values(roots).includes(name)) {
        problems.add(node, `${name} is extended, but never defined.`)
      }
      kinds.set(name, Kind.OBJECT_TYPE_DEFINITION)
      objects.set(name, {
        ...(base ?? node),
        kind: Kind.OBJECT_TYPE_DEFINITION,
        fields: [...(base?.fields ?? []), ...(node.fields ?? [])],
        directives: [...(base?.directives ?? []), ...(node.directives ?? [])],
        interfaces: [...(base?.interfaces ?? []), ...(node.interfaces ?? [])],
      })
      for (const abstract of node.interfaces ?? []) addMember(abstract.name.value, name)
    } else if (node.kind !== Kind.DIRECTIVE_DEFINITION || !isHierarchyDirective(node)) {
      others.push(node)
      if ('types' in node) for (const member of node.types ?? []) addMember(node.name.value, member.name.value)
    }
  }
  for (const [name, { fields }] of objects) {
    const seen = new Set<string>()
    for (const field of fields) {
      if (seen.has(field.name.value)) problems.add(field, `${name}.${field.name.value} is defined twice.`)
      seen.add(field.name.value)
    }
  }
  return { objects, others, kinds, members, roots }
}

function parseAll(sources: readonly (Source | DocumentNode)[]): DefinitionNode[] {
  const errors: string[] = []
  const definitions = sources.flatMap((source) => {
    if (!(source instanceof Source)) return source.definitions
    if (/^\s*$/.test(source.body.replace(/#.*/g, ''))) return []
    try {
      return parse(source).definitions
    } catch (error) {
      if (!(error instanceof GraphQLError)) throw error
      errors.push(`${source.name}:${error.locations?.[0]?.line}: ${error.message}`)
      return []
    }
  })
  if (errors.length > 0) throw new SetupError(errors.join('\n'))
  return definitions
}

export function isHierarchyDirective({ name }: { name: { value: string } }): boolean {
  return name.value === 'tree' || name.value === 'graph'
}

export function typeNameOf(type: TypeNode): string {
  return type.kind === Kind.NAMED_TYPE ? type.name.value : typeNameOf(type.type)
}

/** How many lists the type is wrapped in. */
export function listDepthOf(type: TypeNode): number {
  return type.kind === Kind.NAMED_TYPE ? 0 : listDepthOf(type.type) + (type.kind === Kind.LIST_TYPE ? 1 : 0)
}

export function sdlField(sdl: Sdl, type: string, field: string): FieldDefinitionNode | undefined {
  const object = sdl.objects.get(type)
  return object && fieldsByName(object).get(field)
}

/** Of a field that is defined twice, the first. */
const fieldsByName = memoizeByObject(
  ({ fields }: SdlObject) => new Map(fields.toReversed().map((node) => [node.name.value, node])),
)
