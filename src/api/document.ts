import {
  type DefinitionNode,
  type DirectiveNode,
  type DocumentNode,
  Kind,
  type NamedTypeNode,
  type ObjectTypeDefinitionNode,
  type OperationTypeNode,
  specifiedDirectives,
  specifiedScalarTypes,
  visit,
} from 'graphql'
import type { Config } from '../config/types.js'
import type { Model } from '../model/model.js'
import type { Problems } from '../model/problems.js'
import { isHierarchyDirective } from '../model/sdl.js'
import { didYouMean } from '../util/suggest.js'
import { definition, type FieldNode, nameNode } from './ast.js'
import type { Bindings } from './bindings.js'
import { Generated } from './generated.js'
import { liveFields } from './live.js'
import { mutationFields } from './mutations.js'
import { objectFields } from './object-fields.js'
import { interfacesOf, nodeFields } from './relay.js'
import { subgraphDefinitions } from './subgraph.js'

/** The served schema's syntax: the user's definitions with what they gain, and the generated types. */
export function servedDocument(model: Model, config: Config, bindings: Bindings, problems: Problems): DocumentNode {
  const { sdl } = model
  const g = new Generated(model, bindings, typeof config.federation === 'object' ? config.federation.prefix : '')
  const writes = mutationFields(g, problems)
  const objects = new Map<string, ObjectTypeDefinitionNode>()
  for (const [name, object] of sdl.objects) {
    objects.set(name, {
      ...object,
      interfaces: interfacesOf(g, object),
      directives: object.directives.filter((directive) => !isHierarchyDirective(directive)),
      fields: objectFields(g, object, config, problems),
    })
  }
  const extensions: DefinitionNode[] = []
  const addToRoot = (operation: `${OperationTypeNode}`, description: string, added: readonly FieldNode[]) => {
    if (added.length === 0) return
    const name = sdl.roots[operation]
    const object = objects.get(name) ?? (definition(name, { description, fields: [] }) as ObjectTypeDefinitionNode)
    // A schema that names its root types has no others.
    if (!objects.has(name) && sdl.others.some((node) => node.kind === Kind.SCHEMA_DEFINITION)) {
      const type = { kind: Kind.NAMED_TYPE, name: nameNode(name) } as const
      const operationTypes = [{ kind: Kind.OPERATION_TYPE_DEFINITION, operation: operation as never, type } as const]
      extensions.push({ kind: Kind.SCHEMA_EXTENSION, operationTypes })
    }
    const names = new Set(added.map((node) => node.name.value))
    objects.set(name, {
      ...object,
      fields: [...object.fields!.filter((node) => !names.has(node.name.value)), ...added],
    })
  }
  addToRoot('query', 'Reads.', nodeFields(g, config))
  addToRoot('mutation', 'Writes. Each field is one transaction.', writes)
  const queries = objects.get(sdl.roots.query)?.fields ?? []
  addToRoot(
    'subscription',
    'Live queries: the present answer, then each that differs.',
    liveFields(g, queries, config, problems),
  )
  g.finish()
  checkReferences(g, config, problems)
  const own = [...objects.values(), ...extensions, ...sdl.others]
  return {
    kind: Kind.DOCUMENT,
    definitions: config.federation ? subgraphDefinitions(g, own) : [...own, ...g.definitions],
  }
}

/** graphql-js would find these too, but its report has no places. It also declares the scalars that are used. */
function checkReferences(g: Generated, config: Config, problems: Problems): void {
  const { sdl } = g.model
  const nameOf = (node: DefinitionNode) => ('name' in node ? (node.name?.value ?? '') : '')
  const own: DocumentNode = { kind: Kind.DOCUMENT, definitions: [...sdl.objects.values(), ...sdl.others] }
  const references: (NamedTypeNode | DirectiveNode)[] = []
  visit(own, { NamedType: (node) => void references.push(node), Directive: (node) => void references.push(node) })
  for (const { kind, name } of references) if (kind === Kind.NAMED_TYPE) g.scalar(name.value)
  const types = new Set<string>([
    ...specifiedScalarTypes.map(({ name }) => name),
    ...sdl.kinds.keys(),
    ...g.definitions.map(nameOf),
    sdl.roots.mutation,
  ])
  const declared = sdl.others.filter((node) => node.kind === Kind.DIRECTIVE_DEFINITION).map(nameOf)
  const directives = new Set(['tree', 'graph', ...specifiedDirectives.map((directive) => directive.name), ...declared])
  for (const node of references) {
    const name = node.name.value
    // The subgraph's library knows which directives a `@link` brings.
    if (node.kind === Kind.DIRECTIVE && config.federation) continue
    const [known, label] = node.kind === Kind.NAMED_TYPE ? [types, `type ${name}`] : [directives, `directive @${name}`]
    if (!known.has(name)) problems.add(node, `There is no ${label}.${didYouMean(name, known)}`)
  }
}
