// The values that are built from the fields of a walk's rows: `path`, `pathOf` and `subtree`.

import { type GraphQLObjectType, getNamedType, isLeafType } from 'graphql'
import { fieldByConstant } from '../../api/field-enum.js'
import { codedError } from '../../errors.js'
import type { Entity, Field, Hierarchy } from '../../model/model.js'
import { columnOf } from '../../model/values.js'
import { toGlobalId } from '../../values/global-id.js'
import { shownField } from '../rows/request-values.js'
import type { SelectionPlanner } from '../selection.js'
import { LazyCell, type Leaf } from '../shape.js'
import { labelOf, type WalkNode, type WalkTree } from './walk-tree.js'

export type Label = (node: WalkNode) => unknown

/** The field that a value of the enum `TField` names, if this request may use it. */
export function namedField(p: SelectionPlanner, entity: Entity, constant: unknown): Field {
  const field = fieldByConstant(entity).get(constant as string)!
  p.access.require(entity, field.name)
  return shownField(p, entity, field)
}

/** Reads a field as a response would hold it. */
export function servedLabel(p: SelectionPlanner, tree: WalkTree, entity: Entity, field: Field): Label {
  const leaf = tree.label(field)
  const definition = (p.operation.schema.getType(entity.name) as GraphQLObjectType | undefined)?.getFields()[field.name]
  const type = definition && getNamedType(definition.type)
  const serve = (value: unknown): unknown => {
    if (value === null || !isLeafType(type)) return value
    if (field.globalId) return toGlobalId(field.globalId, value)
    return field.list && Array.isArray(value) && field.scalar !== 'JSON' ? value.map(serve) : type.serialize(value)
  }
  return (node) => serve(labelOf(node, leaf))
}

export function keyLabel(p: SelectionPlanner, tree: WalkTree, { entity, key }: Hierarchy): Label {
  for (const field of entity.fields.values()) {
    if (columnOf(field.read) === key && !p.access.allows(entity, field.name)) {
      throw codedError('FORBIDDEN', `You may not use ${entity.name}.${field.name}, which a path consists of.`)
    }
  }
  const masked = [...entity.fields.values()].find((field) => columnOf(field.read) === key && field.showWhen)
  const leaf: Leaf = tree.keyLabel(masked && shownField(p, entity, masked).read)
  const id = entity.fields.get('id')
  const type = columnOf(id?.read) === key ? id!.globalId : undefined
  return (node) => (type ? toGlobalId(type, labelOf(node, leaf)) : labelOf(node, leaf))
}

/**
 * For a node, the labels from the start of its path to itself, joined by `finish`. All paths of a chain together are
 * quadratic in its length, so the size of each is known before it is built.
 */
export function alongPath(
  label: Label,
  gap: number,
  finish: (labels: string[]) => unknown,
): (node: WalkNode) => LazyCell {
  const known = new WeakMap<WalkNode, { text: string; bytes: number }>()
  return (node) => {
    const missing: WalkNode[] = []
    for (let at: WalkNode | undefined = node; at && !known.has(at); at = at.parent) missing.push(at)
    for (const at of missing.reverse()) {
      const value = label(at) ?? ''
      const text = typeof value === 'object' ? JSON.stringify(value) : String(value)
      known.set(at, { text, bytes: (at.parent ? known.get(at.parent)!.bytes + gap : 2) + Buffer.byteLength(text) })
    }
    return new LazyCell(known.get(node)!.bytes, () => {
      const labels: string[] = []
      for (let at: WalkNode | undefined = node; at; at = at.parent) labels.push(known.get(at)!.text)
      return finish(labels.reverse())
    })
  }
}
