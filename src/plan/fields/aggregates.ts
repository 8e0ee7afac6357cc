// `xCount`, `xAggregate` and `xGroups`.

import type { SqlType } from '../../catalog.js'
import { badInput } from '../../errors.js'
import { isSortable } from '../../model/fields.js'
import type { Entity, Field, Value } from '../../model/model.js'
import type { Decoder } from '../../values/decode.js'
import { toGlobalId } from '../../values/global-id.js'
import { decoderFor, type Scalar, takesNumber } from '../../values/scalars.js'
import type { RowSlot } from '../block.js'
import { client } from '../context.js'
import { type AggregateFunction, type JoinPath, type Measure, planKey, widthOf } from '../plan.js'
import { pathToRows, type RowSet } from '../rows/row-set.js'
import type { Selected, SelectionPlanner } from '../selection.js'
import { countArgument, objectTypeOf } from '../selection.js'
import type { Leaf, Shape } from '../shape.js'
import { TRUE, typeOfAggregate } from '../terms.js'
import { namedField } from '../walks/labels.js'
import { aggregatedField, groupOrder, havingFilter } from './groups.js'

export function planCount(p: SelectionPlanner, slot: RowSlot, rowSet: RowSet): Shape {
  const path = pathToRows(p, rowSet)
  const whole = slot.cells.wholeLists.find(
    ({ row, listing }) => row === slot.row && planKey(listing.path) === planKey(path),
  )
  if (!whole) return countOf(slot, path)
  return { kind: 'length', list: whole.at, width: widthOf(whole.listing.block), max: p.limits.listSize }
}

export function countOf({ cells, row }: RowSlot, path: JoinPath): Leaf {
  return { kind: 'leaf', at: cells.term(row, { kind: 'aggregate', path, aggregate: { fn: 'count' } }, true) }
}

export function planAggregate(p: SelectionPlanner, slot: RowSlot, rowSet: RowSet, selected: Selected): Shape {
  const path = pathToRows(p, rowSet)
  const measures: Measure[] = []
  const item = p.object(objectTypeOf(selected), selected.nodes, (part) =>
    planMeasure(p, rowSet.entity, part, measures, 0),
  )
  if (measures.length === 0) return item
  return { kind: 'first', at: slot.cells.add(slot.row, { kind: 'measures', path, measures }), item }
}

export function planGroups(p: SelectionPlanner, slot: RowSlot, rowSet: RowSet, selected: Selected): Shape {
  const { entity, args } = rowSet
  const { listSize } = p.limits
  const path = pathToRows(p, rowSet)
  const fields = [...new Set(args.by as string[])].map((constant) => namedField(p, entity, constant))
  if (fields.length === 0) throw badInput('by must name at least one field.')
  const json = fields.find((field) => !isSortable(field))
  if (json) throw badInput(`by cannot hold ${json.name}: JSON and lists have no order to group by.`)

  const measures: Measure[] = []
  const keyField = ({ name }: Selected): Shape => {
    p.access.require(entity, name)
    const at = fields.findIndex((field) => field.name === name)
    const field = fields[at]
    return field
      ? { kind: 'leaf', at, decode: asServed(field, decoderOver(field.value, field.value.type, field.scalar)) }
      : { kind: 'constant', value: null }
  }
  const item = p.object(objectTypeOf(selected), selected.nodes, (part) =>
    part.name === 'key'
      ? p.object(objectTypeOf(part), part.nodes, keyField)
      : planMeasure(p, entity, part, measures, fields.length),
  )
  const by = fields.map(({ value, scalar }) => ({ value, number: takesNumber(scalar) }))
  const having = args.having ? havingFilter(p, entity, args.having, client('having')) : TRUE
  const order = groupOrder(p, entity, fields, args.orderBy ?? [])
  const limit = Math.min(countArgument(args, 'limit') ?? Number.POSITIVE_INFINITY, listSize + 1)
  const at = slot.cells.add(slot.row, { kind: 'groups', grouping: { path, by, measures, having, order, limit } })
  return { kind: 'list', at, stride: { width: by.length + measures.length, lead: 0 }, item, max: listSize }
}

/** `count`, or `sum { ... }` and its like. Their cells follow `first` others. */
function planMeasure(p: SelectionPlanner, entity: Entity, part: Selected, measures: Measure[], first: number): Shape {
  const add = (measure: Measure) => first + measures.push(measure) - 1
  if (part.name === 'count') return { kind: 'leaf', at: add({ aggregate: { fn: 'count' }, number: true }) }
  const fn = part.name as AggregateFunction
  return p.object(objectTypeOf(part), part.nodes, ({ name }) => {
    const field = aggregatedField(p, entity, name)
    const aggregate = { fn, value: field.value }
    const scalar = scalarOfAggregate(fn, field)
    return {
      kind: 'leaf',
      at: add({ aggregate, number: takesNumber(scalar) }),
      decode: asServed(field, decoderOver(field.value, typeOfAggregate(aggregate), scalar)),
    }
  })
}

function asServed({ globalId }: Field, decode: Decoder): Decoder {
  return globalId ? (cell) => toGlobalId(globalId, decode(cell)) : decode
}

/** A decimal that was converted from a text has the scale of the engine's cast, which means nothing. */
function decoderOver(value: Value, type: SqlType, scalar: Scalar): Decoder {
  const decode = decoderFor(type, scalar)
  if (value.kind !== 'converted' || scalar !== 'Decimal') return decode
  return (cell) => (decode(cell) as string).replace(/\.0+$|(\.\d*[1-9])0+$/, '$1')
}

function scalarOfAggregate(fn: AggregateFunction, { scalar }: Field): Scalar {
  if (fn === 'avg') return 'Float'
  return fn === 'sum' && scalar === 'Int' ? 'BigInt' : scalar
}
