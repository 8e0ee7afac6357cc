import type { Entity } from '../model/model.js'
import { BlockBuilder, type Spot } from './block.js'
import { sqlOrder } from './order.js'
import type { Listing, Order, Path, Term } from './plan.js'
import type { Arguments } from './selecting.js'
import { columnTerm, FALSE } from './terms.js'
import { isDepthFirstPage, walkIn } from './walk.js'

export function below(spot: Spot, entity: Entity, args: Arguments = {}): Spot {
  return { cells: new BlockBuilder(), row: 0, entity, surplus: spot.surplus || isDepthFirstPage(args) }
}

export interface Page {
  readonly limit?: number
  readonly offset?: number
}

export function listingOf(
  path: Path,
  order: readonly Order[],
  page: Page,
  { cells, entity }: Spot,
  identity?: Term[],
): Listing {
  const { limit, offset } = page
  const isKeyed = entity!.key.length > 0 && !walkIn(path)?.trails
  return {
    path: limit === 0 ? { ...path, where: FALSE } : path,
    order: sqlOrder(order),
    limit: limit || undefined,
    offset: offset || undefined,
    identity: isKeyed ? (identity ?? entity!.key.map(columnTerm)) : undefined,
    block: cells.block,
  }
}
