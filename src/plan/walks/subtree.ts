import { badInput, limitExceeded } from '../../errors.js'
import { hierarchyRelations } from '../../model/hierarchy.js'
import type { RowSlot } from '../block.js'
import { below } from '../fields/listing.js'
import { allRows } from '../rows/join-path.js'
import { orderFor, pathToRows, type RowSet } from '../rows/row-set.js'
import type { Selected, SelectionPlanner } from '../selection.js'
import { type Cells, LazyCell, type Shape } from '../shape.js'
import { namedField, servedLabel } from './labels.js'
import { walkIn } from './walk.js'
import { childrenOf, type WalkNode, WalkTree } from './walk-tree.js'

export function planSubtree(p: SelectionPlanner, slot: RowSlot, selected: Selected): Shape {
  const entity = slot.entity!
  const hierarchy = entity.hierarchy!
  for (const shown of ['children', 'descendants']) p.access.require(entity, shown)
  const given = Object.fromEntries(Object.entries(selected.args).filter(([, value]) => value !== null))
  // A node of a graph is nested under each of its parents.
  const args = { ...given, order: 'DEPTH_FIRST', paths: hierarchy.graph ? 'ALL' : undefined }
  const relation = hierarchyRelations(hierarchy).get('descendants')!.withSelf!
  const rowSet: RowSet = { use: 'list', entity, relation, equalities: [], args }
  const walked = pathToRows(p, rowSet)
  const walk = walkIn(walked)!
  // The walk has admitted every row but the origin, which the caller already has.
  const path = { ...walked, hops: [{ join: walk, source: allRows(entity) }] }
  const tree = new WalkTree(slot, below(slot, entity), path, orderFor(p, rowSet, path), false)
  const labels = [...new Set(given.fields as string[])].map((constant) => {
    const field = namedField(p, entity, constant)
    if (field.name === 'children') throw badInput('fields cannot hold CHILDREN, under which a subtree nests its rows.')
    return [field.name, servedLabel(p, tree, entity, field)] as const
  })
  tree.finish()
  const { listSize } = p.limits

  const derive = (cells: Cells, base: number) => {
    let bytes = 0
    const rowOf = (node: WalkNode) => {
      const row: Record<string, unknown> = {}
      for (const [name, label] of labels) row[name] = label(node)
      bytes += Buffer.byteLength(JSON.stringify(row)) + ',"children":[]'.length
      return row
    }
    const top = tree.top(cells, base)
    if (!top) return [null]
    const root = rowOf(top)
    const queue: [WalkNode, Record<string, unknown>][] = [[top, root]]
    for (const [node, row] of queue) {
      if (node.depth === walk.maxDepth) continue
      const children = childrenOf(node)
      if (children.length > listSize) throw limitExceeded('listSize', listSize, 'A list of children')
      row.children = children.map((child) => queue[queue.push([child, rowOf(child)]) - 1]![1])
    }
    return [new LazyCell(bytes, () => root)]
  }
  return { kind: 'derived', derive, shape: { kind: 'leaf', at: 0 } }
}
