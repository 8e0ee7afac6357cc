// The types of `xAggregate` and `xGroups`.
import { isNumeric, isRanged, isSortable } from '../model/fields.js'
import type { Entity, Field } from '../model/model.js'
import { type FieldNode, field, input } from './ast.js'
import { fieldByConstant } from './field-enum.js'
import { comparisonsType } from './filters.js'
import type { Generated } from './generated.js'
import { fieldsOf } from './orders.js'

/** Undefined for a type without column fields. */
export function fieldEnumType(g: Generated, entity: Entity): string | undefined {
  const fields = fieldByConstant(entity)
  if (fields.size === 0) return undefined
  return g.type(entity.name, 'Field', () => ({
    description: `The column fields of ${entity.name}.`,
    values: [...fields].map(([constant, { name }]) => [constant, g.describe(entity, name) ?? `The field \`${name}\`.`]),
  }))
}

export function aggregateType(g: Generated, entity: Entity): string {
  return g.type(entity.name, 'Aggregate', () => ({
    description: `Figures about a set of ${entity.name}.`,
    fields: measures(g, entity),
  }))
}

/** Undefined for a type that has nothing to group by. */
export function groupType(g: Generated, entity: Entity): string | undefined {
  const key = valuesType(
    g,
    entity,
    'GroupKey',
    isSortable,
    (f) => f.typeName,
    'The values that a group has in common. A field that is not in `by` is null.',
  )
  if (!key) return undefined
  return g.type(entity.name, 'Group', () => ({
    description: `Figures about the ${entity.name} rows that share a key.`,
    fields: [field('key', `${key}!`, 'What its rows have in common.'), ...measures(g, entity)],
  }))
}

export function havingType(g: Generated, entity: Entity): string {
  const of = (suffix: string, test: (f: Field) => boolean, typeOf: (f: Field) => string, names: string[]) => {
    const fields = fieldsOf(entity, test)
    if (fields.length === 0) return []
    const type = g.type(entity.name, suffix, () => ({
      description: `Conditions on aggregates of the fields of ${entity.name}.`,
      inputs: fields.map((f) =>
        input(f.name, comparisonsType(g, typeOf(f), typeOf(f) === 'String'), `A condition on that of \`${f.name}\`.`),
      ),
    }))
    return names.map((fn) => input(fn, type, `A condition on the ${fn} of a field.`))
  }
  const self: string = g.type(entity.name, 'GroupsHaving', () => ({
    description: `A condition on a group of ${entity.name}. All of its parts must hold.`,
    inputs: [
      input('count', comparisonsType(g, 'Int', false), 'A condition on the number of its rows.'),
      ...of('SumHaving', isNumeric, sumTypeOf, ['sum']),
      ...of('AvgHaving', isNumeric, () => 'Float', ['avg']),
      ...of('RangeHaving', isRanged, (f) => f.typeName, ['min', 'max']),
      input('and', `[${self}!]`, 'All of these hold.'),
      input('or', `[${self}!]`, 'At least one of these holds.'),
      input('not', self, 'Exactly the groups that this leaves out.'),
    ],
  }))
  return self
}

const sumTypeOf = (f: Field) => (f.scalar === 'Int' ? 'BigInt' : f.typeName)

function measures(g: Generated, entity: Entity): FieldNode[] {
  const sum = valuesType(g, entity, 'Sum', isNumeric, sumTypeOf, 'Sums, null over no rows.')
  const avg = valuesType(g, entity, 'Avg', isNumeric, () => 'Float', 'Averages, null over no rows.')
  const range = valuesType(
    g,
    entity,
    'MinMax',
    isRanged,
    (f) => f.typeName,
    'Least or greatest values, null over no rows.',
  )
  return [
    field('count', 'Int!', 'The number of rows.'),
    ...(sum
      ? [field('sum', `${sum}!`, 'The sum of a field.'), field('avg', `${avg}!`, 'The average of a field.')]
      : []),
    ...(range
      ? [
          field('min', `${range}!`, 'The least value of a field.'),
          field('max', `${range}!`, 'The greatest value of a field.'),
        ]
      : []),
  ]
}

function valuesType(
  g: Generated,
  entity: Entity,
  suffix: string,
  test: (f: Field) => boolean,
  typeOf: (f: Field) => string,
  description: string,
) {
  const fields = fieldsOf(entity, test)
  if (fields.length === 0) return undefined
  return g.type(entity.name, suffix, () => ({
    description,
    fields: fields.map((f) => field(f.name, g.scalar(typeOf(f)), g.describe(entity, f.name) ?? `Of \`${f.name}\`.`)),
  }))
}
