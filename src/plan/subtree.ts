import { badInput, limitExceeded } from '../errors.js'
import { hierarchyRelations } from '../model/hierarchy.js'
import type { Spot } from './block.js'
import { namedField, servedLabel } from './labels.js'
import { below } from './listing.js'
import { wholeTable } from './path.js'
import type { Selected, Selecting } from './selecting.js'
import { orderFor, setOf, type Wanted } from './set.js'
import { type Cells, LazyCell, type Shape } from './shape.js'
import { childrenOf, Skeleton, type WalkNode } from './skeleton.js'
import { walkIn } from './walk.js'

export function planSubtree(p: Selecting, spot: Spot, selected: Selected): Shape {
  const entity = spot.entity!
  const hierarchy = entity.hierarchy!
  for (const shown of ['children', 'descendants']) p.access.require(entity, shown)
  const given = Object.fromEntries(Object.entries(selected.args).filter(([, value]) => value !== null))
  // A node of a graph is nested under each of its parents.
  const args = { ...given, order: 'DEPTH_FIRST', paths: hierarchy.graph ? 'ALL' : undefined }
  const relation = hierarchyRelations(hierarchy).get('descendants')!.withSelf!
  const wanted: Wanted = { use: 'list', entity, relation, equalities: [], args }
  const walked = setOf(p, wanted)
  const walk = walkIn(walked)!
  // The walk has admitted every row but the origin, which the caller holds.
  const path = { ...walked, hops: [{ link: walk, source: wholeTable(entity) }] }
  const skeleton = new Skeleton(spot, below(spot, entity), path, orderFor(p, wanted, path), false)
  const labels = [...new Set(given.fields as string[])].map((constant) => {
    const field = namedField(p, entity, constant)
    if (field.name === 'children') throw badInput('fields cannot hold CHILDREN, under which a subtree nests its rows.')
    return [field.name, servedLabel(p, skeleton, entity, field)] as const
  })
  skeleton.finish()
  const { listSize } = p.limits

  const derive = (cells: Cells, base: number) => {
    let bytes = 0
    const rowOf = (node: WalkNode) => {
      const row: Record<string, unknown> = {}
      for (const [name, label] of labels) row[name] = label(node)
      bytes += Buffer.byteLength(JSON.stringify(row)) + ',"children":[]'.length
      return row
    }
    const top = skeleton.top(cells, base)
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
