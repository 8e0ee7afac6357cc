// The `having` and `orderBy` of `xGroups`.
import { derivedType } from '../../catalog.js'
import { badInput, limitExceeded } from '../../errors.js'
import type { Entity, Field } from '../../model/model.js'
import { client, type FilterOrigin, inside, type PlanContext } from '../context.js'
import type { Aggregate, AggregateFunction, Filter, GroupOrder } from '../plan.js'
import { entriesOf, operatorsFilter } from '../rows/operators.js'
import { directionOf, onlyEntry } from '../rows/order.js'
import { shownField } from '../rows/request-values.js'
import { combine, not, plannedValue, typeOfAggregate, valueTerm } from '../terms.js'

export function aggregatedField(p: PlanContext, entity: Entity, name: string): Field {
  p.access.require(entity, name)
  return shownField(p, entity, entity.fields.get(name)!)
}

function aggregateOf(p: PlanContext, entity: Entity, fn: string, field: string): Aggregate {
  return { fn: fn as AggregateFunction, value: aggregatedField(p, entity, field).value }
}

export function havingFilter(p: PlanContext, entity: Entity, input: unknown, origin: FilterOrigin): Filter {
  if (origin.depth >= p.limits.depth) throw limitExceeded('depth', p.limits.depth, 'The nesting of having')
  p.count(1)
  const compared = (aggregate: Aggregate, operators: unknown, at: FilterOrigin, field?: Field) =>
    operatorsFilter(
      p,
      valueTerm(plannedValue({ kind: 'aggregate', aggregate }, derivedType(typeOfAggregate(aggregate)))),
      operators,
      at,
      field,
    )
  const parts = entriesOf(input, origin).flatMap(([name, operand]) => {
    const at = inside(origin, name, 1)
    const nested = (part: unknown) => havingFilter(p, entity, part, at)
    if (name === 'and' || name === 'or') return combine(name, (operand as unknown[]).map(nested))
    if (name === 'not') return not(nested(operand))
    if (name === 'count') return compared({ fn: name }, operand, at)
    return entriesOf(operand, at).map(([field, operators]) =>
      compared(aggregateOf(p, entity, name, field), operators, inside(at, field), entity.fields.get(field)),
    )
  })
  return combine('and', parts)
}

export function groupOrder(p: PlanContext, entity: Entity, keys: readonly Field[], input: unknown): GroupOrder[] {
  const origin = client('orderBy')
  const elements = input as unknown[]
  if (elements.length > p.limits.fields) throw limitExceeded('fields', p.limits.fields, 'The length of orderBy')
  return elements.flatMap((element): GroupOrder[] => {
    const [name, operand] = onlyEntry(element, origin) ?? []
    if (!name) return []
    if (name === 'count') return [{ by: { fn: name }, ...directionOf(operand, origin) }]
    const [field, direction] = onlyEntry(operand, inside(origin, name)) ?? []
    if (!field) return []
    const by = name === 'key' ? keys.findIndex((key) => key.name === field) : aggregateOf(p, entity, name, field)
    if (by === -1) throw badInput(`orderBy.key.${field} is not among the fields in by.`)
    return [{ by, ...directionOf(direction, origin) }]
  })
}
