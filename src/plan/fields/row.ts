// The selection of one row, and of the root. It calls, and is called by, the planners of each kind of field.

import type { FieldNode, GraphQLObjectType, SelectionSetNode } from 'graphql'
import type { Binding } from '../../api/bindings.js'
import { usableFields } from '../../model/fields.js'
import type { Entity, Field } from '../../model/model.js'
import { columnValue } from '../../model/values.js'
import { keyFields } from '../../model/writable.js'
import type { RowSlot } from '../block.js'
import { client } from '../context.js'
import { shownField, storedField } from '../rows/request-values.js'
import { type RowSet, rowSetOf } from '../rows/row-set.js'
import { objectTypeOf, type Selected, type SelectionPlanner } from '../selection.js'
import type { Leaf, ObjectShape, Shape } from '../shape.js'
import { planSubtree } from '../walks/subtree.js'
import { isDepthFirstPage } from '../walks/walk.js'
import { planAggregate, planCount, planGroups } from './aggregates.js'
import { planConnection } from './connection.js'
import { planList, planOne } from './list.js'
import { planLookup } from './lookup.js'
import { planResolver } from './resolved.js'

export function planRow(
  p: SelectionPlanner,
  slot: RowSlot,
  type: GraphQLObjectType,
  nodes: readonly FieldNode[],
): ObjectShape {
  const entity = slot.entity!
  const carried = new Map<string, Leaf>()
  const stored = new Map<string, Leaf>()
  const carry = (fields: Iterable<Field>) => {
    for (const field of fields)
      if (!carried.has(field.name)) carried.set(field.name, slot.cells.field(slot.row, shownField(p, entity, field)))
  }
  const allowed = () => usableFields(entity).filter((field) => p.access.allows(entity, field.name))
  const shape = p.object(type, nodes, (selected, definition) => {
    const binding = p.settings.bindings.of(definition)
    if (!binding || binding.kind === 'resolver') {
      // A field that the application's own schema adds gets what a resolver gets by default.
      carry((binding && entity.needs.get(binding.name)) ?? allowed())
      for (const field of (binding && entity.storedNeeds.get(binding.name)) ?? [])
        stored.set(field.name, slot.cells.field(slot.row, storedField(p, entity, field, client(field.name))))
      if (!binding || stored.size > 0) return undefined
      if (!p.keyed) requireAccess(p, entity, binding)
      return planResolver(p, binding, selected, definition)
    }
    // A depth-first page builds all rows before it is cut, so one inside another would multiply the rows that are built
    // and discarded.
    if (isLeftToLoader(p, entity, binding) || (slot.surplus && isDepthFirstPage(selected.args))) return undefined
    const planned = planField(p, slot, binding, selected)
    // With arguments, each alias may have another value.
    if (planned.kind === 'leaf' && planned.field && !(planned.field.perRequest && definition.args.length > 0))
      carried.set(binding.name, planned)
    return planned
  })
  if (type.isTypeOf) carry(allowed())
  // A resolver's parent has its key, and a wrapper that copies a row keeps only its properties.
  if (p.keyed || shape.outputs.some((output) => output.shape.kind === 'resolved'))
    carry(
      keyFields(entity).filter((field): field is Field => !!field && !Object.hasOwn(entity.fieldPolicy, field.name)),
    )
  const key = p.keyed ? entity.key.map((column) => slot.cells.value(slot.row, columnValue(column))) : undefined
  return { ...shape, row: { entity, key, carried, stored } }
}

function isLeftToLoader(p: SelectionPlanner, entity: Entity, binding: Binding): boolean {
  if (entity.key.length === 0) return false
  if (binding.kind === 'column') return p.strategy.split === 'columns'
  return p.strategy.split !== 'none' || (binding.kind === 'relation' && entity.relations.get(binding.relation)!.batch)
}

export function planRoot(
  p: SelectionPlanner,
  slot: RowSlot,
  type: GraphQLObjectType,
  selectionSet: SelectionSetNode,
): ObjectShape {
  return p.object(type, [{ selectionSet }], (selected, definition) => {
    const binding = p.settings.bindings.of(definition)
    if (binding?.kind === 'resolver') return planResolver(p, binding, selected, definition)
    return binding?.kind === 'root' || binding?.kind === 'lookup' ? planField(p, slot, binding, selected) : undefined
  })
}

export function planField(p: SelectionPlanner, slot: RowSlot, binding: Binding, selected: Selected): Shape {
  const { entity } = slot
  if (entity) requireAccess(p, entity, binding)
  switch (binding.kind) {
    case 'column': {
      const field = entity!.fields.get(binding.name)!
      if (field.scalar === 'Object') p.complete = false
      return slot.cells.field(slot.row, shownField(p, entity!, field, selected.args))
    }
    case 'subtree':
      return planSubtree(p, slot, selected)
    case 'reference':
      return planReference(p, slot, entity!.references.get(binding.name)!, selected)
    case 'lookup':
      return planLookup(p, slot, binding, selected)
    case 'relation':
    case 'root':
      return planRowSet(p, slot, rowSetOf(binding, entity, selected.args), selected)
    default:
      throw new Error(`${binding.type}.${binding.name} cannot be planned.`)
  }
}

/** Another subgraph's entity is its key, and null if any part of that is. */
function planReference(p: SelectionPlanner, slot: RowSlot, key: readonly Field[], selected: Selected): Shape {
  const leaves = new Map(key.map((field) => [field.name, slot.cells.field(slot.row, field)]))
  const object = p.object(objectTypeOf(selected), selected.nodes, ({ name }) => leaves.get(name))
  return [...leaves.values()].reduce<Shape>((shape, { at }) => ({ kind: 'optional', at, shape }), object)
}

export function requireAccess({ access }: Pick<SelectionPlanner, 'access'>, entity: Entity, binding: Binding): void {
  access.require(entity, binding.name)
  if (binding.kind === 'relation') access.require(entity, binding.relation)
}

export function planRowSet(p: SelectionPlanner, slot: RowSlot, rowSet: RowSet, selected: Selected): Shape {
  const planners = {
    one: planOne,
    list: planList,
    count: planCount,
    aggregate: planAggregate,
    groups: planGroups,
    connection: planConnection,
    walk: planConnection,
  }
  return planners[rowSet.use](p, slot, rowSet, selected)
}
