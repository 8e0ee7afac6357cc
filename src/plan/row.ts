// The selection of one row, and of the root. It calls, and is called by, the planners of each kind of field.

import type { FieldNode, GraphQLObjectType, SelectionSetNode } from 'graphql'
import type { Binding } from '../api/bindings.js'
import type { Entity, Field } from '../model/model.js'
import { columnValue } from '../model/values.js'
import { keyFields } from '../model/writable.js'
import { planAggregate, planCount, planGroups } from './aggregates.js'
import type { Spot } from './block.js'
import { planConnection } from './connection.js'
import { planList, planOne } from './list.js'
import type { Selected, Selecting } from './selecting.js'
import { type Wanted, wantedBy } from './set.js'
import type { Leaf, ObjectShape, Shape } from './shape.js'
import { planSubtree } from './subtree.js'
import { isDepthFirstPage } from './walk.js'

export function planRow(p: Selecting, spot: Spot, type: GraphQLObjectType, nodes: readonly FieldNode[]): ObjectShape {
  const entity = spot.entity!
  const carried = new Map<string, Leaf>()
  const carry = (fields: Iterable<Field>) => {
    for (const field of fields) carried.set(field.name, spot.cells.field(spot.row, field))
  }
  const allowed = () => [...entity.fields.values()].filter((field) => p.access.allows(entity, field.name))
  const shape = p.object(type, nodes, (selected, definition) => {
    const binding = p.settings.bindings.of(definition)
    if (!binding || binding.kind === 'resolver') {
      // A field that the application's own schema adds gets what a resolver gets by default.
      carry((binding && entity.needs.get(binding.name)) ?? allowed())
      return undefined
    }
    // One such page inside another would multiply the rows that are built in vain.
    if (isLeftToLoader(p, entity, binding) || (spot.surplus && isDepthFirstPage(selected.args))) return undefined
    const planned = planField(p, spot, binding, selected)
    if (planned.kind === 'leaf' && planned.field) carried.set(binding.name, planned)
    return planned
  })
  if (type.isTypeOf) carry(allowed())
  // A wrapper that copies a row keeps only its properties.
  if (p.keyed)
    carry(
      keyFields(entity).filter((field): field is Field => !!field && !Object.hasOwn(entity.fieldPolicy, field.name)),
    )
  const key = p.keyed ? entity.key.map((column) => spot.cells.value(spot.row, columnValue(column))) : undefined
  return { ...shape, row: { entity, key, carried } }
}

function isLeftToLoader(p: Selecting, entity: Entity, binding: Binding): boolean {
  if (entity.key.length === 0) return false
  if (binding.kind === 'column') return p.strategy.split === 'columns'
  return p.strategy.split !== 'none' || (binding.kind === 'relation' && entity.relations.get(binding.relation)!.batch)
}

export function planRoot(
  p: Selecting,
  spot: Spot,
  type: GraphQLObjectType,
  selectionSet: SelectionSetNode,
): ObjectShape {
  return p.object(type, [{ selectionSet }], (selected, definition) => {
    const binding = p.settings.bindings.of(definition)
    return binding?.kind === 'root' ? planField(p, spot, binding, selected) : undefined
  })
}

export function planField(p: Selecting, spot: Spot, binding: Binding, selected: Selected): Shape {
  const { entity } = spot
  if (entity) requireAccess(p, entity, binding)
  switch (binding.kind) {
    case 'column': {
      const field = entity!.fields.get(binding.name)!
      if (field.scalar === 'Object') p.complete = false
      return spot.cells.field(spot.row, field)
    }
    case 'subtree':
      return planSubtree(p, spot, selected)
    case 'relation':
    case 'root':
      return planWanted(p, spot, wantedBy(binding, entity, selected.args), selected)
    default:
      throw new Error(`${binding.type}.${binding.name} cannot be planned.`)
  }
}

export function requireAccess({ access }: Pick<Selecting, 'access'>, entity: Entity, binding: Binding): void {
  access.require(entity, binding.name)
  if (binding.kind === 'relation') access.require(entity, binding.relation)
}

export function planWanted(p: Selecting, spot: Spot, wanted: Wanted, selected: Selected): Shape {
  const planners = {
    one: planOne,
    list: planList,
    count: planCount,
    aggregate: planAggregate,
    groups: planGroups,
    connection: planConnection,
    walk: planConnection,
  }
  return planners[wanted.use](p, spot, wanted, selected)
}
