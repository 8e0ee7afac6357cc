// The input types of `orderBy`.
import { isNumeric, isRanged, isSortable, usableFields, usableRelations } from '../model/fields.js'
import type { Entity, Field, Relation } from '../model/model.js'
import { capitalize } from '../model/names.js'
import { lastStop, targetOf } from '../model/relations/routes.js'
import { type InputNode, input } from './ast.js'
import type { Generated } from './generated.js'

export function fieldsOf(entity: Entity, test: (field: Field) => boolean): Field[] {
  return usableFields(entity).filter(test)
}

/** Undefined for a type that has nothing to sort by. */
export function orderByType(g: Generated, entity: Entity): string | undefined {
  const relations = usableRelations(entity)
  if (fieldsOf(entity, isSortable).length === 0 && relations.every((relation) => relation.single)) return undefined
  return g.type(entity.name, 'OrderBy', () => ({
    description: `One key to sort ${entity.name} by. Give one element for each key.`,
    inputs: [
      ...directions(g, entity, isSortable),
      ...relations.flatMap((relation) => relationInput(g, entity, relation) ?? []),
    ],
  }))
}

function directionType(g: Generated): string {
  return g.type('Order', 'Direction', () => ({
    description: 'The direction of a sort key.',
    values: [
      ['ASC', 'Ascending, nulls last.'],
      ['DESC', 'Descending, nulls last.'],
      ['ASC_NULLS_FIRST', 'Ascending, nulls first.'],
      ['DESC_NULLS_FIRST', 'Descending, nulls first.'],
    ],
  }))
}

function directions(g: Generated, entity: Entity, test: (field: Field) => boolean): InputNode[] {
  return fieldsOf(entity, test).map(({ name }) =>
    input(name, directionType(g), g.describe(entity, name) ?? `By \`${name}\`.`),
  )
}

function relationInput(g: Generated, owner: Entity, relation: Relation): InputNode | undefined {
  const { name } = relation
  if (!relation.single)
    return input(name, listOrderType(g, targetOf(relation)), `By the number or an aggregate of its \`${name}\`.`)
  const type = relation.polymorphic ? membersType(g, owner, relation) : orderByType(g, targetOf(relation))
  return type === undefined
    ? undefined
    : input(name, type, `By a key of its \`${name}\`, which is null where it has none.`)
}

function membersType(g: Generated, owner: Entity, { name, routes }: Relation): string | undefined {
  const inputs = routes.flatMap((route) => {
    const { entity } = lastStop(route)
    const type = orderByType(g, entity)
    return type ? [input(entity.name, type, `By a key of the ${entity.name}, which is null for other types.`)] : []
  })
  if (inputs.length === 0) return undefined
  return g.type(`${owner.name}${capitalize(name)}`, 'OrderBy', () => ({
    description: `One key of ${owner.name}.${name} to sort by.`,
    inputs,
  }))
}

function listOrderType(g: Generated, entity: Entity): string {
  return g.type(entity.name, 'ListOrderBy', () => ({
    description: `One aggregate of a list of ${entity.name} to sort by.`,
    inputs: aggregateOrders(g, entity),
  }))
}

export function groupOrderType(g: Generated, entity: Entity): string {
  const key = () =>
    g.type(entity.name, 'KeyOrder', () => ({
      description: 'One of the fields in `by`.',
      inputs: directions(g, entity, isSortable),
    }))
  return g.type(entity.name, 'GroupsOrder', () => ({
    description: `One key to sort groups of ${entity.name} by. Give one element for each key.`,
    inputs: [...aggregateOrders(g, entity), input('key', key(), 'By a field that is grouped by.')],
  }))
}

function aggregateOrders(g: Generated, entity: Entity): InputNode[] {
  const of = (suffix: string, test: (field: Field) => boolean, names: string[]) => {
    if (!entity.generate.aggregates || fieldsOf(entity, test).length === 0) return []
    const type = g.type(entity.name, suffix, () => ({
      description: `One field of ${entity.name} to aggregate and sort by.`,
      inputs: directions(g, entity, test),
    }))
    return names.map((fn) => input(fn, type, `By the ${fn} of a field.`))
  }
  return [
    input('count', directionType(g), 'By their number.'),
    ...of('NumberOrderBy', isNumeric, ['sum', 'avg']),
    ...of('RangeOrderBy', isRanged, ['min', 'max']),
  ]
}
