// Fields that give rows: lists, and to-one relations.

import { type GraphQLObjectType, isNonNullType } from 'graphql'
import type { Route } from '../../model/model.js'
import { lastStop, reachesOneAtMost } from '../../model/relations/routes.js'
import type { RowSlot } from '../block.js'
import { type JoinPath, type Order, widthOf } from '../plan.js'
import { isWalk, orderFor, pathToRows, type RowSet } from '../rows/row-set.js'
import type { Selected, SelectionPlanner } from '../selection.js'
import { countArgument, objectTypeOf } from '../selection.js'
import type { Shape } from '../shape.js'
import { WalkTree } from '../walks/walk-tree.js'
import { below, listingOf } from './listing.js'
import { planRow } from './row.js'

/**
 * To-one relations past this many become subqueries. Engines refuse about 60 joins, and plan slowly long before that.
 */
const MAX_JOINS = 12

export function planList(p: SelectionPlanner, slot: RowSlot, rowSet: RowSet, selected: Selected): Shape {
  const { listSize } = p.limits
  const path = pathToRows(p, rowSet)
  const order = orderFor(p, rowSet, path)
  const limit = countArgument(rowSet.args, 'limit')
  const offset = countArgument(rowSet.args, 'offset') ?? 0
  const rows = below(slot, rowSet.entity, rowSet.args)
  const item = planRow(p, rows, objectTypeOf(selected), selected.nodes)

  if (isWalk(rowSet) && rowSet.args.order === 'DEPTH_FIRST') {
    const tree = new WalkTree(slot, rows, path, order, false)
    const arranged = tree.depthFirst()
    const { width } = tree.finish()
    const derive = (cells: readonly unknown[], base: number) => {
      const page = arranged(cells, base).slice(
        offset,
        offset + Math.min(limit ?? Number.POSITIVE_INFINITY, listSize + 1),
      )
      const flat = new Array<unknown>(page.length * width)
      let at = 0
      for (const { cells: list, start } of page)
        for (let cell = 0; cell < width; cell++) flat[at++] = list[start + cell]
      return [flat]
    }
    return { kind: 'derived', derive, shape: { kind: 'list', at: 0, stride: { width, lead: 0 }, item, max: listSize } }
  }
  // SQL reads one row past `listSize` where it is given no limit.
  const listing = listingOf(
    path,
    order,
    { limit: limit !== undefined && limit > listSize ? undefined : limit, offset },
    rows,
  )
  const at = slot.cells.add(slot.row, { kind: 'list', listing })
  if (limit === undefined && !offset && isNonNullType(selected.type))
    slot.cells.wholeLists.push({ row: slot.row, at, listing })
  return { kind: 'list', at, stride: { width: widthOf(listing.block), lead: 0 }, item, max: listSize }
}

export function planOne(p: SelectionPlanner, slot: RowSlot, rowSet: RowSet, selected: Selected): Shape {
  const { relation } = rowSet
  if (!relation?.polymorphic) return planFirst(p, slot, rowSet, selected, objectTypeOf(selected), relation?.routes[0])
  const options = relation.routes.map((route) => {
    const { name } = lastStop(route).entity
    const type = p.operation.schema.getType(name) as GraphQLObjectType | undefined
    if (!type) throw new Error(`${name} is a member of ${relation.name}, so a transform cannot rename or remove it.`)
    return planFirst(p, slot, rowSet, selected, type, route)
  })
  return { kind: 'either', options }
}

function planFirst(
  p: SelectionPlanner,
  slot: RowSlot,
  rowSet: RowSet,
  selected: Selected,
  type: GraphQLObjectType,
  route?: Route,
): Shape {
  const path = pathToRows(p, rowSet, route)
  const { join, source } = path.hops.at(-1)!
  const { cells } = slot
  const isJoin = route?.steps.length === 1 && join.kind === 'keys' && reachesOneAtMost(route)
  if (isJoin && join.pairs.every(([, to]) => to.kind === 'column') && cells.block.joins.length < MAX_JOINS) {
    const row = cells.join({ row: slot.row, path })
    const at = cells.add(row, { kind: 'present' })
    return {
      kind: 'optional',
      at,
      shape: planRow(p, { cells, row, entity: source.entity, surplus: slot.surplus }, type, selected.nodes),
    }
  }
  return firstOf(p, slot, path, orderFor(p, rowSet, path, route), type, selected)
}

export function firstOf(
  p: SelectionPlanner,
  slot: RowSlot,
  path: JoinPath,
  order: readonly Order[],
  type: GraphQLObjectType,
  { nodes }: Selected,
): Shape {
  const rows = below(slot, path.hops.at(-1)!.source.entity)
  const item = planRow(p, rows, type, nodes)
  const at = slot.cells.add(slot.row, { kind: 'list', listing: listingOf(path, order, { limit: 1 }, rows) })
  return { kind: 'first', at, width: widthOf(rows.cells.block), item }
}
