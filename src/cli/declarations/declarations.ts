// The file that fills `DeclaredTypes`. config/declared.ts describes its parts, and derives the config's types from them.
import { type FieldDefinitionNode, type GraphQLObjectType, Kind } from 'graphql'
import type { Core } from '../../core.js'
import type { Entity, Field, Relation } from '../../model/model.js'
import { capitalize, words } from '../../model/names.js'
import { lastStop } from '../../model/relations/routes.js'
import { resolverOf } from '../../model/resolvers.js'
import { sdlField, typeNameOf } from '../../model/sdl.js'
import { isNullable } from '../../model/values.js'
import { ADDED_SCALARS } from '../../values/scalars.js'
import { relationsOf } from './relation-names.js'
import { blockOf, indented, literal, objectOf, type Property, unionOf } from './syntax.js'
import { ValueTypes } from './value-types.js'

export const HEADER = '// Written by `joinery types`.'

export function declarationsOf(core: Core): string {
  const { sdl, entities, external } = core.runtime.model
  const values = new ValueTypes(core.schema, core.config)
  const names = new Set([...sdl.kinds.keys(), ...entities.keys(), ...ADDED_SCALARS])
  const types = [...names].sort().map((name): Property => {
    const entity = entities.get(name)
    const fields = sdl.objects.get(name)?.fields.map((node) => fieldOf(core, values, name, node))
    const parts: Property[] = entity ? tablePartsOf(core, values, entity) : []
    // A `belongsTo` may name another subgraph's entity, and its fields as the `ownerKey`.
    if (external.has(name))
      parts.push(['row', '{}'], ['columns', unionOf(sdl.objects.get(name)!.fields.map((node) => node.name.value))])
    if (fields) parts.push(['fields', blockOf(fields)])
    if (name === sdl.roots.query) parts.push(['query', 'true'])
    return [name, blockOf(parts)]
  })
  return [
    `${HEADER} Run it again after a change to the SDL, the tables, or the config's names.`,
    "import 'graphql-joinery'\n",
    ...(values.inputs.size > 0 ? [`interface Inputs ${blockOf([...values.inputs])}\n`] : []),
    `declare module 'graphql-joinery' {\n${indented(`interface DeclaredTypes ${blockOf(types)}`)}\n}\n`,
  ].join('\n')
}

function tablePartsOf(core: Core, values: ValueTypes, entity: Entity): Property[] {
  const relations = [...relationsOf(entity, core.runtime.model, core.config)]
  const columns = entity.table.columns.flatMap(({ name }) => [name, camelCase(name)])
  const parts: Property[] = [
    ['row', rowOf(core, values, entity, [...entity.fields.values()])],
    ['columns', unionOf([...columns, ...(entity.findField('id') ? ['id'] : [])])],
  ]
  for (const kind of ['toOne', 'toMany', 'polymorphic']) {
    const targets = relations
      .filter(([, relation]) => kindOf(relation) === kind)
      .map(([name, { routes }]): Property => [name, unionOf(routes.map((route) => lastStop(route).entity.name))])
    if (targets.length > 0) parts.push([kind, objectOf(targets)])
  }
  if (Object.keys(entity.scopes).length > 0) parts.push(['scopes', unionOf(Object.keys(entity.scopes))])
  if (entity.hierarchy) parts.push(['hierarchy', 'true'])
  return parts
}

function kindOf({ polymorphic, single }: Relation): string {
  return polymorphic ? 'polymorphic' : single ? 'toOne' : 'toMany'
}

/** The SDL says whether its own fields may be null, and the table says so of the others. */
function rowOf({ runtime }: Core, values: ValueTypes, entity: Entity, fields: readonly Field[]): string {
  return objectOf(
    fields.map(({ name, typeName, list, value }) => {
      const declared = entity.fields.has(name) ? sdlField(runtime.model.sdl, entity.name, name) : undefined
      const mayBeNull = declared ? declared.type.kind !== Kind.NON_NULL_TYPE : isNullable(value)
      const type = list ? `Array<${values.leaf(typeName)}>` : values.leaf(typeName)
      return [name, mayBeNull ? `${type} | null` : type]
    }),
  )
}

function fieldOf(core: Core, values: ValueTypes, type: string, node: FieldDefinitionNode): Property {
  const { entities } = core.runtime.model
  const name = node.name.value
  const parts: Property[] = []
  const served = (core.schema.getType(type) as GraphQLObjectType).getFields()[name]!
  const args = served.args.filter((arg) => node.arguments?.some((own) => own.name.value === arg.name))
  if (args.length > 0) parts.push(['args', values.object(args)])
  if (entities.has(typeNameOf(node.type))) parts.push(['returns', literal(typeNameOf(node.type))])
  const entity = entities.get(type)
  if (entity && resolverOf(core.config, type, name)?.needs) {
    parts.push(['parent', rowOf(core, values, entity, [...new Set(entity.needs.get(name))])])
  }
  return [name, objectOf(parts)]
}

function camelCase(name: string): string {
  const [first = '', ...rest] = words(name)
  return first + rest.map(capitalize).join('')
}
