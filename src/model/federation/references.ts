// A field that gives another subgraph's entity. Its value is that entity's key, read from the row's foreign key.
import type { FieldDefinitionNode } from 'graphql'
import type { Draft, Entities } from '../entities.js'
import { type FieldType, fieldOver } from '../fields.js'
import type { Field } from '../model.js'
import { Mistake } from '../problems.js'
import { hasIdField } from '../relay.js'
import { resolverOf } from '../resolvers.js'
import { listDepthOf, sdlField, typeNameOf } from '../sdl.js'
import { findColumn, parseValue } from '../values.js'
import { directiveName, keyDirectives } from './directives.js'
import { pathsOf } from './keys.js'

export function referenceOf(
  { sdl, config, catalog }: Entities,
  entity: Draft,
  node: FieldDefinitionNode,
  typeOf: (node: FieldDefinitionNode) => FieldType,
): Field[] {
  const [name, type] = [node.name.value, typeNameOf(node.type)]
  const { relations = {} } = entity.config
  const declared = Object.hasOwn(relations, name) ? relations[name]! : undefined
  const { foreignKey, ownerKey, ...rest } = declared?.kind === 'belongsTo' ? declared.options : {}
  if (listDepthOf(node.type) > 0 || (declared && declared.kind !== 'belongsTo') || Object.keys(rest).length > 0)
    throw new Mistake(`gives another subgraph's ${type}, so it must be a belongsTo() with no option but its keys.`)
  const [key] = keyDirectives(sdl, sdl.objects.get(type)!)
  const names = ownerKey ? [ownerKey].flat() : pathsOf(key!.fields).map((path) => path.join('.'))
  const columns = [foreignKey ?? findColumn(entity.table, `${name}_id`)?.name ?? []].flat()
  if (columns.length !== names.length)
    throw new Mistake(`needs belongsTo('${type}', { foreignKey }), with a column for each of: ${names.join(', ')}.`)
  const has = ({ directives = [] }: FieldDefinitionNode, directive: string) =>
    directives.some((one) => one.name.value === directiveName(sdl, directive))
  if (has(node, 'provides')) throw new Mistake(`gives only the key of ${type}, so with @provides it needs a resolver.`)
  for (const other of sdl.objects.get(type)!.fields) {
    const part = other.name.value
    if (names.some((one) => one.split('.')[0] === part) || has(other, 'external') || resolverOf(config, type, part))
      continue
    throw new Mistake(
      `gives only the key of another subgraph's ${type}, so nothing serves ${type}.${part}. Remove that field, or give ${type} a table or view and a resolvable @key.`,
    )
  }
  return names.map((part, i) => {
    const target = sdlField(sdl, type, part)
    if (!target) throw new Mistake(`needs "${part}" for the key of ${type}, and that is no scalar field of it.`)
    const field = fieldOver(typeOf(target), parseValue(entity.table, columns[i]!), catalog.engine)
    return config.relay && part === 'id' && hasIdField(sdl, type) ? { ...field, globalId: type } : field
  })
}
