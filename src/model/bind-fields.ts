// Decides, for each field of a mapped type, whether a column, a relation or a resolver serves it.

import { type FieldDefinitionNode, Kind } from 'graphql'
import { tableLabel } from '../catalog.js'
import { didYouMean, nearestNames } from '../util/suggest.js'
import { KNOWN_SCALARS, type Scalar } from '../values/scalars.js'
import { type Draft, defaultValue, ELEMENT, type Entities, isElement } from './entities.js'
import { dependsOnRequest } from './expressions.js'
import { referenceOf } from './federation/references.js'
import { type FieldType, fieldOver, typeFor, usableFields } from './fields.js'
import { nextId, type Value } from './model.js'
import { Consequence, Mistake } from './problems.js'
import { targetOf } from './relations/routes.js'
import { resolverOf, resolversOf } from './resolvers.js'
import { listDepthOf, sdlField, typeNameOf } from './sdl.js'
import { parseValue, refuseUngranted } from './values.js'

const SIBLING = /^(.+)(Count|Aggregate|Groups|Connection|Tree|Subgraph)$/

export function bindFields(entities: Entities, entity: Draft): void {
  const { config, problems, sdl } = entities
  const nodes = sdl.objects.get(entity.name)?.fields ?? []
  for (const node of nodes) {
    problems.attempt(node, `${entity.name}.${node.name.value} `, () => bindField(entities, entity, node))
  }
  for (const [name, showWhen] of Object.entries(entity.config.showWhen ?? {})) {
    problems.attempt(['types', entity.name, 'showWhen', name], '', () => {
      const node = nodes.find((one) => one.name.value === name)
      const field = entity.fields.get(name)
      if (!node || !field)
        throw new Mistake(`is no column field of ${entity.name}.${didYouMean(name, entity.fields.keys())}`)
      if (node.type.kind === Kind.NON_NULL_TYPE) throw new Mistake('must be nullable in the SDL.')
      entity.fields.set(name, { ...field, showWhen })
    })
  }
  for (const { name } of nodes) {
    const resolver = resolverOf(config, entity.name, name.value)
    if (!resolver) continue
    problems.attempt(['resolvers', entity.name, name.value, 'needs'], '', () => {
      const needs = resolver.needs?.map((need) => {
        const field = entity.findField(need)
        if (field?.perRequest?.hasDefaults === false) throw new Mistake(`"${need}" has a required argument.`)
        if (field) return field
        const known = [...entity.fields.keys(), ...entity.table.columns.map((column) => column.name)]
        throw new Mistake(`${entity.name} has no field or column "${need}".${nearestNames(need, known)}`)
      })
      entity.needs.set(name.value, needs?.filter((need) => !need.showWhen) ?? usableFields(entity))
      entity.storedNeeds.set(name.value, needs?.filter((need) => need.showWhen) ?? [])
    })
  }
  for (const key of ['columns', 'computed'] as const) {
    for (const name of Object.keys(entity.config[key] ?? {})) {
      if (nodes.some((node) => node.name.value === name)) continue
      const hint = didYouMean(
        name,
        nodes.map((node) => node.name.value),
      )
      problems.add(['types', entity.name, key, name], `is no field of ${entity.name} in the SDL.${hint}`)
    }
  }
}

function bindField(entities: Entities, entity: Draft, node: FieldDefinitionNode): void {
  const { config, sdl, catalog } = entities
  const name = node.name.value
  const type = fieldTypeOf(entities, node)
  const isResolved = resolverOf(config, entity.name, name) !== undefined
  const isComposite = type.scalar === 'Object'
  const isDeclared = Object.hasOwn(entity.config.relations ?? {}, name)

  if (entities.external.has(type.typeName) && !isResolved) {
    entity.references.set(
      name,
      referenceOf(entities, entity, node, (part) => fieldTypeOf(entities, part)),
    )
    return
  }
  if (isDeclared || (isComposite && !isResolved)) {
    if (entities.broken.has(type.typeName)) throw new Consequence()
    const relation = entity.findRelation(name)
    if (relation) {
      const fits = relation.polymorphic || targetOf(relation).name === type.typeName
      const depth = listDepthOf(node.type)
      if (!fits || depth > 1 || (!isDeclared && relation.single !== (depth === 0))) {
        const target = targetOf(relation).name
        throw new Mistake(`must be of the type ${relation.single ? target : `[${target}!]!`}.`)
      }
      if (!isResolved) entity.relations.set(name, relation)
      return
    }
  }
  const stored = storedValue(entities, entity, type)
  // An object type without a table can be read from a JSON column.
  const isServable =
    stored && (!isComposite || (!entities.byName.has(type.typeName) && !sdl.members.has(type.typeName)))
  if (stored && isServable) {
    try {
      const field = fieldOver(type, stored, catalog.engine)
      const call = stored.kind === 'planned' ? entity.config.computed![name]! : undefined
      const perRequest = call && entities.argumentDefaults.perRequest(entity.name, name, call)
      entity.fields.set(name, perRequest ? { ...field, perRequest } : field)
      if (!isResolved) warnOfSurprises(entities, entity, node, stored)
    } catch (error) {
      // The column is not what a resolver of the same name serves.
      if (!isResolved) throw error
    }
    return
  }
  if (isResolved || isSibling(entities, entity.name, name) || (name === 'subtree' && entity.hierarchy)) return
  if (!KNOWN_SCALARS.includes(type.typeName) && !sdl.kinds.has(type.typeName)) throw new Consequence()
  throw new Mistake(isComposite ? whyUnrelated(entities, entity, node) : whyNoColumn(entity, name))
}

function warnOfSurprises({ problems }: Entities, entity: Draft, node: FieldDefinitionNode, stored: Value): void {
  const label = `${entity.name}.${node.name.value}`
  if (stored.kind === 'computed' && node.arguments?.length) {
    problems.warn(
      node,
      `${label} is computed, and its arguments have no effect until its function takes (row, { args }).`,
    )
  }
  // The catalog names a type with its schema only where that is off the search path.
  if (stored.type.native.endsWith('.citext')) {
    problems.warn(
      node,
      `${label} is compared case-sensitively, until the schema of ${stored.type.native} is on the search_path.`,
    )
  }
}

/** Whether the field is one that would be generated beside a list, declared by the user to document or default it. */
export function isSibling({ sdl, byName }: Entities, type: string, name: string): boolean {
  const stem = SIBLING.exec(name)?.[1]
  const list = stem === undefined ? undefined : sdlField(sdl, type, stem)
  return list !== undefined && listDepthOf(list.type) === 1 && byName.has(typeNameOf(list.type))
}

function fieldTypeOf({ sdl, config }: Entities, node: FieldDefinitionNode): FieldType {
  const typeName = typeNameOf(node.type)
  const kind = sdl.kinds.get(typeName)
  let scalar: Scalar = 'Object'
  if (kind === Kind.ENUM_TYPE_DEFINITION) scalar = 'Enum'
  else if (KNOWN_SCALARS.includes(typeName) && (!kind || kind === Kind.SCALAR_TYPE_DEFINITION))
    scalar = typeName as Scalar
  else if (kind === Kind.SCALAR_TYPE_DEFINITION) scalar = 'Custom'
  const enumValues = scalar === 'Enum' ? resolversOf(config, typeName) : undefined
  return { name: node.name.value, typeName, scalar, list: listDepthOf(node.type) > 0, enumValues }
}

function storedValue({ problems }: Entities, entity: Draft, field: FieldType): Value | undefined {
  const { columns = {}, computed = {} } = entity.config
  const { table } = entity
  const { name } = field
  const type = typeFor(field)
  const as = type.kind === 'json' ? 'document' : 'text'
  const configured = (key: string, build: () => Value) => {
    const value = problems.attempt(['types', entity.name, key, name], '', build)
    if (!value) throw new Consequence()
    return value
  }
  if (Object.hasOwn(computed, name)) {
    return configured('computed', () => {
      const build = computed[name]!
      return dependsOnRequest(table, build)
        ? { id: nextId(), kind: 'planned', expression: undefined, type }
        : { id: nextId(), kind: 'computed', table, build: build as never, type }
    })
  }
  if (!Object.hasOwn(columns, name)) return defaultValue(entity, name, as)
  return configured('columns', () =>
    parseValue(table, `${isElement(entity) ? `${ELEMENT.name}->` : ''}${columns[name]}`, as),
  )
}

function whyNoColumn({ table }: Draft, name: string): string {
  refuseUngranted(table.ungranted, name)
  const columns = table.columns.map((column) => column.name)
  return `has no column in ${tableLabel(table)}, and no resolver.${nearestNames(name, columns)}`
}

function whyUnrelated(entities: Entities, entity: Draft, node: FieldDefinitionNode): string {
  const type = typeNameOf(node.type)
  const place = `types.${entity.name}.relations.${node.name.value}`
  if (entities.sdl.members.has(type)) return `is of a union or interface type. Declare ${place} with morphTo().`
  const target = entities.byName.get(type)
  if (!target) return whyNoTable(entities, type)
  const hint = didYouMean(node.name.value, Object.keys(entity.config.relations ?? {}))
  const tables = `${tableLabel(entity.table)} and ${tableLabel(target.table)}`
  return `has no relation: no foreign key, junction or naming convention joins ${tables}. Declare ${place}.${hint}`
}

export function whyNoTable({ catalog }: Entities, type: string): string {
  refuseUngranted(catalog.ungranted, type)
  const hint = nearestNames(type, catalog.tables.map(tableLabel))
  return `has no resolver, and its type ${type} has no table. Give types.${type}.table.${hint}`
}
