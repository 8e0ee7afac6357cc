// Self-references become @tree, and self-junctions @graph. A type takes one of them; the rest stay plain relations.
import { type Column, type Table, tableLabel } from '../catalog.js'
import { findColumn } from '../model/values.js'
import { ask, type TypeDesign } from './design.js'
import { isSecret } from './exclusions.js'
import type { Junction } from './junctions.js'
import { type Pointer, roleOf } from './pointers.js'

const ADDED = ['children', 'ancestors', 'descendants', 'subtree', 'isRoot', 'isLeaf']
const ADDED_BY = { tree: [...ADDED, 'parent', 'siblings', 'bloodline', 'rootAncestor'], graph: [...ADDED, 'parents'] }

/** In order of preference. */
const UPWARDS = [/^parent/, /parent|manager|reportsto|supervisor|boss|replyto/]
const NO_HIERARCHY = /^(created|updated|modified|deleted)by|^(spouse|partner)/
const SOURCE = /parent|ancestor|^(from|source|src|origin|follower)/
const TARGET = /child|descendant|^(to$|target|dst|dest)/

/** Returns the pointers and junctions that a directive now serves. */
export function addHierarchies(pointers: readonly Pointer[], junctions: readonly Junction[]): Set<Pointer | Junction> {
  const served = new Set<Pointer | Junction>()
  const selves = pointers.filter((pointer) => pointer.from === pointer.to && pointer.columns.length === 1)
  const addTrees = (test: (role: string) => boolean) => {
    for (const pointer of selves) {
      const { from, to, columns, references } = pointer
      if (from.directive || !test(roleOf(pointer).join('')) || isSecret(to.table, references[0]!)) continue
      const parentKey = unlessDefault(from.table, columns[0]!, 'parent_id')
      direct(from, 'tree', { parentKey, key: keyArgument(pointer) })
      served.add(pointer)
    }
  }
  for (const pattern of UPWARDS) addTrees((role) => pattern.test(role))
  const hasDirection = ({ ends }: Junction) => Number(ends.some((end) => SOURCE.test(roleOf(end).join(''))))
  for (const junction of junctions.toSorted((a, b) => hasDirection(b) - hasDirection(a))) {
    if (addGraph(junction)) served.add(junction)
  }
  addTrees((role) => !NO_HIERARCHY.test(role))
  return served
}

function addGraph({ type: edges, ends: [first, second], isAlone, isBare }: Junction): boolean {
  const isSimple = first.columns.length === 1 && second.columns.length === 1
  if (first.to.directive || !isSimple || first.references[0] !== second.references[0]) return false
  if (isSecret(first.to.table, first.references[0]!)) return false
  const isReversed = SOURCE.test(roleOf(second).join('')) || TARGET.test(roleOf(first).join(''))
  const [parent, child] = isReversed ? [second, first] : [first, second]
  edges.isPivot = isAlone && !isBare
  direct(first.to, 'graph', {
    edges: tableLabel(edges.table),
    parentKey: unlessDefault(edges.table, parent.columns[0]!, 'parent_id'),
    childKey: unlessDefault(edges.table, child.columns[0]!, 'child_id'),
    key: keyArgument(first),
    pivot: edges.isPivot ? edges.name : undefined,
  })
  return true
}

function direct(type: TypeDesign, name: 'tree' | 'graph', args: Record<string, string | undefined>): void {
  type.directive = { name, arguments: args }
  type.fieldNames.reserve(ADDED_BY[name])
}

function unlessDefault(table: Table, column: Column, fallback: string): string | undefined {
  return ask(() => findColumn(table, fallback)) === column ? undefined : column.name
}

function keyArgument({ to, references: [reference] }: Pointer): string | undefined {
  return to.key.length === 1 && to.key[0] === reference ? undefined : reference!.name
}
