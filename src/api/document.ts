import {
  type DefinitionNode,
  type DirectiveNode,
  type DocumentNode,
  Kind,
  type NamedTypeNode,
  specifiedDirectives,
  specifiedScalarTypes,
  visit,
} from 'graphql'
import type { Config } from '../config/types.js'
import type { Model } from '../model/model.js'
import type { Problems } from '../model/problems.js'
import { isHierarchyDirective } from '../model/sdl.js'
import { didYouMean } from '../util/suggest.js'
import { definition, distinct, nameNode } from './ast.js'
import type { Bindings } from './bindings.js'
import { Generated } from './generated.js'
import { mutationFields } from './mutations.js'
import { objectFields } from './object-fields.js'

/** The served schema's syntax: the user's definitions with what they gain, and the generated types. */
export function servedDocument(model: Model, config: Config, bindings: Bindings, problems: Problems): DocumentNode {
  const { sdl } = model
  const g = new Generated(model, bindings)
  const mutation = sdl.roots.mutation
  const writes = mutationFields(g, problems)
  const definitions: DefinitionNode[] = [...sdl.objects].map(([name, object]) => ({
    ...object,
    directives: object.directives.filter((directive) => !isHierarchyDirective(directive)),
    fields: distinct([...objectFields(g, object, config, problems), ...(name === mutation ? writes : [])]),
  }))
  if (writes.length > 0 && !sdl.objects.has(mutation)) {
    definitions.push(definition(mutation, { description: 'Writes. Each field is one transaction.', fields: writes }))
    // A schema that names its root types has no others.
    if (sdl.others.some((node) => node.kind === Kind.SCHEMA_DEFINITION)) {
      const type = { kind: Kind.NAMED_TYPE, name: nameNode(mutation) } as const
      const operationTypes = [{ kind: Kind.OPERATION_TYPE_DEFINITION, operation: 'mutation' as never, type } as const]
      definitions.push({ kind: Kind.SCHEMA_EXTENSION, operationTypes })
    }
  }
  g.finish()
  checkReferences(g, problems)
  return { kind: Kind.DOCUMENT, definitions: [...definitions, ...sdl.others, ...g.definitions] }
}

/** graphql-js would find these too, but its report has no places. It also declares the scalars that are used. */
function checkReferences(g: Generated, problems: Problems): void {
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
    const [known, label] = node.kind === Kind.NAMED_TYPE ? [types, `type ${name}`] : [directives, `directive @${name}`]
    if (!known.has(name)) problems.add(node, `There is no ${label}.${didYouMean(name, known)}`)
  }
}
