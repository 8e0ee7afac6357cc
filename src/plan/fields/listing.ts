import type { Entity } from '../../model/model.js'
import { BlockBuilder, type RowSlot } from '../block.js'
import type { JoinPath, Listing, Order, Term } from '../plan.js'
import { sqlOrder } from '../rows/order.js'
import type { Arguments } from '../selection.js'
import { columnTerm, FALSE } from '../terms.js'
import { isDepthFirstPage, walkIn } from '../walks/walk.js'

export function below(slot: RowSlot, entity: Entity, args: Arguments = {}): RowSlot {
  return { cells: new BlockBuilder(), row: 0, entity, surplus: slot.surplus || isDepthFirstPage(args) }
}

export interface Page {
  readonly limit?: number
  readonly offset?: number
}

export function listingOf(
  path: JoinPath,
  order: readonly Order[],
  page: Page,
  { cells, entity }: RowSlot,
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
