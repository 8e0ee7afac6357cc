// Self-references become @tree, and self-junctions @graph. A type takes one of them; the rest stay plain relations.
import { type Column, type Table, tableLabel } from '../catalog.js'
import { findColumn } from '../model/values.js'
import { ask, type TypeDesign } from './design.js'
import type { Junction } from './junctions.js'
import { originOf, type Pointer, roleOf } from './pointers.js'
import { isSecret } from './secrets.js'

const GENERATED = ['', 'Count', 'Aggregate', 'Groups', 'Connection']
const ADDED = ['children', 'ancestors', 'descendants', 'subtree', 'isRoot', 'isLeaf']
export const ADDED_BY = {
  tree: [...ADDED, 'parent', 'siblings', 'bloodline', 'rootAncestor'],
  graph: [...ADDED, 'parents'],
}

/** In order of preference. */
const UPWARDS = [/^parent/, /parent|manager|reportsto|supervisor|boss|replyto/]
const NO_HIERARCHY = /^(created|updated|modified|deleted)by|^(spouse|partner)/
const SOURCE = /parent|ancestor|^(from|source|src|origin|follower)/
const TARGET = /child|descendant|^(to$|target|dst|dest)/

/** Returns the pointers and junctions that a directive now serves. */
export function addHierarchies(pointers: readonly Pointer[], junctions: readonly Junction[]): Set<Pointer | Junction> {
  const served = new Set<Pointer | Junction>()
  const selves = pointers.filter((pointer) => pointer.from === pointer.to && pointer.columns.length === 1)
  for (const pattern of UPWARDS) {
    for (const pointer of selves) if (pattern.test(roleOf(pointer).join('')) && addTree(pointer)) served.add(pointer)
  }
  // The place of a retracted graph stays empty: a relation that took it would lose its plain fields.
  const plain = new Set<TypeDesign>()
  const hasDirection = ({ ends }: Junction) => Number(ends.some((end) => SOURCE.test(roleOf(end).join(''))))
  for (const junction of junctions.toSorted((a, b) => hasDirection(b) - hasDirection(a))) {
    const [{ to }, other] = junction.ends
    if (junction.isRetracted && to === other.to) plain.add(to)
    if (!junction.isRetracted && !plain.has(to) && addGraph(junction)) served.add(junction)
  }
  // A guess is too little to build a tree on, unless it names a parent.
  for (const pointer of selves.filter(({ from }) => !plain.has(from))) {
    if (!pointer.isGuess && !NO_HIERARCHY.test(roleOf(pointer).join('')) && addTree(pointer)) served.add(pointer)
  }
  return served
}

/** Makes a tree of a pointer to a parent, provided that this takes no name from a field that is there. */
export function addTreeIfFree(pointer: Pointer): boolean {
  const { from, to } = pointer
  if (from !== to || !UPWARDS.some((pattern) => pattern.test(roleOf(pointer).join('')))) return false
  return (
    !ADDED_BY.tree.some((name) => GENERATED.some((suffix) => from.fieldNames.has(name + suffix))) && addTree(pointer)
  )
}

function addTree(pointer: Pointer): boolean {
  const { from, to, columns, references } = pointer
  if (from.directive || from.isExisting || isSecret(to.table, references[0]!)) return false
  direct(from, 'tree', { parentKey: unlessDefault(from.table, columns[0]!, 'parent_id'), key: keyArgument(pointer) })
  if (pointer.isGuess) from.guessedHierarchy = originOf(pointer)
  return true
}

function addGraph({ type: edges, ends: [first, second], isAlone, isBare }: Junction): boolean {
  const isSimple = first.columns.length === 1 && second.columns.length === 1
  if (first.to.directive || first.to.isExisting || !isSimple || first.references[0] !== second.references[0])
    return false
  if (isSecret(first.to.table, first.references[0]!)) return false
  const isReversed = SOURCE.test(roleOf(second).join('')) || TARGET.test(roleOf(first).join(''))
  const [parent, child] = isReversed ? [second, first] : [first, second]
  edges.isPivot = isAlone && !isBare
  if (first.isGuess || second.isGuess) first.to.guessedHierarchy = tableLabel(edges.table)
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
