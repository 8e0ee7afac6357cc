// Fields that give rows: lists, and to-one relations.

import type { GraphQLObjectType } from 'graphql'
import type { Route } from '../model/model.js'
import { lastStop, reachesOneAtMost } from '../model/routes.js'
import type { Spot } from './block.js'
import { below, listingOf } from './listing.js'
import { type Order, type Path, widthOf } from './plan.js'
import { planRow } from './row.js'
import type { Selected, Selecting } from './selecting.js'
import { countArgument, objectTypeOf } from './selecting.js'
import { isWalk, orderFor, setOf, type Wanted } from './set.js'
import type { Shape } from './shape.js'
import { Skeleton } from './skeleton.js'

/** Further to-ones become subqueries. Engines refuse about 60 joins, and plan slowly long before that. */
const MAX_JOINS = 12

export function planList(p: Selecting, spot: Spot, wanted: Wanted, selected: Selected): Shape {
  const { listSize } = p.limits
  const path = setOf(p, wanted)
  const order = orderFor(p, wanted, path)
  const limit = countArgument(wanted.args, 'limit')
  const offset = countArgument(wanted.args, 'offset') ?? 0
  const rows = below(spot, wanted.entity, wanted.args)
  const item = planRow(p, rows, objectTypeOf(selected), selected.nodes)

  if (isWalk(wanted) && wanted.args.order === 'DEPTH_FIRST') {
    const skeleton = new Skeleton(spot, rows, path, order, false)
    const arranged = skeleton.depthFirst()
    const { width } = skeleton.finish()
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
  const at = spot.cells.add(spot.row, { kind: 'list', listing })
  return { kind: 'list', at, stride: { width: widthOf(listing.block), lead: 0 }, item, max: listSize }
}

export function planOne(p: Selecting, spot: Spot, wanted: Wanted, selected: Selected): Shape {
  const { relation } = wanted
  if (!relation?.polymorphic) return planFirst(p, spot, wanted, selected, objectTypeOf(selected), relation?.routes[0])
  const options = relation.routes.map((route) => {
    const { name } = lastStop(route).entity
    const type = p.operation.schema.getType(name) as GraphQLObjectType | undefined
    if (!type) throw new Error(`${name} is a member of ${relation.name}, so a transform cannot rename or remove it.`)
    return planFirst(p, spot, wanted, selected, type, route)
  })
  return { kind: 'either', options }
}

function planFirst(
  p: Selecting,
  spot: Spot,
  wanted: Wanted,
  selected: Selected,
  type: GraphQLObjectType,
  route?: Route,
): Shape {
  const path = setOf(p, wanted, route)
  const { link, source } = path.hops.at(-1)!
  const { cells } = spot
  const isJoin = route?.steps.length === 1 && link.kind === 'keys' && reachesOneAtMost(route)
  if (isJoin && link.pairs.every(([, to]) => to.kind === 'column') && cells.block.joins.length < MAX_JOINS) {
    const row = cells.join({ row: spot.row, path })
    const at = cells.add(row, { kind: 'present' })
    return {
      kind: 'optional',
      at,
      shape: planRow(p, { cells, row, entity: source.entity, surplus: spot.surplus }, type, selected.nodes),
    }
  }
  return firstOf(p, spot, path, orderFor(p, wanted, path, route), type, selected)
}

export function firstOf(
  p: Selecting,
  spot: Spot,
  path: Path,
  order: readonly Order[],
  type: GraphQLObjectType,
  { nodes }: Selected,
): Shape {
  const rows = below(spot, path.hops.at(-1)!.source.entity)
  const item = planRow(p, rows, type, nodes)
  const at = spot.cells.add(spot.row, { kind: 'list', listing: listingOf(path, order, { limit: 1 }, rows) })
  return { kind: 'first', at, width: widthOf(rows.cells.block), item }
}
